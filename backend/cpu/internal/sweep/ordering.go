package sweep

import (
	"context"
	"slices"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/matrix"
)

// orderVertices finds the order in which to eliminate the vertices of m, whose edges
// count both ways. It returns the pivots in that order, and a node for each vertex; both
// are defined in mindegree.go. For a vertex that was eliminated with another, following
// node.parent leads to that group's pivot. For a pivot, node.parent is the pivot of its
// parent front, or none.
//
// Most vertices are eliminated at a low degree, and the matrix's numbering keeps
// neighbours close. So each band, a range of vertex numbers, first eliminates what
// it can by itself, on any thread. One thread then eliminates the rest.
func orderVertices(ctx context.Context, m *matrix.Matrix, b *budget, threads int) ([]pivot, []node, error) {
	q, pivots, err := eliminateBands(ctx, m, threads)
	if err != nil {
		return nil, nil, err
	}
	for _, p := range pivots {
		q.left -= p.size
		if err := b.charge(p, 0, 0); err != nil {
			return nil, nil, err
		}
	}
	for v := range q.nodes {
		if x := &q.nodes[v]; x.weight > 0 {
			x.pinned = false
			q.enqueue(int32(v))
		}
	}
	for q.left > 0 {
		q.scanned = 0
		p := q.eliminate(q.next(maxFront))
		pivots = append(pivots, p)
		if err := b.charge(p, q.scanned, int(q.left)); err != nil {
			return nil, nil, err
		}
		if len(q.lists) > maxListEntries {
			return nil, nil, errUnsuitable
		}
	}
	return pivots, q.nodes, nil
}

// eliminateBands returns the graph that the bands leave, and their pivots.
func eliminateBands(ctx context.Context, m *matrix.Matrix, threads int) (*quotientGraph, []pivot, error) {
	n := m.Rows()
	bands := (n + bandVertices - 1) / bandVertices
	// listsAt is where the lists of the band that starts at v begin. A band has room
	// for its edges both ways, and as much again for its elements.
	out, _ := m.CSR()
	in, _ := m.Transpose().CSR()
	symmetric := m.Symmetric()
	listsAt := func(v int) int {
		if symmetric {
			return 2 * int(out[v])
		}
		return 2 * int(out[v]+in[v])
	}
	whole := &quotientGraph{
		nodes: make([]node, n), marks: make([]uint32, n), left: int32(n),
		lists: memory.Make[int32](listsAt(n) + listsAt(n)/4)[:listsAt(n)],
	}
	pivots := make([]pivot, n) // each band fills the start of its own range
	counts, lastMarks := make([]int, bands), make([]uint32, bands)
	workers := make([]quotientGraph, threads)
	err := parallel.For(ctx, threads, bands, func(worker, band int) {
		lo, hi := band*bandVertices, min(n, (band+1)*bandVertices)
		q := &workers[worker]
		q.nodes, q.marks, q.left = whole.nodes, whole.marks, whole.left
		q.lists = whole.lists[:listsAt(lo):listsAt(hi)]
		q.addBand(m, uint32(lo), uint32(hi))
		found := q.eliminateBand(pivots[lo:lo], bandScans*(listsAt(hi)-listsAt(lo)))
		counts[band], lastMarks[band] = len(found), q.mark
	})
	done := 0
	for band, count := range counts {
		done += copy(pivots[done:], pivots[band*bandVertices:][:count])
	}
	whole.mark = slices.Max(lastMarks)
	return whole, pivots[:done], err
}

// addBand lists the neighbours of the vertices from lo to hi, and queues them.
//
// A vertex with a neighbour in another band is pinned, and so are its neighbours.
// Eliminating the others then reads and writes no node of another band.
func (q *quotientGraph) addBand(m *matrix.Matrix, lo, hi uint32) {
	outside := func(w int32) bool { return uint32(w)-lo >= hi-lo }
	for v := lo; v < hi; v++ {
		start := len(q.lists)
		q.lists = appendNeighbours(q.lists, m, v)
		list := q.lists[start:]
		onBorder := slices.ContainsFunc(list, outside)
		x := &q.nodes[v]
		*x = node{
			start: int32(start), length: int32(len(list)), weight: 1, degree: int32(len(list)),
			touched: none, parent: none, pinned: x.pinned || onBorder,
		}
		if !onBorder {
			continue
		}
		for _, w := range list {
			if !outside(w) {
				q.nodes[w].pinned = true
			}
		}
	}
	for k := range q.queues {
		q.queues[k] = queue{entries: q.queues[k].entries[:0]}
	}
	for v := lo; v < hi; v++ {
		q.enqueue(int32(v))
	}
}

// appendNeighbours appends each other vertex that has an edge from or to v, once.
func appendNeighbours(list []int32, m *matrix.Matrix, v uint32) []int32 {
	for _, w := range m.Row(v) {
		if w != v {
			list = append(list, int32(w))
		}
	}
	if transpose := m.Transpose(); transpose != m {
		for _, w := range transpose.Row(v) {
			if !m.Has(v, w) {
				list = append(list, int32(w))
			}
		}
	}
	return list
}

// eliminateBand appends pivots of low degree, until it runs out of them, of scans or
// of room for lists.
func (q *quotientGraph) eliminateBand(pivots []pivot, maxScans int) []pivot {
	q.scanned = 0
	for q.scanned < maxScans && len(q.lists)+bandDegree <= cap(q.lists) {
		v := q.next(bandDegree)
		if v == none {
			break
		}
		pivots = append(pivots, q.eliminate(v))
	}
	return pivots
}
