package list

import (
	"bytes"

	"github.com/boolblas/boolblas/matrix/graphio/internal/build"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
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
