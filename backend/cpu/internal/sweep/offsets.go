package sweep

import (
	"math/bits"
	"slices"
	"unsafe"

	"github.com/boolblas/boolblas/backend"
)

// Farness needs only the sum of a class's offsets. A harmonic sum needs each of
// them, so a class then also counts its sources by offset. What it adds to a place
// depends on its lane's distance alone, and is worked out once for each distance.

const (
	// maxTallies is the most that wait in one cell. It is at least a row's lanes.
	maxTallies = 8192
	// keptDistances is how many distances have their sums kept.
	keptDistances = 1024
)

// tally counts the sources of a class that have one offset.
type tally struct{ class, offset, count uint16 }

// offsets holds the tallies of a layer's classes, each class's together.
type offsets struct {
	tallies []tally
	starts  []int32
	// sums[x*lanes+lane] is what the lane adds at distance x, or 0 if not yet known.
	sums []backend.Harmonic
}

func (o *offsets) of(lane int) []tally { return o.tallies[o.starts[lane]:o.starts[lane+1]] }

// offsetBytes bounds the memory that one worker needs for harmonic sums in classes.
func (s *side) offsetBytes(lanes int) int64 {
	const tallies = 2 * maxTallies * int64(unsafe.Sizeof(tally{})) // append may double
	return int64(len(s.cells)+s.layers+1)*tallies + int64(s.layers*lanes)*2*keptDistances*int64(unsafe.Sizeof(backend.Harmonic{}))
}

// loneSources gives each lane one source, at no offset.
func loneSources(lanes int) offsets {
	o := offsets{tallies: slices.Repeat([]tally{{count: 1}}, lanes), starts: make([]int32, lanes+1)}
	for lane := range o.starts {
		o.starts[lane] = int32(lane)
	}
	return o
}

// gather sorts the waiting tallies by class, and merges those with one offset.
// counts has an element for each offset, and is zero before and after.
func (o *offsets) gather(waiting []tally, classes int, counts []uint16) {
	o.starts, o.sums = append(o.starts[:0], make([]int32, classes+2)...), o.sums[:0]
	next := o.starts[1:]
	for _, t := range waiting {
		next[t.class+1]++
	}
	for class := range classes {
		next[class+1] += next[class]
	}
	o.tallies = append(o.tallies[:0], waiting...)
	for _, t := range waiting {
		o.tallies[next[t.class]] = t
		next[t.class]++
	}
	kept := o.tallies[:0]
	for class := range classes {
		group, first := o.of(class), len(kept)
		for _, t := range group {
			if counts[t.offset] == 0 {
				kept = append(kept, t)
			}
			counts[t.offset] += t.count
		}
		for k := first; k < len(kept); k++ {
			kept[k].count, counts[kept[k].offset] = counts[kept[k].offset], 0
		}
		o.starts[class] = int32(first)
	}
	o.tallies, o.starts[classes] = kept, int32(len(kept))
}

// sumClasses returns the sum of the quotients of all sources in a row of classes.
func sumClasses[T lane](o *offsets, row []T, q *quotients) (total backend.Harmonic) {
	for lane, x := range row {
		at := uint(x)*uint(len(row)) + uint(lane)
		if at < uint(len(o.sums)) && o.sums[at] != (backend.Harmonic{}) {
			total = total.Add(o.sums[at])
		} else if x != ^T(0) {
			total = total.Add(o.work(lane, int(x), len(row), q))
		}
	}
	return total
}

func (o *offsets) work(lane, x, lanes int, q *quotients) (sum backend.Harmonic) {
	table := q.table[x+1:]
	for _, t := range o.of(lane) {
		whole, fraction := bits.Mul64(table[t.offset], uint64(t.count))
		sum = sum.Add(backend.Harmonic{Whole: whole, Fraction: fraction})
	}
	if x < keptDistances {
		o.sums = append(o.sums, make([]backend.Harmonic, max(0, (x+1)*lanes-len(o.sums)))...)
		o.sums[x*lanes+lane] = sum
	}
	return sum
}
