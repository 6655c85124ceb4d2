package matrix

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/parallel"
)

// Symmetric reports whether m equals its transpose. The answer is kept.
func (m *Matrix) Symmetric() bool {
	m.symmetryOnce.Do(func() { m.symmetric.Store(m.rows == m.cols && m.mirrored()) })
	return m.symmetric.Load()
}

// KnownSymmetric reports, at no cost, whether m was built undirected or has been
// found [Matrix.Symmetric]. If not, it may still be symmetric.
func (m *Matrix) KnownSymmetric() bool { return m.symmetric.Load() }

func (m *Matrix) setSymmetric(symmetric bool) {
	m.symmetryOnce.Do(func() { m.symmetric.Store(symmetric) })
}

// mirrored walks the entries above the diagonal, which meet each column j in the
// order of row j's entries below it. So a cursor in each row replaces a search.
// Each task takes a band of columns.
func (m *Matrix) mirrored() bool {
	const maxBands = 16 // each band looks at each row above it
	bands := min(parallel.Workers(), maxBands, 1+len(m.indices)/blockArcs)
	edge := func(band int) uint32 { return uint32(float64(m.rows) * math.Sqrt(float64(band)/float64(bands))) }
	cursors := memory.Make[int64](m.rows)
	copy(cursors, m.offsets)
	var refuted atomic.Bool
	_ = parallel.For(context.Background(), bands, bands, func(_, band int) {
		if !m.bandMirrored(edge(band), edge(band+1), cursors, &refuted) {
			refuted.Store(true)
		}
	})
	return !refuted.Load()
}

// bandMirrored checks the entries above the diagonal in columns lo to hi-1.
func (m *Matrix) bandMirrored(lo, hi uint32, cursors []int64, refuted *atomic.Bool) bool {
	offsets, indices := m.offsets, m.indices
	for i := range hi {
		if i%rowGrain == 0 && refuted.Load() {
			return false
		}
		first, end := offsets[i], offsets[i+1]
		switch {
		case i >= lo:
			// By now row i's cursor must have passed just its entries below the diagonal.
			first = cursors[i]
			if first > end || first < end && indices[first] < i {
				return false
			}
		case first == end || indices[end-1] < lo:
			continue
		default:
			before, _ := slices.BinarySearch(indices[first:end], lo)
			first += int64(before)
		}
		for _, j := range indices[first:end] {
			if j >= hi {
				break
			}
			p := cursors[j]
			if p >= int64(len(indices)) || indices[p] != i {
				return false
			}
			cursors[j] = p + 1
		}
	}
	return true
}
