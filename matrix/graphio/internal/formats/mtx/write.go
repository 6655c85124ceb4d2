package mtx

import (
	"fmt"
	"io"
	"slices"

	"github.com/boolblas/boolblas/matrix/graphio/internal/build"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
	"github.com/boolblas/boolblas/matrix/graphio/internal/naming"
)

// Write writes a pattern, and each edge of a symmetric one once.
func Write(w io.Writer, g *build.Graph) (notices []string, err error) {
	m, symmetry := g.Matrix, "general"
	row, count := m.Row, m.Count()
	if m.Symmetric() {
		symmetry, count = "symmetric", 0
		row = func(i uint32) []uint32 {
			end, _ := slices.BinarySearch(m.Row(i), i+1)
			return m.Row(i)[:end]
		}
		for i := range uint32(m.Rows()) {
			count += int64(len(row(i)))
		}
	}
	if names := g.Names; names.Len() > 0 && (!names.Consecutive() || names.First() != 1) {
		notices = append(notices, fmt.Sprintf("Matrix Market holds no names: the vertices %s to %s became 1 to %d (.bbm and lists keep names)",
			input.Show(names.Name(0)), input.Show(names.Name(uint32(names.Len()-1))), names.Len()))
	}
	head := fmt.Sprintf("%%%%MatrixMarket matrix coordinate pattern %s\n%d %d %d\n", symmetry, m.Rows(), m.Cols(), count)
	return notices, lines.WriteRows(w, head, m.Rows(), row, ' ', naming.Consecutive(1, 0).AppendName)
}
