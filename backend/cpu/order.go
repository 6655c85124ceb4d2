package cpu

import (
	"context"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/reorder"
)

// Order implements [backend.Orderer]. It numbers a graph with hubs by falling
// degree, so that pulls meet them first and their bits share cache lines, unless
// its numbers are local already, as those of a web crawl are. A graph with
// geometry is numbered in clusters. No order helps a random one, so it gets none.
func (b *Backend) Order(ctx context.Context, m *matrix.Matrix, hints backend.Hints) (*matrix.Order, error) {
	switch {
	case b.err != nil || m.Count() == 0 || !repays(hints, reorderSearches):
		return nil, b.err
	case hasHubs(m):
		if isLocal(m) {
			return nil, nil
		}
		return reorder.Degree(ctx, m)
	case expands(m):
		return nil, nil
	}
	return clusterOrder(ctx, m)
}

// hasHubs reports whether vertices of four times the mean degree, in or out,
// hold a tenth of the edges.
func hasHubs(m *matrix.Matrix) bool {
	skewed := func(m *matrix.Matrix) bool {
		var rows, held int64
		for v := range uint32(m.Rows()) {
			rows += int64(min(len(m.Row(v)), 1))
		}
		for v := range uint32(m.Rows()) {
			if degree := int64(len(m.Row(v))); degree*rows >= 4*m.Count() {
				held += degree
			}
		}
		return 10*held >= m.Count()
	}
	return skewed(m) || !m.Symmetric() && skewed(m.Transpose())
}

// isLocal reports whether most edges of a sample span a small part of the numbers.
func isLocal(m *matrix.Matrix) bool {
	const samples = 512
	offsets, indices := m.CSR()
	short := 0
	for k := range int64(samples) {
		edge := (2*k + 1) * m.Count() / (2 * samples)
		next, _ := slices.BinarySearch(offsets, edge+1)
		if span := int(indices[edge]) - (next - 1); max(span, -span) < m.Rows()/256 {
			short++
		}
	}
	return 2*short > samples
}

// expands reports whether balls around most of a few vertices still double
// with each level when they hold thousands, as none does in few dimensions.
func expands(m *matrix.Matrix) bool {
	const tries = 5
	limit, votes := min(8192, m.Rows()/8), 0
	for try := range tries {
		start := uint32((2*try + 1) * m.Rows() / (2 * tries))
		ball, seen := []uint32{start}, map[uint32]bool{start: true}
		for inner := 0; inner < len(ball) && len(ball) < limit; {
			size := len(ball)
			for _, v := range ball[inner:] {
				for _, u := range m.Row(v) {
					if !seen[u] && len(ball) < 4*limit {
						seen[u], ball = true, append(ball, u)
					}
				}
			}
			if inner = size; len(ball) >= limit && len(ball) >= 2*size {
				votes++
			}
		}
	}
	return 2*votes > tries
}
