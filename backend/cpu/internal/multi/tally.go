package multi

import (
	"math/bits"

	"github.com/boolblas/boolblas/backend"
)

// tallyBytes is the most memory for each vertex that a tally takes.
const tallyBytes = 32

// tally holds one worker's sums by target.
type tally struct {
	totals []total
	// harmonic is nil if it is not wanted. It has an element for each vertex, or
	// for each of a fold's slots.
	harmonic []backend.Harmonic
	slots    []uint32
}

type total struct {
	reached, eccentricity uint32
	farness               uint64
}

func newTally(n int, harmonic bool, slots []uint32) *tally {
	t := &tally{totals: make([]total, n), slots: slots}
	if harmonic {
		t.harmonic = make([]backend.Harmonic, t.slot(uint32(n)))
	}
	return t
}

func (t *tally) slot(v uint32) uint32 {
	if t.slots == nil {
		return v
	}
	return t.slots[v]
}

// record adds counts[k] sources at distance d from found[k].
func (t *tally) record(found, counts []uint32, d uint32) {
	totals, counts := t.totals, counts[:len(found)]
	for k, v := range found {
		sum, count := &totals[v], counts[k]
		sum.reached += count
		sum.farness += uint64(count) * uint64(d)
		sum.eccentricity = max(sum.eccentricity, min(count, 1)*d)
	}
	if t.harmonic == nil {
		return
	}
	var inverse [maxHeight + 1]backend.Harmonic
	for depth := range inverse {
		inverse[depth] = backend.Reciprocal(d + uint32(depth))
	}
	for k, v := range found {
		sums := t.harmonic[t.slot(v):t.slot(v+1)]
		for depth := range sums {
			sums[depth] = sums[depth].Add(inverse[depth].Times(uint64(counts[k])))
		}
	}
}

// merge adds vertices lo to hi of other.
func (t *tally) merge(other *tally, lo, hi int) {
	for v := lo; v < hi; v++ {
		a, b := t.totals[v], other.totals[v]
		t.totals[v] = total{a.reached + b.reached, max(a.eccentricity, b.eccentricity), a.farness + b.farness}
	}
	if t.harmonic != nil {
		for k := t.slot(uint32(lo)); k < t.slot(uint32(hi)); k++ {
			t.harmonic[k] = t.harmonic[k].Add(other.harmonic[k])
		}
	}
}

// addTo adds the sums of a vertex that lies depth below v to element i of sums.
func (t *tally) addTo(sums backend.Sums, i int, v, depth uint32) {
	sum := t.totals[v]
	if sum.reached == 0 {
		return
	}
	sum.farness += uint64(depth) * uint64(sum.reached)
	sum.eccentricity += depth
	var harmonic backend.Harmonic
	if t.harmonic != nil {
		harmonic = t.harmonic[t.slot(v)+depth]
	}
	sum.addTo(sums, i, harmonic)
}

func (t total) addTo(sums backend.Sums, i int, harmonic backend.Harmonic) {
	if sums.Reached != nil {
		sums.Reached[i] += t.reached
	}
	if sums.Farness != nil {
		sums.Farness[i] += t.farness
	}
	if sums.Harmonic != nil {
		sums.Harmonic[i] = sums.Harmonic[i].Add(harmonic)
	}
	if sums.Eccentricity != nil {
		sums.Eccentricity[i] = max(sums.Eccentricity[i], t.eccentricity)
	}
}

// sumSink turns what a batch finds into sums.
type sumSink struct {
	*kernels
	level uint32
	// byTarget may be nil. weights[j] counts the sources that lie j before each
	// lane's seed, in bit planes.
	byTarget *tally
	weights  [maxHeight + 1][]line
	// If bySource is wanted, lane k is its element positions[k].
	bySource  backend.Sums
	positions []uint32
	threads   []sumSpace
}

type sumSpace struct {
	counts     [chunk]uint32
	laneBytes  [8]line
	laneCounts [width]uint32
}

// setWeights gives each lane the sources of its seed's class, or one source if
// there are no classes.
func (s *sumSink) setWeights(seeds []uint32, classes []profile) {
	if classes == nil {
		s.weights[0] = append(s.weights[0][:0], allLanes)
		return
	}
	for depth := range s.weights {
		var used uint32
		for _, v := range seeds {
			used |= classes[v][depth]
		}
		s.weights[depth] = append(s.weights[depth][:0], make([]line, bits.Len32(used))...)
		planes := s.weights[depth]
		for lane, v := range seeds {
			for w := classes[v][depth]; w != 0; w &= w - 1 {
				setLane(&planes[len(planes)-1-bits.TrailingZeros32(w)], lane)
			}
		}
	}
}

func (s *sumSink) begin(level uint32, _ *line) error {
	s.flush()
	s.level = level
	return nil
}

func (s *sumSink) take(thread int, found []uint32, fresh []line) {
	space := &s.threads[thread]
	if s.byTarget != nil {
		for depth, planes := range s.weights {
			if len(planes) > 0 {
				s.weigh(fresh, planes, space.counts[:])
				s.byTarget.record(found, space.counts[:], s.level+uint32(depth))
			}
		}
	}
	if s.positions == nil {
		return
	}
	s.countLanes(fresh, &space.laneBytes)
	for b := range space.laneBytes {
		for w, bytes := range &space.laneBytes[b] {
			for lane := 64*w + b; bytes != 0; lane, bytes = lane+8, bytes>>8 {
				space.laneCounts[lane] += uint32(uint8(bytes))
			}
		}
	}
}

// flush moves the last level's counts into bySource.
func (s *sumSink) flush() {
	for t := range s.threads {
		counts := s.threads[t].laneCounts[:len(s.positions)]
		for lane, count := range counts {
			if count > 0 {
				s.bySource.Add(int(s.positions[lane]), s.level, count)
			}
		}
		clear(counts)
	}
}
