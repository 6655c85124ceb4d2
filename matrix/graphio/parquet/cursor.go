package parquet

import (
	"cmp"
	"io"
	"slices"

	"github.com/parquet-go/parquet-go"

	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/list"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
)

// column reads the values of a column, page by page.
type column struct {
	place int // in a row
	kind  parquet.Kind
	spell speller
	plain bool // its integers mean themselves
	pages *pageReader

	page       parquet.Page
	start, end int // the batch, in page
	reader     parquet.ValueReader
	read       int // the values that reader has given
	values     []parquet.Value
	text       []byte
}

// cursor reads some columns side by side, in batches. A batch ends with any
// column's page, since its values last only as long as that page.
type cursor struct {
	s       *input.Source
	columns []*column
	cells   [][]byte
	rows    int   // in the batch
	passed  int   // of those, by nextRow
	left    int64 // the rows after the batch
}

// open starts at the first row. An earlier cursor must not be used after it.
func (t *table) open(places []int) *cursor {
	const maxThreads = 8
	c := &cursor{s: t.s, cells: make([][]byte, len(t.columns)), left: t.file.NumRows()}
	batch := batchRows
	if len(places) > maxThreads {
		batch = max(batchRows/len(places), 1)
	}
	for _, k := range places {
		if t.pages[k] != nil && !t.pages[k].rewind() {
			t.pages[k].close()
			t.pages[k] = nil
		}
		if t.pages[k] == nil {
			t.pages[k] = &pageReader{pages: t.columns[k].Pages()}
		}
		if len(places) <= maxThreads {
			t.pages[k].runAhead()
		}
		kind := t.columns[k].Type()
		spell, plain := spellerOf(kind)
		c.columns = append(c.columns, &column{place: k, kind: kind.Kind(), spell: spell, plain: plain, pages: t.pages[k], values: make([]parquet.Value, batch)})
	}
	return c
}

// fill moves to the next batch, or returns io.EOF.
func (c *cursor) fill() (err error) {
	if c.left <= 0 || len(c.columns) == 0 {
		return io.EOF
	}
	c.rows, c.passed = int(min(c.left, batchRows)), 0
	for _, col := range c.columns {
		for col.page == nil || col.end == int(col.page.NumValues()) {
			if col.page, err = col.pages.next(); err != nil {
				return input.Damaged("Parquet", err)
			}
			col.reader, col.read, col.end = col.page.Values(), 0, 0
		}
		c.rows = min(c.rows, int(col.page.NumValues())-col.end, len(col.values))
	}
	for _, col := range c.columns {
		col.start, col.end = col.end, col.end+c.rows
	}
	c.left -= int64(c.rows)
	return nil
}

// load reads the batch as values, past those that were taken as numbers.
func (c *cursor) load() error {
	for _, col := range c.columns {
		for col.read < col.end {
			room := col.values[:min(len(col.values), max(col.start-col.read, 0))]
			if col.read >= col.start {
				room = col.values[col.read-col.start : c.rows]
			}
			n, err := col.reader.ReadValues(room)
			col.read += n
			if n == 0 {
				return input.Damaged("Parquet", cmp.Or(err, io.ErrNoProgress))
			}
		}
	}
	return nil
}

// row returns a row of the loaded batch as text.
func (c *cursor) row(k int) [][]byte {
	for _, col := range c.columns {
		switch value := &col.values[k]; {
		case value.IsNull():
			c.cells[col.place] = nil
		case col.spell == nil:
			c.cells[col.place] = value.ByteArray()
		default:
			col.text = col.spell(col.text[:0], *value)
			c.cells[col.place] = col.text
		}
	}
	return c.cells
}

func (c *cursor) nextRow() ([][]byte, error) {
	if c.passed == c.rows {
		if err := c.fill(); err != nil {
			return nil, err
		}
		if err := c.load(); err != nil {
			return nil, err
		}
	}
	c.passed++
	return c.row(c.passed - 1), nil
}

// passBatch passes a sink the batch: as numbers if it can, using pairs.
func (c *cursor) passBatch(sink *list.Sink, pairs []uint64) error {
	if sink.TakesNumbers() && c.columns[0].numbers(pairs) && c.columns[1].numbers(pairs[1:]) {
		return sink.Numbers(pairs, slices.Max(pairs))
	}
	if err := c.load(); err != nil {
		return c.s.ErrorAt(0, "%w", err)
	}
	for k := range c.rows {
		if err := sink.Row(c.row(k)); err != nil {
			return err
		}
	}
	return nil
}

// numbers puts the batch in every other element of dst, straight from the page,
// unless a value is missing or negative.
func (c *column) numbers(dst []uint64) bool {
	if !c.plain || c.page.NumNulls() > 0 {
		return false
	}
	data, places := c.page.Data(), []int32(nil)
	if dictionary := c.page.Dictionary(); dictionary != nil {
		places, data = data.Int32()[c.start:c.end], dictionary.Page().Data()
	}
	if c.kind == parquet.Int32 {
		return spread(dst, data.Int32(), places, c.start, c.end)
	}
	return spread(dst, data.Int64(), places, c.start, c.end)
}

// spread copies the values at places, or without those the values from start to end.
func spread[T int32 | int64](dst []uint64, values []T, places []int32, start, end int) bool {
	var signs T
	for k, place := range places {
		dst[2*k], signs = uint64(values[place]), signs|values[place]
	}
	if places == nil {
		for k, value := range values[start:end] {
			dst[2*k], signs = uint64(value), signs|value
		}
	}
	return signs >= 0
}
