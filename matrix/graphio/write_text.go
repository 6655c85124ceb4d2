package graphio

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"math/bits"
	"slices"
	"strings"
	"unicode"
)

// ownColumns, as the last comment above an edge list, rules out all guessing.
const ownColumns = "source\ttarget"

// writeRows writes head, and then a line for each column of each row.
func writeRows(w io.Writer, head string, rows int, row func(uint32) []uint32, separator byte, appendName func([]byte, uint32) []byte) error {
	out := bufio.NewWriterSize(w, 1<<16)
	_, _ = out.WriteString(head) // Flush repeats any error
	var from []byte
	for i := range uint32(rows) {
		from = append(appendName(from[:0], i), separator)
		for _, j := range row(i) {
			if _, err := out.Write(append(appendName(append(out.AvailableBuffer(), from...), j), '\n')); err != nil {
				return err
			}
		}
	}
	return out.Flush()
}

func writeMatrixMarket(w io.Writer, g *Graph) (notices []string, err error) {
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
	if names := g.Names; names.n > 0 && (!names.consecutive() || names.first != 1) {
		notices = append(notices, fmt.Sprintf("Matrix Market holds no names: the vertices %s to %s became 1 to %d (.bbm and lists keep names)",
			show(names.Name(0)), show(names.Name(uint32(names.n-1))), names.n))
	}
	head := fmt.Sprintf("%%%%MatrixMarket matrix coordinate pattern %s\n%d %d %d\n", symmetry, m.Rows(), m.Cols(), count)
	return notices, writeRows(w, head, m.Rows(), row, ' ', Numbered(1, 0).AppendName)
}

// writeList writes each arc, and so an undirected edge twice: any reader gets
// the same graph.
func writeList(w io.Writer, g *Graph, format Format) (notices []string, err error) {
	m, linked := g.Matrix, countLinked(g)
	if isolated := m.Rows() - linked; isolated > 0 {
		notices = append(notices, fmt.Sprintf("a list of edges holds no isolated vertices: %d left out (.bbm and .mtx keep them)", isolated))
	}
	head, separator := ownColumns+"\n", byte('\t')
	switch format {
	case CSV:
		head, separator = "source,target\n", ','
	case EdgeList:
		head = fmt.Sprintf("# Nodes: %d Edges: %d\n# %s", linked, m.Count(), head)
	}
	appendName, defused := g.Names.AppendName, false
	if g.Names.text != nil {
		appendName = func(dst []byte, i uint32) []byte {
			name := g.Names.text.at(i)
			if format == CSV && isFormula(name) {
				name, defused = append([]byte("'"), name...), true
			}
			return appendCell(dst, name)
		}
	}
	err = writeRows(w, head, m.Rows(), m.Row, separator, appendName)
	if defused {
		notices = append(notices, "names that a spreadsheet would run as formulas now start with an apostrophe (.tsv and .bbm keep them as they are)")
	}
	return notices, err
}

func countLinked(g *Graph) (n int) {
	linked := make([]uint64, g.Names.n/64+1)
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
	bare := bytes.TrimLeftFunc(name, func(r rune) bool { return r == '\'' || isPadding(r) })
	return len(bare) > 0 && strings.IndexByte("=+-@", bare[0]) >= 0 && !isNumber(bare)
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
