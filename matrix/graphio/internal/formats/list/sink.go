package list

import (
	"cmp"
	"slices"
	"sync"

	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
)

// Sink takes the rows of a table whose columns are chosen. While it fills one
// batch, another thread looks up the names in the last.
type Sink struct {
	l           *parser
	batch, sent lines.Batch
	lookups     sync.WaitGroup
	err         error // of the last lookups
}

// sinkRows is the size of a batch: enough to repay the start of a goroutine.
const sinkRows = 1 << 13

func (l *parser) readEdges() error {
	l.t.Line = 1 // the header
	k := &Sink{l: l}
	defer k.lookups.Wait()
	if err := l.table.Edges(k); err != nil {
		return err
	}
	return k.flush()
}

// Columns returns the source, the target, and any others whose cells matter.
func (k *Sink) Columns() []int {
	all := []int{k.l.columns[0], k.l.columns[1], k.l.directionColumn, k.l.weightColumn}
	return slices.Compact(slices.DeleteFunc(all, func(column int) bool { return column < 0 }))
}

// TakesNumbers reports whether Numbers may stand in for Row.
func (k *Sink) TakesNumbers() bool {
	return k.l.directionColumn < 0 && k.l.weightColumn < 0 && !k.l.named.Load()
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
	k.batch.Words = l.named.Load()
	if isPlainText(cells[l.columns[0]]) && isPlainText(cells[l.columns[1]]) && l.scanCells(cells, &k.batch) {
		k.batch.Lines++
		if k.batch.Lines < sinkRows && len(k.batch.Text) < lines.ChunkBytes {
			return nil
		}
		return k.send()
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

// send starts to add the batch, once the last is added.
func (k *Sink) send() error {
	k.lookups.Wait()
	if k.err != nil || k.batch.Lines == 0 {
		return k.err
	}
	k.batch, k.sent = k.sent, k.batch
	k.batch.Reset()
	k.lookups.Go(func() {
		_, k.err = k.l.Take(&k.sent)
		k.l.t.Line += int64(k.sent.Lines)
	})
	return nil
}

// flush returns once all rows so far are added.
func (k *Sink) flush() error {
	err := k.send()
	k.lookups.Wait()
	return cmp.Or(err, k.err)
}
