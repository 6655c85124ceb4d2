// Package table writes rows as TSV, CSV or JSON, fast enough that the disk or
// the pipe sets the pace.
package table

import (
	"context"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/boolblas/boolblas/internal/parallel"
)

// Format is a way to write a table.
type Format string

// The formats. JSON is an array with an object for each row.
const (
	TSV  Format = "tsv"
	CSV  Format = "csv"
	JSON Format = "json"
)

const (
	// Rows are formatted in rounds of blocks. A block has at most blockRows rows,
	// and fewer if a round would otherwise take over roundBytes.
	blockRows       = 1 << 13
	blocksPerWorker = 4
	roundBytes      = 2 << 20
	// leastRowBytes is the size that is assumed of a row until longer ones are seen.
	leastRowBytes = 32
	flushBytes    = 1 << 16
)

// Names is where [Row.Name] gets the text for a vertex.
type Names interface {
	AppendName(dst []byte, i uint32) []byte
	// Numeric reports that no name needs escaping.
	Numeric() bool
}

// Writer writes one table.
type Writer struct {
	out     io.Writer
	format  Format
	pending []byte
	blocks  []Row
	blank   Row
	hasRows bool
	// rowBytes is the size to expect of a row: the greatest mean of any block.
	rowBytes int
}

// NewWriter starts a table, whose column names need no escaping. Nothing is
// written until there is enough, or until Close.
func NewWriter(out io.Writer, format Format, columns ...string) *Writer {
	w := &Writer{out: out, format: format, rowBytes: leastRowBytes, blank: Row{format: format, end: "\n"}}
	for k, column := range columns {
		before := ""
		switch {
		case format == JSON && k == 0:
			before = ",\n{\"" + column + "\":"
		case format == JSON:
			before = ",\"" + column + "\":"
		case format == CSV && k > 0:
			before = ","
		case k > 0:
			before = "\t"
		}
		w.blank.before = append(w.blank.before, before)
		w.pending = append(append(w.pending, before...), column...)
	}
	w.pending = append(w.pending, '\n')
	if format == JSON {
		w.pending, w.blank.end = append(w.pending[:0], '['), "}"
	}
	return w
}

// Rows calls fill for each i below n, from several goroutines, and writes what
// it adds in the order of i. A call adds whole rows: none, one or more.
func (w *Writer) Rows(ctx context.Context, n int, fill func(r *Row, i int)) error {
	workers := parallel.Workers()
	for len(w.blocks) < workers*blocksPerWorker {
		w.blocks = append(w.blocks, w.blank)
	}
	for first := 0; first < n; {
		perBlock := max(1, min(blockRows, roundBytes/w.rowBytes/len(w.blocks)))
		count := min(n-first, len(w.blocks)*perBlock)
		err := parallel.Ranges(ctx, workers, count, perBlock, func(_, lo, hi int) {
			row := w.blocks[lo/perBlock] // a copy, since neighbours share a cache line
			row.text = row.text[:0]
			for i := first + lo; i < first+hi; i++ {
				fill(&row, i)
			}
			w.blocks[lo/perBlock] = row
		})
		if err != nil {
			return err
		}
		for _, block := range w.blocks[:(count+perBlock-1)/perBlock] {
			w.rowBytes = max(w.rowBytes, len(block.text)/perBlock)
			if err := w.write(block.text); err != nil {
				return err
			}
		}
		first += count
	}
	return nil
}

func (w *Writer) write(rows []byte) error {
	if len(rows) > 0 && !w.hasRows {
		w.hasRows = true
		if w.format == JSON {
			rows = rows[1:] // no comma before the first
		}
	}
	if len(w.pending)+len(rows) < flushBytes {
		w.pending = append(w.pending, rows...)
		return nil
	}
	if err := w.flush(); err != nil {
		return err
	}
	_, err := w.out.Write(rows)
	return err
}

func (w *Writer) flush() error {
	if len(w.pending) == 0 {
		return nil
	}
	_, err := w.out.Write(w.pending)
	w.pending = w.pending[:0]
	return err
}

// Close ends the table.
func (w *Writer) Close() error {
	if w.format == JSON {
		w.pending = append(w.pending, "\n]\n"...)
	}
	return w.flush()
}

// Row takes cells from left to right. The last column ends a row.
type Row struct {
	format  Format
	before  []string
	end     string
	column  int
	text    []byte
	scratch []byte
}

func (r *Row) open() []byte {
	before := r.before[r.column]
	if len(before) == 1 {
		return append(r.text, before[0])
	}
	return append(r.text, before...)
}

func (r *Row) close(text []byte) {
	r.column++
	if r.column == len(r.before) {
		r.column, text = 0, append(text, r.end[0])
	}
	r.text = text
}

// Uint adds a whole number.
func (r *Row) Uint(v uint64) { r.close(strconv.AppendUint(r.open(), v, 10)) }

// Float adds the shortest decimal that reads back as v, or no value if v is not
// finite.
func (r *Row) Float(v float64) {
	switch size := math.Abs(v); {
	case math.IsNaN(v) || math.IsInf(v, 0):
		r.Null()
	case size != 0 && size < 1e-9 || size >= 1e21:
		r.close(strconv.AppendFloat(r.open(), v, 'e', -1, 64))
	default: // sort -n does not know exponents
		r.close(strconv.AppendFloat(r.open(), v, 'f', -1, 64))
	}
}

// Bool adds true or false.
func (r *Row) Bool(v bool) { r.close(strconv.AppendBool(r.open(), v)) }

// Null adds a cell with no value.
func (r *Row) Null() {
	text := r.open()
	if r.format == JSON {
		text = append(text, "null"...)
	}
	r.close(text)
}

// Text adds any text.
func (r *Row) Text(s string) {
	r.scratch = append(r.scratch[:0], s...)
	r.close(r.format.escape(r.open(), r.scratch))
}

// Name adds the name of vertex i, as text even if it is a number.
func (r *Row) Name(names Names, i uint32) {
	switch {
	case !names.Numeric():
		r.scratch = names.AppendName(r.scratch[:0], i)
		r.close(r.format.escape(r.open(), r.scratch))
	case r.format == JSON:
		r.close(append(names.AppendName(append(r.open(), '"'), i), '"'))
	default:
		r.close(names.AppendName(r.open(), i))
	}
}

// Any adds a count, a float, a bool or text, as the value's type says.
func (r *Row) Any(value any) {
	switch v := value.(type) {
	case int, int64, uint32, uint64:
		r.close(fmt.Append(r.open(), v))
	case float64:
		r.Float(v)
	case bool:
		r.Bool(v)
	default:
		r.Text(fmt.Sprint(v))
	}
}
