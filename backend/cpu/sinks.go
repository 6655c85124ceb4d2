package cpu

import (
	"math/bits"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/kernel"
)

// writeSinks turns what the search found into the user's numbering. After a
// dense level, each output element is gathered; otherwise the outputs are
// filled and the queue is scattered over them.
func (s *search) writeSinks(summary backend.Summary) {
	if s.ctx.Err() != nil {
		return
	}
	s.dropBlocked()
	n := s.l.stored.Rows()
	if s.sinks.Levels != nil {
		s.writeLevels(n)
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
			visited.recounted(s.b.kernels, summary.Reached)
		} else {
			visited.insertAll(s.b.kernels, s.reached)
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
	var painted uint32
	if s.painted {
		for level, end := range s.ends[:min(len(s.ends), maxPainted+1)] {
			for _, v := range s.reached[painted:end] {
				s.depths[v] = int8(level)
			}
			painted = end
		}
		s.spread((*search).gatherLevels, 0, n, gatherCost)
	} else {
		s.spread((*search).fillLevels, 0, n, fillCost)
	}
	s.spread((*search).scatterLevels, int(painted), len(s.reached), scatterCost)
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
	levels, toOld := s.sinks.Levels, s.l.layout.Rows.Order.ToOld()
	level, _ := slices.BinarySearch(s.ends, uint32(lo+1))
	for ; lo < hi; level++ {
		end := min(int(s.ends[level]), hi)
		if toOld == nil {
			for _, v := range s.reached[lo:end] {
				levels[v] = int32(level)
			}
		} else {
			for _, v := range s.reached[lo:end] {
				levels[toOld[v]] = int32(level)
			}
		}
		lo = end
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
	toOld := s.l.layout.Rows.Order.ToOld()
	for w := lo / 64; w < wordsFor(hi); w++ {
		word, tree := s.visited[w], (*[64]uint32)(s.tree[64*w:])
		if word == 0 {
			*tree = noParents
			continue
		}
		for rest := ^word; rest != 0; rest &= rest - 1 {
			tree[bits.TrailingZeros64(rest)%64] = backend.NoVertex
		}
		for ; word != 0 && toOld != nil; word &= word - 1 {
			parent := &tree[bits.TrailingZeros64(word)%64]
			*parent = toOld[*parent]
		}
	}
}

var noParents = [64]uint32(slices.Repeat([]uint32{backend.NoVertex}, 64))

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
