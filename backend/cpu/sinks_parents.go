package cpu

import (
	"math/bits"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/kernel"
)

func (s *search) writeParents() {
	n := s.l.stored.Rows()
	switch {
	case s.lacksParents:
		s.against.ready()
		if s.spec.Levels == nil { // or else writeLevels has done it
			s.finishDepths()
		}
		s.runPass((*search).findParents, 0, n, parentCost)
		s.runPass((*search).scatterParents, s.paintable(), len(s.reached), scatterCost)
	case !s.anyDense && len(s.reached) < n/gatherShare:
		s.runPass((*search).fillParents, 0, n, fillCost)
		s.runPass((*search).scatterParents, 0, len(s.reached), scatterCost)
	default:
		s.runPass((*search).finishTree, 0, n, gatherCost)
		if s.l.layout.Rows.Order != nil {
			s.runPass((*search).gatherParents, 0, n, gatherCost)
		}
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
func (s *search) finishTree(_ *worker, lo, hi int) {
	toOld := s.l.layout.Rows.Order.ToOld()
	for ; lo < hi; lo += blockVertices { // a block stays in the cache from pass to pass
		end := lo + min(blockVertices, hi-lo)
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
func (s *search) findParents(_ *worker, lo, hi int) {
	tree := kernel.Tree{
		Depths: s.depths, Offsets: s.against.offsets, Indices: s.against.indices,
		Names: s.l.layout.Rows.Order.ToOld(),
	}
	s.b.kernels.FindParents(s.spec.Parents, &tree, lo, hi)
}

func (s *search) gatherParents(_ *worker, lo, hi int) {
	s.b.kernels.Gather(s.spec.Parents[lo:hi], s.tree, s.l.layout.Rows.Order.ToNew()[lo:hi])
}
