package sweep

import (
	"context"
	"slices"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/matrix"
)

const (
	// bandVertices is about as many as keep their nodes and lists in the cache.
	bandVertices = 1 << 14
	// bandDegree is the highest degree that is eliminated band by band. Beyond it,
	// the edges of the bands would spoil the order.
	bandDegree = 12
	// bandScans bounds the work of a band, in list entries read for each it holds.
	bandScans = 64
)

// orderVertices eliminates each vertex of m, whose edges count both ways. In the
// result, parent leads from a merged vertex towards its pivot, and from a pivot to
// a later one whose front holds its boundary.
//
// Most vertices go at a low degree, and the storage order keeps neighbours close.
// So each band of vertices first does what it can alone, on any thread.
func orderVertices(ctx context.Context, m *matrix.Matrix, b *budget, threads int) ([]pivot, []node, error) {
	n := m.Rows()
	bands := (n + bandVertices - 1) / bandVertices
	span := func(band int) (lo, hi int) { return band * bandVertices, min(n, (band+1)*bandVertices) }
	// A band has room for its edges, and as much again for its elements.
	out, _ := m.CSR()
	in, _ := m.Transpose().CSR()
	room := func(v int) int { return int(out[v]+in[v]) * int(b.sides) }
	whole := &quotient{nodes: make([]node, n), lists: memory.Make[int32](room(n) + room(n)/4)[:room(n)], marks: make([]uint32, n), left: int32(n)}
	pivots, counts, marks := make([]pivot, n), make([]int, bands), make([]uint32, bands)
	workers := make([]quotient, threads)
	err := parallel.For(ctx, threads, bands, func(worker, band int) {
		lo, hi := span(band)
		q := &workers[worker]
		q.nodes, q.marks, q.left, q.lists = whole.nodes, whole.marks, whole.left, whole.lists[:room(lo):room(hi)]
		q.addBand(m, uint32(lo), uint32(hi))
		counts[band], marks[band] = len(q.eliminateBand(pivots[lo:lo], bandScans*(room(hi)-room(lo)))), q.mark
	})
	if err != nil {
		return nil, nil, err
	}
	done := 0
	for band, count := range counts {
		done += copy(pivots[done:], pivots[band*bandVertices:][:count])
	}
	pivots, whole.mark = pivots[:done], slices.Max(marks)
	for _, p := range pivots {
		if whole.left -= p.size; err == nil {
			err = b.charge(p, 0, 0, 0)
		}
	}
	for v := range whole.nodes {
		if x := &whole.nodes[v]; x.weight > 0 {
			x.pinned = false
			whole.enqueue(int32(v))
		}
	}
	for whole.left > 0 && err == nil {
		whole.scanned = 0
		p := whole.eliminate(whole.next(maxFront))
		pivots, err = append(pivots, p), b.charge(p, whole.scanned, int(whole.left), len(whole.lists))
	}
	return pivots, whole.nodes, err
}

// addBand lists the neighbours of the vertices from lo to hi. Those with one
// outside are pinned, and so are their neighbours, so that no element of this band
// leads to a list that names another band.
func (q *quotient) addBand(m *matrix.Matrix, lo, hi uint32) {
	reversed := m.Transpose()
	for v := lo; v < hi; v++ {
		start := len(q.lists)
		for _, w := range m.Row(v) {
			if w != v {
				q.lists = append(q.lists, int32(w))
			}
		}
		if reversed != m {
			for _, w := range reversed.Row(v) {
				if !m.Has(v, w) {
					q.lists = append(q.lists, int32(w))
				}
			}
		}
		list := q.lists[start:]
		outer := slices.ContainsFunc(list, func(w int32) bool { return uint32(w)-lo >= hi-lo })
		x := &q.nodes[v]
		*x = node{
			start: int32(start), length: int32(len(list)), weight: 1, degree: int32(len(list)),
			touched: none, parent: none, pinned: x.pinned || outer,
		}
		for k := 0; outer && k < len(list); k++ {
			if w := list[k]; uint32(w)-lo < hi-lo {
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

func (q *quotient) eliminateBand(pivots []pivot, maxScans int) []pivot {
	for q.scanned = 0; q.scanned < maxScans && len(q.lists)+bandDegree <= cap(q.lists); {
		v := q.next(bandDegree)
		if v == none {
			break
		}
		pivots = append(pivots, q.eliminate(v))
	}
	return pivots
}
