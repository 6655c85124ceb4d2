package matrix

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/boolblas/boolblas/internal/parallel"
)

// FromCSR returns the matrix whose row i is indices[offsets[i]:offsets[i+1]].
// Rows may be unsorted and hold repeats. If none is or does, the matrix adopts
// both slices without a copy, so the caller must not change them afterwards.
func FromCSR(rows, cols int, offsets []int64, indices []uint32) (*Matrix, error) {
	if err := checkShape(rows, cols); err != nil {
		return nil, err
	}
	if len(offsets) != rows+1 {
		return nil, fmt.Errorf("%w: %d rows need %d offsets, not %d", ErrSize, rows, rows+1, len(offsets))
	}
	if offsets[0] != 0 || offsets[rows] != int64(len(indices)) {
		return nil, fmt.Errorf("%w: offsets run from %d to %d, not from 0 to the %d indices",
			ErrSize, offsets[0], offsets[rows], len(indices))
	}
	for i := range rows {
		if offsets[i] > offsets[i+1] {
			return nil, fmt.Errorf("%w: the offset of row %d is above the next one", ErrArgument, i)
		}
	}
	m := &Matrix{rows: rows, cols: cols, offsets: offsets, indices: indices}
	if m.canonical() {
		return m, nil
	}
	return m.stream(false).assemble(context.Background())
}

// canonical reports whether each row rises strictly and stays in range.
func (m *Matrix) canonical() bool {
	var faulty atomic.Bool
	_ = parallel.Ranges(context.Background(), parallel.Workers(), m.rows, rowGrain, func(_, lo, hi int) {
		if !m.rowsCanonical(lo, hi) {
			faulty.Store(true)
		}
	})
	return !faulty.Load()
}

// rowsCanonical counts the places where the indices fail to rise, and checks that
// all are starts of rows. No branch then depends on the length of a row.
func (m *Matrix) rowsCanonical(lo, hi int) bool {
	first := m.offsets[lo]
	indices := m.indices[first:m.offsets[hi]]
	if len(indices) == 0 {
		return true
	}
	falls, last := int64(0), int64(-1)
	for _, j := range indices {
		falls -= (int64(j) - last - 1) >> 63
		last = int64(j)
	}
	highest, start := last, int64(0)
	for _, end := range m.offsets[lo+1 : hi] {
		end -= first
		if end > start && end < int64(len(indices)) { // a row ends here, and another follows
			last = int64(indices[end-1])
			falls += (int64(indices[end]) - last - 1) >> 63
			highest = max(highest, last)
		}
		start = end
	}
	return falls == 0 && highest < int64(m.cols)
}

// stream presents m's entries, or their reverses, as edges.
func (m *Matrix) stream(reverse bool) edgeStream {
	s := edgeStream{rows: m.rows, cols: m.cols, arcs: m.Count(), chunks: (len(m.indices) + chunkEdges - 1) / chunkEdges}
	if reverse {
		s.rows, s.cols = m.cols, m.rows
	}
	s.chunk = func(k int, buffer *[]Edge) []Edge {
		lo := int64(k) * chunkEdges
		columns := m.indices[lo:min(lo+chunkEdges, m.Count())]
		*buffer = slices.Grow((*buffer)[:0], len(columns))[:len(columns)]
		edges := *buffer
		next, _ := slices.BinarySearch(m.offsets, lo+1)
		for p, j := range columns {
			for m.offsets[next] <= lo+int64(p) {
				next++
			}
			if i := uint32(next - 1); reverse {
				edges[p] = Edge{j, i}
			} else {
				edges[p] = Edge{i, j}
			}
		}
		return edges
	}
	return s
}
