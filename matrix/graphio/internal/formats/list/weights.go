package list

import (
	"bytes"
	"slices"

	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/graphio/internal/columns"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/numeral"
)

// findWeight finds the column of weights, which matters where a zero or a
// negative weight means that there is no edge.
func (l *parser) findWeight(table *columns.Table, data sample) {
	t, k := l.t, table.Weight(l.columns)
	if l.dynamic || t.DropZeros {
		l.weightColumn = k
		if k < 0 && t.DropZeros {
			t.NoticeAt(0, "Options.DropZeros has no effect, as no column holds weights")
		}
		return
	}
	if l.konect || l.format == input.Graphalytics {
		return
	}
	if at := slices.IndexFunc(data.rows, func(r row) bool { return isZero(r.cells, k) }); at >= 0 {
		t.NoticeAt(data.rows[at].line, "rows with a zero in column %d are edges too (leave them out with Options.DropZeros)", k+1)
	}
}

func isZero(cells [][]byte, k int) bool {
	if k < 0 || k >= len(cells) {
		return false
	}
	length, zero := numeral.ScanDecimal(cells[k])
	return zero && length == len(cells[k])
}

// isVoid reports whether a row names its vertices, but adds no edge: it has a
// zero that is to be dropped, or it removes an edge of a dynamic network.
func (l *parser) isVoid(cells [][]byte) bool {
	k := l.weightColumn
	if l.dynamic {
		return k >= 0 && k < len(cells) && bytes.HasPrefix(cells[k], []byte("-"))
	}
	return isZero(cells, k)
}

// removeVoid takes out the void rows, once their vertices have names.
func (l *parser) removeVoid() error {
	v, count := l.vertices, l.void.Count()
	if count == 0 {
		return nil
	}
	if !l.dynamic {
		l.t.NoticeAt(0, "left out the rows with a zero in column %d", l.weightColumn+1)
		v.Remove(func(place uint, _ matrix.Edge) bool { return l.void.Test(place) })
		return nil
	}
	const bytesPerRemoval = 48
	if err := l.t.Afford(0, "the edges and their removals", 8*float64(v.Count)+bytesPerRemoval*float64(count)); err != nil {
		return err
	}
	l.t.NoticeAt(0, "a dynamic network, read as it is at the end: %d rows with a negative weight each remove an edge", count)
	key := func(e matrix.Edge) matrix.Edge {
		if l.symmetric {
			return matrix.Edge{From: min(e.From, e.To), To: max(e.From, e.To)}
		}
		return e
	}
	removals := map[matrix.Edge]int{}
	for place, e := range v.All() {
		if l.void.Test(place) {
			removals[key(e)]++
		}
	}
	v.Remove(func(place uint, e matrix.Edge) bool {
		if l.void.Test(place) {
			return true
		}
		pending := removals[key(e)] > 0
		if pending {
			removals[key(e)]--
		}
		return pending
	})
	return nil
}
