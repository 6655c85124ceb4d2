package cpu

import (
	"math/bits"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/kernel"
	"github.com/boolblas/boolblas/internal/memory"
)

func (s *search) writeParents() {
	n := s.l.stored.Rows()
	if !s.anyDense && len(s.reached) < n/gatherShare {
		s.runPass((*search).fillParents, 0, n, fillCost)
		s.runPass((*search).scatterParents, 0, len(s.reached), scatterCost)
		return
	}
	cost := gatherCost
	if s.lacksParents {
		s.against.ready()
		cost = parentCost
	}
	s.runPass((*search).finishTree, 0, n, cost)
	if s.l.layout.Rows.Order != nil {
		s.runPass((*search).gatherParents, 0, n, gatherCost)
	}
}

func (s *search) fillParents(_ *worker, lo, hi int) { fill(s.spec.Parents[lo:hi], backend.NoVertex) }

func (s *search) scatterParents(_ *worker, lo, hi int) {
	order := s.l.layout.Rows.Order
	for _, v := range s.reached[lo:hi] {
		s.spec.Parents[order.Old(v)] = order.Old(s.tree[v])
	}
}

// finishTree gives each reached vertex a parent in the user's numbering, and the
// others none. If that is the storage order, it also writes the sink.
func (s *search) finishTree(w *worker, lo, hi int) {
	toOld := s.l.layout.Rows.Order.ToOld()
	for ; lo < hi; lo += blockVertices { // a block stays in the cache from pass to pass
		end := lo + min(blockVertices, hi-lo)
		if s.lacksParents {
			s.findParents(w, lo, end)
		}
		reached, tree := s.visited[lo/64:wordsFor(end)], s.tree[lo:]
		if toOld != nil {
			s.b.kernels.Translate(reached, tree, toOld)
			continue
		}
		for i, word := range reached {
			group := tree[64*i:][:64]
			if word == 0 {
				fill(group, backend.NoVertex)
				continue
			}
			for rest := ^word; rest != 0; rest &= rest - 1 {
				group[bits.TrailingZeros64(rest)] = backend.NoVertex
			}
		}
		copy(s.spec.Parents[lo:end], tree)
	}
}

// findParents gives each painted vertex a neighbour that is painted one level up.
// Tiles do not say which vertex led to another, and one pass in storage order, on
// all threads, costs less than finding out at each step.
func (s *search) findParents(w *worker, lo, hi int) {
	const room = 2 * blockVertices
	if w.levels == nil {
		w.levels = memory.Make[int32](room + kernel.Slack)
	}
	k, offsets, indices := s.b.kernels, s.against.offsets, s.against.indices
	for lo < hi {
		if s.visited[lo/64] == 0 {
			lo = lo/64*64 + 64
			continue
		}
		// Take the rest of this word's rows, or as many as the buffer holds.
		end := min(lo/64*64+64, hi)
		if offsets[end]-offsets[lo] > room {
			fit, _ := slices.BinarySearch(offsets[lo:end+1], offsets[lo]+room+1)
			end = lo + fit - 1
		}
		if end == lo {
			s.findParentOfHub(uint32(lo))
			lo++
			continue
		}
		// A few more neighbours, up to a whole vector, spare Widen its scalar tail.
		count := min((offsets[end]-offsets[lo]+15)&^15, int64(len(indices))-offsets[lo])
		k.Widen(w.levels[:count], s.depths, indices[offsets[lo]:])
		k.Match(s.tree[lo:end], s.depths[lo:], offsets[lo:], indices, w.levels)
		lo = end
	}
}

func (s *search) findParentOfHub(v uint32) {
	if s.depths[v] <= 0 {
		return
	}
	for _, u := range s.against.row(v) {
		if s.depths[u] == s.depths[v]-1 {
			s.tree[v] = u
			return
		}
	}
}

func (s *search) gatherParents(_ *worker, lo, hi int) {
	s.b.kernels.Gather(s.spec.Parents[lo:hi], s.tree, s.l.layout.Rows.Order.ToNew()[lo:hi])
}
