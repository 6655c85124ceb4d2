package cpu

import (
	"math/bits"

	"github.com/boolblas/boolblas/backend"
)

// costs are rough times in nanoseconds, from profiles. Only their ratios matter.
type costs struct {
	pushVertex, pushEdge float64
	pullWord, pullProbe  float64
	pullRow, pullEdge    float64
	// tileVertex is a push from one vertex on tiles, which are built where halos
	// hold at most haloPerEdge vertices for each edge.
	tileVertex, haloPerEdge float64
	// share is the least work that is spread over threads.
	share float64
	// contention is how many times more it takes for threads that claim together.
	contention float64
	// lazyEdgesPerWord is where a bitmap for each thread beats atomics.
	lazyEdgesPerWord float64
	// probeFill is the vertices in a word from which Probe beats Scan. It is at
	// least 1.
	probeFill int
}

var measuredCosts = costs{
	pushVertex: 3, pushEdge: 1.2,
	pullWord: 2, pullProbe: 0.5,
	pullRow: 8, pullEdge: 0.5,
	tileVertex: 3, haloPerEdge: 0.25,
	share: 4000, contention: 20, lazyEdgesPerWord: 3, probeFill: 4,
}

func (c *costs) push(vertices int, edges float64) float64 {
	return c.pushVertex*float64(vertices) + c.pushEdge*edges
}

// plan is the direction of one step, and the estimate that it needs.
type plan struct {
	pull  bool
	edges float64 // of the frontier, for a push
	cost  float64 // for a pull
}

// plan compares the two directions for a frontier of count vertices: s.list, or
// s.bitmap if that is nil. A vertex that pulls would hit the bits of hits. Cheap
// bounds come first, so that the thousands of small levels of a road network
// cost nothing to decide.
func (s *stepper) plan(forced backend.Direction, count int, hits []uint64) plan {
	c, along := &s.b.costs, s.along
	floor := c.pullWord * float64(len(s.dense))
	mayPull := forced == backend.Pull || forced == backend.Auto && s.l.mayPull(s.against)
	if mayPull {
		floor += c.pullProbe * float64(max(s.mask.count-s.against.ready().emptyRows, 0))
	}
	if forced == backend.Pull {
		return plan{pull: true, cost: floor}
	}
	if most := c.push(count, float64(count)*float64(along.maxDegree)); most <= floor && along.maxDegree <= 64 {
		return plan{edges: float64(count) * along.meanDegree()}
	}

	pull := -1.0
	if least := c.push(count, 0); mayPull && least > floor {
		if pull = s.samplePull(hits); pull < least {
			return plan{pull: true, cost: pull}
		}
	}
	edges := s.frontierEdges()
	push := c.push(count, edges)
	if s.parents != nil { // such a push cannot be lazy
		push *= 2
	}
	if !mayPull || push <= floor {
		return plan{edges: edges}
	}
	if pull < 0 {
		pull = s.samplePull(hits)
	}
	return plan{pull: pull < push, edges: edges, cost: pull}
}

// mayPull is false where a pull needs a transpose that would not be repaid.
func (l *loaded) mayPull(against *adjacency) bool { return against == l.forward || l.repaysLayouts() }

func (s *stepper) frontierEdges() float64 {
	if s.list != nil {
		const samples = 1024 // each is a cache miss, on one thread
		offsets, edges, stride := s.along.offsets, int64(0), max(len(s.list)/samples, 1)
		for k := stride / 2; k < len(s.list); k += stride {
			edges += offsets[s.list[k]+1] - offsets[s.list[k]]
		}
		return float64(edges) * float64(stride)
	}
	var edges float64
	for w, degree := range s.along.wordDegree {
		edges += float64(float32(bits.OnesCount64(s.bitmap[w])) * degree)
	}
	return edges
}

// samplePull estimates a pull by doing it for a few vertices. How soon they hit
// depends on hubs and on the order in ways that edge counts do not show.
func (s *stepper) samplePull(hits []uint64) float64 {
	const samples, longestScan = 48, 48
	c, a, words := &s.b.costs, s.against, len(s.dense)
	stride, columns := max(words/samples, 1), a.maxColumns()
	var cost float64
	for w := stride / 2; w < words; w += stride {
		todo := a.nonEmpty[w] & s.mask.word(w)
		if todo == 0 {
			continue
		}
		row := a.row(uint32(64*w + (bits.TrailingZeros64(bits.RotateLeft64(todo, -w))+w)%64))
		tested := len(row)
		for k, u := range row[:min(len(row), longestScan)] {
			if hits[u/64]>>(u%64)&1 != 0 {
				tested = k + 1
				break
			}
		}
		each := c.pullProbe * float64(min(tested, columns))
		if tested > columns {
			each += c.pullRow + c.pullEdge*float64(tested)
		}
		cost += each * float64(bits.OnesCount64(todo))
	}
	return cost*float64(stride) + c.pullWord*float64(words)
}
