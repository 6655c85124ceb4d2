// Package dense reads an adjacency matrix that is written out as a table, with
// or without labels. Row i has an edge to column j where its entry is not zero.
package dense

import (
	"strings"

	"github.com/boolblas/boolblas/matrix/graphio/internal/build"
	"github.com/boolblas/boolblas/matrix/graphio/internal/columns"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
	"github.com/boolblas/boolblas/matrix/graphio/internal/naming"
	"github.com/boolblas/boolblas/matrix/graphio/internal/numeral"
)

// entry parses a cell. An odd one is a missing or infinite value, and no edge.
func entry(cell []byte) (edge, odd, ok bool) {
	if length, zero := numeral.ScanDecimal(cell); length == len(cell) {
		return !zero && length > 0, false, true
	}
	switch strings.ToLower(string(cell)) {
	case "true":
		return true, false, true
	case "false", ".":
		return false, false, true
	case "inf", "+inf", "infinity":
		return false, true, true
	}
	return false, true, columns.IsMissing(cell)
}

func isEntry(cell []byte) bool {
	_, _, ok := entry(cell)
	return ok
}

func isZero(cell []byte) bool {
	edge, _, ok := entry(cell)
	return ok && !edge
}

type parser struct {
	Layout
	lines.Splitter
	t        *lines.Reader
	roster   *build.Roster // the columns are its first keys
	labelled bool          // the columns' labels have been read
	rows     int
	strange  int // the rows whose label is not a column's
}

// Read reads a matrix whose first row is on firstLine.
func Read(t *lines.Reader, l Layout, separator byte, firstLine int64) (*build.Graph, error) {
	p := &parser{Layout: l, Splitter: lines.Splitter{Separator: separator}, t: t, roster: build.NewRoster(t.Source)}
	err := t.Preamble(func(line []byte) (bool, error) {
		if t.Line < firstLine || p.isComment(line) {
			return false, nil
		}
		return false, p.line(line)
	})
	if err != nil {
		return nil, err
	}
	return p.finish(firstLine)
}

// isComment takes "#go" for a label where there are labels.
func (p *parser) isComment(line []byte) bool {
	kind := lines.CommentKindOf(line)
	return kind == lines.Comment || kind == lines.MaybeComment && !p.RowLabels && !p.Header
}

// label takes the names of the columns.
func (p *parser) label(cells [][]byte) error {
	p.labelled = true
	if len(cells) != p.Size {
		return p.t.Errorf("%d labels for a matrix of %d columns", len(cells), p.Size)
	}
	for _, cell := range cells {
		if err := p.declare(cell); err != nil {
			return err
		}
	}
	return nil
}

func (p *parser) declare(label []byte) error {
	_, repeated, err := p.roster.Declare(label)
	if repeated {
		return p.t.Errorf("the matrix has the label %s twice", input.Show(label))
	}
	return err
}

func (p *parser) line(line []byte) error {
	if !p.Split(line) {
		return p.t.Errorf("a quote is not closed in %s", input.Show(line))
	}
	cells := lines.Filled(p.Cells)
	switch {
	case len(cells) == 0 && (p.RowLabels || len(p.Cells) < p.Size || p.rows == p.Size):
		return nil
	case p.Header:
		p.Header = false
		if p.names == byRows {
			return nil
		}
		return p.label(p.labels(cells))
	}
	from, entries := uint32(p.rows), p.Cells
	if p.RowLabels {
		entries = entries[1:]
		var err error
		if from, err = p.rowKey(cells[0]); err != nil {
			return err
		}
	}
	p.rows++
	if len(entries) < p.Size || len(lines.Filled(entries)) > p.Size {
		return p.t.Errorf("%d entries in a matrix of %d columns (%s)", len(entries), p.Size, listAdvice)
	}
	if p.rows > p.Size && p.strange == 0 {
		return p.t.Errorf("more than %d rows in a matrix of %d columns (%s)", p.Size, p.Size, listAdvice)
	}
	return p.addRow(from, entries[:p.Size])
}

// rowKey returns the vertex of a labelled row.
func (p *parser) rowKey(label []byte) (uint32, error) {
	switch {
	case !p.labelled:
		return uint32(p.rows), p.declare(label)
	case p.names == byColumns:
		return uint32(p.rows), nil
	}
	key, err := p.roster.Key(label)
	if int(key) >= p.Size {
		p.strange++
		if p.t.Format != input.Matrix {
			return 0, p.t.Errorf("the row %s has no column in the matrix (to read it anyway, give Options.Format=matrix)", input.Show(label))
		}
	}
	return key, err
}

func (p *parser) addRow(from uint32, entries [][]byte) error {
	for to, cell := range entries {
		edge, odd, ok := entry(cell)
		switch {
		case !ok:
			return p.t.Errorf("%s is not a number, in what looks like a matrix (%s)", input.Show(cell), listAdvice)
		case odd:
			p.t.Noticef("%s and the like are read as no edge", input.Show(cell))
		case edge:
			if err := p.roster.Add(from, uint32(to)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (p *parser) finish(firstLine int64) (*build.Graph, error) {
	t := p.t
	if p.rows < p.Size && p.strange == 0 {
		return nil, t.ErrorAt(0, "%d rows in a matrix of %d columns: it is cut off, or it is not an adjacency matrix (if the edges run along the rows, save its transpose; %s)", p.rows, p.Size, listAdvice)
	}
	unlabelled := !p.labelled && !p.RowLabels
	if t.Format != input.Matrix && unlabelled {
		t.NoticeAt(firstLine, "read as an adjacency matrix of the vertices 0 to %d (%s)", p.Size-1, listAdvice)
	} else if t.Format != input.Matrix {
		t.NoticeAt(firstLine, "read as an adjacency matrix with labels (%s)", listAdvice)
	}
	if unlabelled {
		return p.roster.Build(input.Matrix, naming.Consecutive(0, p.Size))
	}
	return p.roster.Finish(input.Matrix)
}
