package cpu

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/kernel"
)

// writeSinks turns what the search found into the user's numbering. If that is
// little, the outputs are filled and the queue is scattered over them. Otherwise
// each element is gathered, which writes the outputs once and in order.
func (s *search) writeSinks(summary backend.Summary) {
	if s.ctx.Err() != nil {
		return
	}
	s.dropBlocked()
	n := s.l.stored.Rows()
	if s.sinks.Levels != nil {
		s.writeLevels(n)
	}
	if s.orphans {
		s.against.ready()
		s.spread((*search).findParents, 0, n, rowCost)
	}
	switch {
	case s.sinks.Parents == nil:
	case summary.Reached < n/8 && !s.anyDense:
		s.spread((*search).fillParents, 0, n, fillCost)
		s.spread((*search).scatterParents, 0, len(s.reached), scatterCost)
	default:
		s.spread((*search).finishTree, 0, n, gatherCost)
		s.spread((*search).gatherParents, 0, n, gatherCost)
	}
	if visited, ok := s.sinks.Visited.(*bitVector); ok {
		if visited.clear(); s.anyDense {
			copy(visited.bitmap, s.visited)
			visited.recounted(summary.Reached)
		} else {
			visited.assign(s.reached)
		}
	}
}

// dropBlocked leaves in s.visited only what was reached.
func (s *search) dropBlocked() {
	if blocked, ok := s.sinks.Blocked.(*bitVector); ok {
		for w, word := range blocked.bitmap {
			s.visited[w] &^= word
		}
		kernel.Mark(s.reached[:s.ends[0]], s.visited)
	}
}

// Nanoseconds for each element of a pass.
const (
	fillCost    = 0.05
	gatherCost  = 0.4
	scatterCost = 1
	rowCost     = 5
)

// spread runs a pass over [lo, hi), in ranges that start at lo plus whole words.
func (s *search) spread(pass func(s *search, lo, hi int), lo, hi int, cost float64) {
	if !s.worthSharing(cost * float64(hi-lo)) {
		pass(s, lo, hi)
		return
	}
	s.pass = sinkPass{s, pass, lo, hi, min(64*wordsFor((hi-lo)/(4*s.threads)+1), 1<<16)}
	s.b.crew.run(&s.pass, (hi-lo+s.pass.grain-1)/s.pass.grain)
}

type sinkPass struct {
	s             *search
	write         func(s *search, lo, hi int)
	lo, hi, grain int
}

func (p *sinkPass) do(_, task int) {
	lo := p.lo + task*p.grain
	p.write(p.s, lo, min(lo+p.grain, p.hi))
}

func (s *search) writeLevels(n int) {
	painted := int(s.ends[min(len(s.ends)-1, maxPainted)])
	if s.painted || painted >= n/8 {
		s.startPainting()
		s.spread((*search).paintQueue, 0, painted, scatterCost)
		s.spread((*search).gatherLevels, 0, n, gatherCost)
	} else {
		painted = 0
		s.spread((*search).fillLevels, 0, n, fillCost)
	}
	s.spread((*search).scatterLevels, painted, len(s.reached), scatterCost)
}

// runs yields each level's part of a range of the queue.
func (s *search) runs(lo, hi int) iter.Seq2[int, []uint32] {
	return func(yield func(int, []uint32) bool) {
		level, _ := slices.BinarySearch(s.ends, uint32(lo+1))
		for start := lo; start < hi; level++ {
			end := min(int(s.ends[level]), hi)
			if !yield(level, s.reached[start:end]) {
				return
			}
			start = end
		}
	}
}

func (s *search) fillDepths(lo, hi int) { fill(s.depths[lo:hi], int16(backend.Unreached)) }

func (s *search) paintQueue(lo, hi int) {
	depths := s.depths
	for level, run := range s.runs(lo, hi) {
		for _, v := range run {
			depths[v] = int16(level)
		}
	}
}

func (s *search) gatherLevels(lo, hi int) {
	if toNew := s.l.layout.Rows.Order.ToNew(); toNew != nil {
		s.b.kernels.Widen(s.sinks.Levels[lo:hi], s.depths, toNew[lo:hi])
	} else {
		s.b.kernels.Widen(s.sinks.Levels[lo:hi], s.depths[lo:], nil)
	}
}

func (s *search) fillLevels(lo, hi int) { fill(s.sinks.Levels[lo:hi], backend.Unreached) }

func (s *search) scatterLevels(lo, hi int) {
	levels, order := s.sinks.Levels, s.l.layout.Rows.Order
	for level, run := range s.runs(lo, hi) {
		for _, v := range run {
			levels[order.Old(v)] = int32(level)
		}
	}
}

func (s *search) fillParents(lo, hi int) { fill(s.sinks.Parents[lo:hi], backend.NoVertex) }

func (s *search) scatterParents(lo, hi int) {
	order := s.l.layout.Rows.Order
	for _, v := range s.reached[lo:hi] {
		s.sinks.Parents[order.Old(v)] = order.Old(s.tree[v])
	}
}

// finishTree gives each parent the user's number, and the unreached none.
func (s *search) finishTree(lo, hi int) {
	reached, tree := s.visited[lo/64:wordsFor(hi)], s.tree[lo:]
	if toOld := s.l.layout.Rows.Order.ToOld(); toOld != nil {
		s.b.kernels.Translate(reached, tree, toOld)
		return
	}
	for w, word := range reached {
		for rest := ^word; rest != 0; rest &= rest - 1 {
			tree[64*w+bits.TrailingZeros64(rest)] = backend.NoVertex
		}
	}
}

func (s *search) gatherParents(lo, hi int) {
	parents, tree, toNew := s.sinks.Parents[lo:hi], s.tree, s.l.layout.Rows.Order.ToNew()
	if toNew == nil {
		copy(parents, tree[lo:])
		return
	}
	for i, v := range toNew[lo:hi] {
		parents[i] = tree[v]
	}
}
