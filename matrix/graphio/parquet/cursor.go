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
	place  int // in a row
	spell  speller
	plain  bool // its integers mean themselves
	pages  parquet.Pages
	page   parquet.Page
	reader parquet.ValueReader
	left   int // the values in page that are not yet read
	values []parquet.Value
	text   []byte
}

// cursor reads some columns side by side, in batches. A batch ends with any
// column's page, since its values last only as long as that page.
type cursor struct {
	columns []*column
	cells   [][]byte
	rows    int   // in the batch
	passed  int   // of those, by nextRow
	left    int64 // the rows after the batch
}

func (t *table) open(places []int, batch int) *cursor {
	c := &cursor{cells: make([][]byte, len(t.columns)), left: t.file.NumRows()}
	for _, k := range places {
		spell, plain := spellerOf(t.columns[k].Type())
		c.columns = append(c.columns, &column{place: k, spell: spell, plain: plain, pages: t.columns[k].Pages(), values: make([]parquet.Value, batch)})
	}
	return c
}

func (c *cursor) close() {
	for k := 0; c != nil && k < len(c.columns); k++ {
		c.columns[k].release()
		_ = c.columns[k].pages.Close() // only read from
	}
}

func (c *column) release() {
	if c.page != nil {
		parquet.Release(c.page)
		c.page = nil
	}
}

// fill reads the next batch, or returns io.EOF.
func (c *cursor) fill() (err error) {
	if c.left <= 0 || len(c.columns) == 0 {
		return io.EOF
	}
	c.rows, c.passed = int(min(c.left, batchRows)), 0
	for _, col := range c.columns {
		for col.left == 0 {
			col.release()
			if col.page, err = col.pages.ReadPage(); err != nil {
				return input.Damaged("Parquet", err)
			}
			col.reader, col.left = col.page.Values(), int(col.page.NumValues())
		}
		c.rows = min(c.rows, col.left, len(col.values))
	}
	for _, col := range c.columns {
		for read := 0; read < c.rows; {
			n, err := col.reader.ReadValues(col.values[read:c.rows])
			if read += n; read < c.rows && (err != nil || n == 0) {
				return input.Damaged("Parquet", cmp.Or(err, io.ErrNoProgress))
			}
		}
		col.left -= c.rows
	}
	c.left -= int64(c.rows)
	return nil
}

// row returns a row of the batch as text.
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
	}
	c.passed++
	return c.row(c.passed - 1), nil
}

// passBatch passes a sink the batch: as numbers if it can, using pairs.
func (c *cursor) passBatch(sink *list.Sink, pairs []uint64) error {
	if sink.TakesNumbers() && c.columns[0].numbers(pairs) && c.columns[1].numbers(pairs[1:]) {
		return sink.Numbers(pairs, slices.Max(pairs))
	}
	for k := range c.rows {
		if err := sink.Row(c.row(k)); err != nil {
			return err
		}
	}
	return nil
}

// numbers fills every other element of dst, unless a value is missing or negative.
func (c *column) numbers(dst []uint64) bool {
	if !c.plain {
		return false
	}
	for k := 0; 2*k < len(dst); k++ {
		value := &c.values[k]
		n := value.Int64()
		if value.Kind() == parquet.Int32 {
			n = int64(value.Int32())
		}
		if value.IsNull() || n < 0 {
			return false
		}
		dst[2*k] = uint64(n)
	}
	return true
}
