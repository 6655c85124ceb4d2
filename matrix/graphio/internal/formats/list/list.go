// Package list reads and writes edge lists, CSV and TSV.
//
// A sample of the first rows settles the separator (dialect.go), the header
// (header.go), whether it is a matrix (layout.go), and the columns (columns.go). The rows
// are then parsed by rows.go, or by scan.go where they are plain. The vertices
// get their numbers last (vertexset.go). A table that is not text enters through
// table.go.
package list

import (
	"math"
	"sync/atomic"

	"github.com/bits-and-blooms/bitset"

	"github.com/boolblas/boolblas/matrix/graphio/internal/build"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
)

const (
	maxRowLines     = 1000 // a quoted cell may span so many
	maxExtraColumns = 2    // that only some rows have, such as a weight and a time
)

// parser parses edge lists, CSV and TSV, which differ only in their dialect.
type parser struct {
	lines.Splitter
	preface
	t      *lines.Reader
	format input.Format
	table  Table // if the text was made from one
	syntax lines.PairSyntax

	header    row
	titles    int    // the lines of prose above it
	firstLine int64  // of the edges
	columns   [2]int // source and target
	width     int    // the usual number of columns
	textual   bool   // names are not just numbers
	wordy     bool   // nor is the third column

	directionColumn int // or -1
	directions      map[string]direction
	weightColumn    int           // -1 unless a weight can make a row void
	void            bitset.BitSet // the places of the edges that such rows gave

	long        *sample
	mayBeMatrix bool

	vertices *build.Namer
	named    atomic.Bool // tells the scanners that vertices has turned to words
	single   lines.Batch // for a row that was not scanned
	first    *firstRow   // held back while it may be a size line
	open     []byte      // a row that continues on the next line
	openLine int64
}

// Read reads a list. The format is what its name or the options suggest.
func Read(t *lines.Reader, format input.Format) (*build.Graph, error) {
	l := &parser{t: t, format: format}
	return l.read()
}

func (l *parser) read() (*build.Graph, error) {
	t := l.t
	l.Separator, _ = lines.SeparatorNamed(t.Separator)
	if err := l.readPreface(); err != nil {
		return nil, err
	}
	s := l.chooseSeparator()
	l.Separator = s.separator
	if g, err := l.readMatrix(s); g != nil || err != nil {
		return g, err
	}
	if err := l.settleDialect(s); err != nil {
		return nil, err
	}
	l.vertices = &build.Namer{Edges: build.NewEdges(t.Source, false)}
	readRows := l.readLines
	if l.table.Edges != nil {
		readRows = l.readEdges
	}
	if err := readRows(); err != nil {
		return nil, err
	}
	if t.Rows == 0 && (l.header.cells == nil || l.titles > 0) && l.countLine == 0 {
		return nil, t.ErrorAt(0, "the file holds no edges")
	}
	names, err := l.name()
	if err != nil {
		return nil, err
	}
	if err := l.removeVoid(); err != nil {
		return nil, err
	}
	return l.vertices.Build(l.format, names)
}

func (l *parser) readLines() error {
	t := l.t
	// The first edge may be a size line, so it must not be scanned.
	if err := t.Preamble(func(line []byte) (bool, error) { err := l.Line(line); return t.Rows > 0, err }); err != nil {
		return err
	}
	l.vertices.Mirror = l.vertices.Mirror || l.symmetric
	if err := t.ParseBody(l); err != nil {
		return err
	}
	if l.open != nil {
		return l.unclosed()
	}
	return l.checkDeclaredEdges()
}

func (l *parser) settleDialect(s sample) error {
	// Where the other rows are numbers, or blanks separate, #word starts a comment.
	plain := s.from(0, false)
	l.textual = 2*plain.count(row.numeric) < len(plain.rows) || len(plain.rows) == 0
	if header := s.namedHeader(&l.t.Options); header < 0 && (!l.textual || s.separator == lines.Blanks) {
		s = plain
	}
	if err := l.findColumns(s); err != nil {
		return err
	}
	if l.format == input.EdgeList && l.Separator == ',' && l.t.Format == "" {
		l.format = input.CSV
	}
	l.syntax = lines.PairSyntax{Separator: l.Separator, High: math.MaxUint64, Extra: max(l.width-2, 0)}
	if l.header.cells != nil && l.Separator != lines.Blanks {
		l.syntax.Extra = min(l.syntax.Extra, max(l.header.width-2, 0))
	}
	return nil
}
