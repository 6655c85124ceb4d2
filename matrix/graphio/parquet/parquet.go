// Package parquet lets graphio read edge tables in Apache Parquet:
//
//	options := graphio.Options{Extensions: []graphio.Extension{parquet.Extension()}}
//
// The columns are chosen as in a CSV file, and by the same options. Only the
// chosen ones are read in full.
package parquet

import (
	"cmp"
	"errors"
	"io"
	"slices"

	"github.com/parquet-go/parquet-go"

	"github.com/boolblas/boolblas/matrix/graphio"
	"github.com/boolblas/boolblas/matrix/graphio/internal/build"
	"github.com/boolblas/boolblas/matrix/graphio/internal/extension"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/list"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
)

// Extension returns the reader, for [graphio.Options].
func Extension() graphio.Extension { return extension.New(input.Parquet, read) }

// batchRows is how many values of a column are decoded at a time.
const batchRows = 4096

type table struct {
	s       *input.Source
	file    *parquet.File
	columns []*parquet.Column

	pages  map[int]*pageReader // by column
	sample *cursor             // of all columns
}

func read(s *input.Source, data *io.SectionReader) (g *build.Graph, err error) {
	defer func() {
		// The library trusts the lengths in a file, and panics where they are wrong.
		if fault := recover(); fault != nil {
			g, err = nil, s.ErrorAt(0, "the Parquet data is damaged: %v", fault)
		}
	}()
	if err := checkFooter(s, data); err != nil {
		return nil, err
	}
	file, err := parquet.OpenFile(data, data.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return nil, s.ErrorAt(0, "%w", input.Damaged("Parquet", err))
	}
	if err := checkPages(s, file); err != nil {
		return nil, err
	}
	t := &table{s: s, file: file, pages: map[int]*pageReader{}, columns: slices.Clone(file.Root().Columns())}
	// pandas keeps its index last, and writes it first in a CSV file.
	if at := slices.IndexFunc(t.columns, isIndex); at > 0 {
		index := t.columns[at]
		t.columns = slices.Insert(slices.Delete(t.columns, at, at+1), 0, index)
	}
	defer t.close()
	return list.ReadTable(s, list.Table{Format: input.Parquet, Headed: true, Next: t.next, Edges: t.edges})
}

func (t *table) close() {
	for _, pages := range t.pages {
		pages.close()
	}
}

func isIndex(c *parquet.Column) bool { return c.Name() == "__index_level_0__" }

func isFlat(c *parquet.Column) bool { return c.Leaf() && !c.Repeated() }

// next returns the header, and then each row.
func (t *table) next() ([][]byte, error) {
	if t.sample != nil {
		return t.sample.nextRow()
	}
	var flat []int
	header := make([][]byte, len(t.columns))
	for k, c := range t.columns {
		if !isIndex(c) {
			header[k] = []byte(c.Name())
		}
		if isFlat(c) {
			flat = append(flat, k)
		}
	}
	t.sample = t.open(flat)
	return header, nil
}

func (t *table) edges(sink *list.Sink) error {
	wanted := sink.Columns()
	for _, k := range wanted[:2] {
		if k >= len(t.columns) {
			return t.s.ErrorAt(0, "the table has no column %d", k+1)
		}
		if !isFlat(t.columns[k]) {
			return t.s.ErrorAt(0, "the column %s holds lists or records, and a vertex needs one value", input.Show(t.columns[k].Name()))
		}
	}
	c := t.open(slices.DeleteFunc(wanted, func(k int) bool { return !isFlat(t.columns[k]) }))
	pairs := make([]uint64, 2*batchRows)
	for {
		if err := cmp.Or(t.s.Ctx.Err(), c.fill()); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return t.s.ErrorAt(0, "%w", err)
		}
		if err := c.passBatch(sink, pairs[:2*c.rows]); err != nil {
			return err
		}
	}
}
