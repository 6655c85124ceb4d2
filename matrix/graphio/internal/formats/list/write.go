package list

import (
	"bytes"
	"fmt"
	"io"
	"math/bits"
	"strings"
	"unicode"

	"github.com/boolblas/boolblas/matrix/graphio/internal/build"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
	"github.com/boolblas/boolblas/matrix/graphio/internal/numeral"
)

// ownColumns, as the last comment above an edge list, rules out all guessing.
const ownColumns = "source\ttarget"

// Write writes each arc, and so an undirected edge twice: any reader gets
// the same graph.
func Write(w io.Writer, g *build.Graph, format input.Format) (notices []string, err error) {
	m, linked := g.Matrix, countLinked(g)
	if isolated := m.Rows() - linked; isolated > 0 {
		notices = append(notices, fmt.Sprintf("a list of edges holds no isolated vertices: %d left out (.bbm and .mtx keep them)", isolated))
	}
	head, separator := ownColumns+"\n", byte('\t')
	switch format {
	case input.CSV:
		head, separator = "source,target\n", ','
	case input.EdgeList:
		head = fmt.Sprintf("# Nodes: %d Edges: %d\n# %s", linked, m.Count(), head)
	}
	appendName, defused := g.Names.AppendName, false
	if g.Names.Text() != nil {
		appendName = func(dst []byte, i uint32) []byte {
			name := g.Names.Text().At(i)
			if format == input.CSV && isFormula(name) {
				name, defused = append([]byte("'"), name...), true
			}
			return appendCell(dst, name)
		}
	}
	err = lines.WriteRows(w, head, m.Rows(), m.Row, separator, appendName)
	if defused {
		notices = append(notices, "names that a spreadsheet would run as formulas now start with an apostrophe (.tsv and .bbm keep them as they are)")
	}
	return notices, err
}

func countLinked(g *build.Graph) (n int) {
	linked := make([]uint64, g.Names.Len()/64+1)
	for i, j := range g.Matrix.All() {
		linked[i/64] |= 1 << (i % 64)
		linked[j/64] |= 1 << (j % 64)
	}
	for _, word := range linked {
		n += bits.OnesCount64(word)
	}
	return n
}

// isFormula looks past apostrophes, so that =a and '=a stay two names.
func isFormula(name []byte) bool {
	bare := bytes.TrimLeftFunc(name, func(r rune) bool { return r == '\'' || lines.IsPadding(r) })
	return len(bare) > 0 && strings.IndexByte("=+-@", bare[0]) >= 0 && !numeral.Is(bare)
}

// appendCell quotes any name that a reader could take for something else.
func appendCell(dst, name []byte) []byte {
	odd := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("_.-:/@", r)
	}
	if !bytes.ContainsFunc(name, odd) && name[0] != '/' && string(name) != "source" {
		return append(dst, name...)
	}
	return append(append(append(dst, '"'), bytes.ReplaceAll(name, []byte(`"`), []byte(`""`))...), '"')
}
