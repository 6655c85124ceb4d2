package cpu

import (
	"math/bits"

	"github.com/boolblas/boolblas/backend"
)

// plan is the direction of one step, and the estimate that it needs.
type plan struct {
	pull  bool
	edges float64 // of the frontier, for a push
	cost  float64 // in nanoseconds, for a pull
}

// plan chooses the direction for a frontier of count vertices, which is s.list,
// or s.bitmap if that is nil. A vertex that pulls would stop at a bit of hits.
//
// Bounds that cost nothing come first, so that the thousands of small levels of a
// road network are decided at once. Only a close call is priced by sampling.
func (s *stepper) plan(forced backend.Direction, count int, hits []uint64) plan {
	c, along := &s.b.costs, s.along
	if forced == backend.Pull {
		s.missColumns()
		return plan{pull: true, cost: s.leastPull()}
	}
	leastPull := s.leastPull()
	mostPush := c.push(count, float64(count)*float64(along.maxDegree))
	if mostPush <= leastPull && along.maxDegree <= 64 { // with no hubs, the mean is a fair guess
		return plan{edges: float64(count) * along.meanDegree()}
	}

	const unknown = -1
	pull := float64(unknown)
	leastPush := c.push(count, 0)
	if forced == backend.Auto && s.hasTranspose() && leastPush > leastPull {
		pull = s.samplePull(hits)
		if pull < leastPush {
			return plan{pull: true, cost: pull}
		}
	}
	edges := s.frontierEdges()
	push := c.push(count, edges)
	if s.parents != nil {
		push *= parentsFactor
	}
	if forced == backend.Push || push <= leastPull {
		return plan{edges: edges}
	}
	if !s.hasTranspose() && !s.missTranspose(edges) {
		return plan{edges: edges}
	}
	if pull == unknown {
		pull = s.samplePull(hits)
	}
	return plan{pull: pull < push, edges: edges, cost: pull}
}

// leastPull returns the time of a pull in which each vertex hits at once.
func (s *stepper) leastPull() float64 {
	c := &s.b.costs
	return c.pullWord*float64(len(s.dense)) + c.pullProbe*float64(s.pullers())
}

// pullers returns a lower bound on the number of vertices that a pull visits. It
// is a guess until the transpose is built.
func (s *stepper) pullers() int {
	empty := s.along.emptyRows
	if s.against.hasRows.Load() {
		empty = s.against.emptyRows
	}
	return max(s.mask.count-empty, 0)
}

// frontierEdges estimates the number of edges that leave the frontier.
func (s *stepper) frontierEdges() float64 {
	if s.list != nil {
		offsets := s.along.offsets
		stride := max(len(s.list)/frontierSamples, 1)
		var edges int64
		for k := stride / 2; k < len(s.list); k += stride {
			v := s.list[k]
			edges += offsets[v+1] - offsets[v]
		}
		return float64(edges) * float64(stride)
	}
	weights := s.along.wordDegree
	return float64(s.b.kernels.Weigh(s.bitmap[:len(weights)], weights)) / degreeUnit
}

// samplePull prices a pull by doing it for one vertex in each of a few words. How
// soon a vertex hits depends on hubs and on the order, which edge counts do not show.
func (s *stepper) samplePull(hits []uint64) float64 {
	s.missColumns()
	c, a, words := &s.b.costs, s.against, len(s.dense)
	stride := max(words/pullSamples, 1)
	columns := len(a.columns.get())
	var cost float64
	for w := stride / 2; w < words; w += stride {
		open := a.nonEmpty[w] & s.mask.word(w)
		if open == 0 {
			continue
		}
		// Rotating by w picks a different place in each word.
		bit := (bits.TrailingZeros64(bits.RotateLeft64(open, -w)) + w) % 64
		tested := testsUntilHit(a.row(uint32(64*w+bit)), hits)
		each := c.pullProbe * float64(min(tested, columns))
		if tested > columns {
			each += c.pullRow + c.pullEdge*float64(tested)
		}
		cost += each * float64(bits.OnesCount64(open))
	}
	return cost*float64(stride) + c.pullWord*float64(words)
}

// testsUntilHit returns how many neighbours a pull tests. If none of the first few
// is in hits, it takes it that none is.
func testsUntilHit(row []uint32, hits []uint64) int {
	for k, u := range row[:min(len(row), longestSample)] {
		if hits[u/64]>>(u%64)&1 != 0 {
			return k + 1
		}
	}
	return len(row)
}
