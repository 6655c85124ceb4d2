package multi

import (
	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/distsum"
	"github.com/boolblas/boolblas/internal/reuse"
)

// maxOffset is the most arcs that a weighted source lies before its seed, or a target
// beyond its vertex. Package backend fixes it.
const maxOffset = 3

// The sizes of the elements of targetSums.
const totalBytes, harmonicBytes, nearLimitBytes = 16, 16, 4 * maxOffset

// targetSums holds one worker's sums by target.
//
// In a folded graph, a vertex has a slot for itself and one for each distance at which
// targets hang beyond it: see [backend.WeightedSearches]. Most sums of those slots follow
// from the vertex's own, so only the others are kept.
type targetSums struct {
	totals []total
	// harmonic has an element for each slot, or none if it is not wanted.
	harmonic []backend.Harmonic
	// slots is nil if each vertex has only its own.
	slots []uint32
	// Under a depth limit, the longest distances count for some slots and not for others.
	// They stay out of the sums above: nearLimit[v][k] counts those of maxDepth-k.
	nearLimit [][maxOffset]uint32
	maxDepth  uint32
	// plain tells that there are no weights or slots, and only reached and farness are wanted.
	plain bool
}

// total is a distsum.Total without the harmonic sum, which makes it half the size.
type total struct {
	reached, eccentricity uint32
	farness               uint64
}

// targetSumsLengths returns the lengths of the arrays for a graph of n vertices.
func targetSumsLengths(n int, s *backend.WeightedSearches) (totals, harmonic, nearLimit int) {
	if !s.ByTarget.Wanted() {
		return 0, 0, 0
	}
	if s.Slots != nil && s.MaxDepth != backend.NoLimit {
		nearLimit = n
	}
	return n, len(s.ByTarget.Harmonic), nearLimit
}

func targetSumsBytes(n int, s *backend.WeightedSearches) float64 {
	totals, harmonic, nearLimit := targetSumsLengths(n, s)
	return totalBytes*float64(totals) + harmonicBytes*float64(harmonic) + nearLimitBytes*float64(nearLimit)
}

// takeTargetSums returns empty sums for s.
func (g *graph) takeTargetSums(s *backend.WeightedSearches) *targetSums {
	t := g.targetSums.Get()
	if t == nil {
		t = new(targetSums)
	}
	totals, harmonic, nearLimit := targetSumsLengths(g.n, s)
	t.totals = reuse.Zeroed(t.totals, totals)
	t.harmonic = reuse.Zeroed(t.harmonic, harmonic)
	t.nearLimit = reuse.Zeroed(t.nearLimit, nearLimit)
	t.slots, t.maxDepth = s.Slots, uint32(s.MaxDepth)
	t.plain = s.Weights == nil && s.Slots == nil && harmonic == 0 && s.ByTarget.Eccentricity == nil
	return t
}

// firstSlot returns v's own slot.
func (t *targetSums) firstSlot(v uint32) uint32 {
	if t.slots == nil {
		return v
	}
	return t.slots[v]
}

// record adds counts[k] sources at distance d from found[k].
func (t *targetSums) record(found, counts []uint32, d uint32) {
	counts = counts[:len(found)]
	switch {
	case d > t.maxDepth:
	case len(t.nearLimit) > 0 && t.maxDepth-d < maxOffset:
		for k, v := range found {
			t.nearLimit[v][t.maxDepth-d] += counts[k]
		}
	default:
		totals := t.totals
		for k, v := range found {
			sum, count := &totals[v], counts[k]
			sum.reached += count
			sum.farness += uint64(count) * uint64(d)
			sum.eccentricity = max(sum.eccentricity, min(count, 1)*d)
		}
		if len(t.harmonic) > 0 {
			t.recordHarmonic(found, counts, d)
		}
	}
}

// recordTallies adds what a band has summed for each of the vertices.
func (t *targetSums) recordTallies(vertices []uint32, tallies []uint64) {
	for k, v := range vertices {
		t.totals[v].reached += uint32(tallies[k] % (1 << tallyCountBits))
		t.totals[v].farness += tallies[k] >> tallyCountBits
	}
}

func (t *targetSums) recordHarmonic(found, counts []uint32, d uint32) {
	var reciprocals [maxOffset + 1]backend.Harmonic
	for beyond := range reciprocals {
		reciprocals[beyond] = backend.Reciprocal(d + uint32(beyond))
	}
	for k, v := range found {
		sums := t.harmonic[t.firstSlot(v):t.firstSlot(v+1)]
		for beyond := range sums {
			sums[beyond] = sums[beyond].Add(reciprocals[beyond].Times(uint64(counts[k])))
		}
	}
}

// addTo adds the sums of a target that lies some arcs beyond v.
func (t *targetSums) addTo(sum *distsum.Total, v, beyond uint32) {
	harmonic := len(t.harmonic) > 0
	if own := t.totals[v]; own.reached > 0 {
		shifted := distsum.Total{
			Reached: own.reached, Eccentricity: own.eccentricity + beyond,
			Farness: own.farness + uint64(beyond)*uint64(own.reached),
		}
		if harmonic {
			shifted.Harmonic = t.harmonic[t.firstSlot(v)+beyond]
		}
		sum.Merge(shifted)
	}
	if len(t.nearLimit) == 0 {
		return
	}
	for k := beyond; k < maxOffset; k++ {
		if count := t.nearLimit[v][k]; count > 0 {
			sum.Merge(distsum.Of(t.maxDepth-k+beyond, count, harmonic))
		}
	}
}
