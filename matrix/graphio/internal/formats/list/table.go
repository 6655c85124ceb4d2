package list

import (
	"bytes"
	"slices"

	"github.com/boolblas/boolblas/matrix/graphio/internal/build"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
	"github.com/boolblas/boolblas/matrix/graphio/internal/naming"
)

// Table is a table that is not text, such as a sheet.
type Table struct {
	Format input.Format
	// Next returns the cells of a row, which last until the next call, or io.EOF.
	Next func() ([][]byte, error)
	// Headed says that the first row is the header.
	Headed bool
	// Edges, if it is set, passes a sink all rows after the header anew, once
	// the columns are chosen. It spares a store of columns the writing of text.
	Edges func(*Sink) error
}

// ReadTable reads a table as the CSV file that it would make.
func ReadTable(s *input.Source, table Table) (*build.Graph, error) {
	if s.Separator != "" || s.Encoding != "" {
		s.NoticeAt(0, "Options.Separator and Options.Encoding apply only to text, and this is %s", table.Format)
	}
	s.Separator, s.Encoding = ",", ""
	t, err := lines.Open(s, &input.Stream{Reader: s.Heeding(&csvText{table: table})})
	if err == nil {
		err = t.Refill()
	}
	if err != nil {
		return nil, err
	}
	l := &parser{t: t, format: table.Format, table: table}
	g, err := l.read()
	if err == nil {
		g.Format = table.Format
	}
	return g, err
}

// csvText writes a table's rows as they are read.
type csvText struct {
	table Table
	text  bytes.Buffer
}

func (c *csvText) Read(p []byte) (int, error) {
	if c.text.Len() == 0 {
		cells, err := c.table.Next()
		if err != nil {
			return 0, err
		}
		c.text.Write(c.appendRow(c.text.AvailableBuffer(), cells))
	}
	return c.text.Read(p)
}

func (c *csvText) appendRow(row []byte, cells [][]byte) []byte {
	for k, cell := range cells {
		if k > 0 {
			row = append(row, ',')
		}
		switch {
		case k == 0 && !c.table.Headed && lines.CommentKindOf(cell) == lines.Comment && !bytes.ContainsAny(cell, "\r\n"):
			return append(append(row, cell...), '\n')
		case len(cell) > 0:
			row = appendCell(row, cell)
		}
	}
	return append(row, '\n')
}

// Sink takes the rows of a table whose columns are chosen.
type Sink struct {
	l     *parser
	batch lines.Batch
}

func (l *parser) readEdges() error {
	l.t.Line = 1 // the header
	k := &Sink{l: l}
	if err := l.table.Edges(k); err != nil {
		return err
	}
	return k.flush()
}

// Columns returns the source, the target, and any others whose cells matter.
func (k *Sink) Columns() []int {
	all := []int{k.l.columns[0], k.l.columns[1], k.l.directionColumn, k.l.weightColumn}
	return slices.DeleteFunc(all, func(column int) bool { return column < 0 })
}

// TakesNumbers reports whether Numbers may stand in for Row.
func (k *Sink) TakesNumbers() bool {
	return k.l.directionColumn < 0 && k.l.weightColumn < 0 && k.l.vertices.Words == nil
}

// Numbers adds a row for each two numbers, of which highest is the greatest.
func (k *Sink) Numbers(pairs []uint64, highest uint64) error {
	if err := k.flush(); err != nil {
		return err
	}
	k.l.t.Rows += int64(len(pairs) / 2)
	k.l.t.Line += int64(len(pairs) / 2)
	return k.l.vertices.AddNumbers(pairs, highest)
}

// Row adds a row, of which only Columns need be filled.
func (k *Sink) Row(cells [][]byte) (err error) {
	l := k.l
	k.batch.Words = l.vertices.Words != nil
	if isPlainText(cells[l.columns[0]]) && isPlainText(cells[l.columns[1]]) && l.scanCells(cells, &k.batch) {
		if k.batch.Lines++; k.batch.Lines < naming.WarmGroup && len(k.batch.Text) < lines.ChunkBytes {
			return nil
		}
		return k.flush()
	}
	if err := k.flush(); err != nil {
		return err
	}
	l.t.Line++
	l.t.Rows++
	for _, column := range l.columns {
		if len(cells[column]) == 0 {
			return l.t.Errorf("the source or the target is empty in row %d", l.t.Rows)
		}
		if cells[column], err = lines.Decode(l.t.Source, cells[column]); err != nil {
			return err
		}
	}
	return l.addRow(cells)
}

func (k *Sink) flush() error {
	if k.batch.Lines == 0 {
		return nil
	}
	_, err := k.l.Take(&k.batch)
	k.l.t.Line += int64(k.batch.Lines)
	k.batch.Reset()
	return err
}
