package matrix

import (
	"context"
	"slices"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/parallel"
)

// Transpose returns the matrix with each edge reversed: m itself if it is
// symmetric. It is built on the first call and kept.
func (m *Matrix) Transpose() *Matrix {
	if m.Symmetric() {
		return m
	}
	m.transposeOnce.Do(func() {
		// The entries are in range and there is no deadline, so neither way fails.
		var t *Matrix
		if m.suitsCountingSort() {
			t, _ = m.sortByColumn(context.Background(), nil)
		} else {
			t, _ = m.stream(true).assemble(context.Background())
		}
		t.setSymmetric(false)
		t.transposeOnce.Do(func() { t.transposed = m })
		m.transposed = t
	})
	return m.transposed
}

// cachedEntries is how many entries, or columns, can be written in any order and
// still be found in a cache. Beyond it, sorting by blocks was measured to win.
const cachedEntries = 1 << 22

// countingParts returns how many threads sortByColumn uses. Each needs a cursor
// for each column, and beyond two they may take half as much memory as the entries.
func (m *Matrix) countingParts() int {
	affordable := max(2, len(m.indices)/4/max(m.cols, 1))
	return max(1, min(parallel.Workers(), affordable, len(m.indices)/max(m.cols, blockArcs)))
}

// suitsCountingSort reports whether sortByColumn is faster than sorting by blocks.
// Its scattered writes must hit the cache, so m must be small or have most of its
// entries near the diagonal. It is then up to four times as fast on each thread.
func (m *Matrix) suitsCountingSort() bool {
	if 4*m.countingParts() < min(parallel.Workers(), len(m.indices)/blockArcs) {
		return false
	}
	if max(len(m.indices), m.cols) <= cachedEntries {
		return true
	}
	if m.cols > len(m.indices) {
		return false
	}
	const samples = 256
	window := int64(cachedEntries / 4 / (len(m.indices)/m.cols + 1))
	near := 0
	for k := range int64(samples) {
		entry := (2*k + 1) * m.Count() / (2 * samples)
		next, _ := slices.BinarySearch(m.offsets, entry+1)
		span := int64(m.indices[entry]) - int64(next-1)
		if max(span, -span) < window {
			near++
		}
	}
	return 4*near >= 3*samples
}

// sortByColumn returns the transpose of m, with rows and columns renumbered by
// order.
//
// It is a counting sort. The rows are taken in their new order, so each row of
// the result fills in rising order. Each thread takes one part of the rows, and
// has a cursor of its own in each row of the result.
func (m *Matrix) sortByColumn(ctx context.Context, order *Order) (*Matrix, error) {
	parts := m.countingParts()
	offsets := m.offsetsIn(order)
	cursors := make([][]int64, parts)
	eachRange := func(do func(cursor []int64, lo, hi uint32)) error {
		return parallel.For(ctx, parts, parts, func(_, part int) {
			if cursors[part] == nil {
				cursors[part] = memory.Make[int64](m.cols)
			}
			first, _ := slices.BinarySearch(offsets, m.Count()*int64(part)/int64(parts))
			end, _ := slices.BinarySearch(offsets, m.Count()*int64(part+1)/int64(parts))
			for lo := first; lo < end && ctx.Err() == nil; lo += rowGrain {
				do(cursors[part], uint32(lo), uint32(lo+min(rowGrain, end-lo)))
			}
		})
	}
	err := eachRange(func(counts []int64, lo, hi uint32) {
		if order == nil {
			countColumns(counts, m.indices[m.offsets[lo]:m.offsets[hi]])
			return
		}
		for _, i := range order.toOld[lo:hi] {
			countColumns(counts, m.Row(i))
		}
	})
	if err != nil {
		return nil, err
	}

	t := &Matrix{rows: m.cols, cols: m.rows, offsets: memory.Make[int64](m.cols + 1), indices: memory.Make[uint32](len(m.indices))}
	var total int64
	for row := range uint32(t.rows) {
		j := order.Old(row)
		for _, cursor := range cursors {
			cursor[j], total = total, total+cursor[j]
		}
		t.offsets[row+1] = total
	}
	err = eachRange(func(cursor []int64, lo, hi uint32) {
		out := t.indices
		for row := lo; row < hi; row++ {
			for _, j := range m.Row(order.Old(row)) {
				place := cursor[j]
				out[place] = row
				cursor[j] = place + 1
			}
		}
	})
	if err != nil {
		return nil, err
	}
	return t, nil
}

func countColumns(counts []int64, columns []uint32) {
	for _, j := range columns {
		counts[j]++
	}
}
