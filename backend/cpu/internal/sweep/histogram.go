package sweep

import (
	"math"
	"unsafe"
)

// A class whose lane holds distance x adds to a place the sum of f(x + offset) over
// its sources. For farness, f is the identity, and the sum of the offsets is enough.
// For any other f, the class needs the histogram of its offsets.
//
// What it adds then depends on x alone, and many places of a cell have the same x.
// So a flush keeps its rows, and later goes through them lane by lane. It convolves
// the lane's histogram with f, once for each x that occurs, and looks each place up
// in the result.

// measure is such an f. Its values are pairs, whose halves are summed separately.
type measure struct {
	values [][2]uint32 // by distance; zero beyond the depth limit
	// add adds a sum of values to the sums of a place.
	add func(place uint32, sum [2]uint64)
}

// makeMeasures lists the sums of this run that need histograms.
func (r *run) makeMeasures() {
	if r.limited {
		r.measures = append(r.measures, measure{
			values: r.tabulate(func(d uint32) [2]uint32 { return [2]uint32{1, d} }),
			add: func(place uint32, sum [2]uint64) {
				r.sums.Reached[place] += uint32(sum[0])
				r.sums.Farness[place] += sum[1]
			},
		})
	}
	if r.sums.Harmonic != nil {
		r.measures = append(r.measures, measure{
			values: r.tabulate(func(d uint32) [2]uint32 {
				quotient := r.quotients.table[d+1]
				return [2]uint32{uint32(quotient), uint32(quotient >> 32)}
			}),
			add: func(place uint32, sum [2]uint64) {
				r.sums.Harmonic[place] = r.sums.Harmonic[place].Add(fromHalves(sum[0], sum[1]))
			},
		})
	}
}

// tabulate returns the values of f, with room for any lane's distance plus any offset.
func (r *run) tabulate(f func(d uint32) [2]uint32) [][2]uint32 {
	values := make([][2]uint32, 2*r.limit+convolveGroup)
	for d := uint32(1); d <= r.limit; d++ {
		values[d] = f(d)
	}
	return values
}

// bin counts the sources of a class that have one offset.
type bin = struct{ class, offset, count uint16 }

// addBins adds a histogram to that of a class, with each offset increased by shift.
// It leaves out the sources that have reached the limit before they enter the cell.
func (t *classTable[T]) addBins(class uint16, bins []bin, shift, limit uint16) {
	for _, b := range bins {
		if b.offset+shift >= limit {
			return
		}
		t.bins = append(t.bins, bin{class, b.offset + shift, b.count})
	}
}

// histograms holds those of a layer's classes.
type histograms struct {
	bins   []bin   // sorted by class, and then by offset
	starts []int32 // of each class's bins, and then the end
}

// singleSources returns the histograms of a batch: each lane has one source, at offset 0.
func singleSources(lanes int) (h histograms) {
	bins := make([]bin, lanes)
	for lane := range bins {
		bins[lane] = bin{class: uint16(lane), count: 1}
	}
	h.set(bins, lanes)
	return h
}

func (h *histograms) of(lane int) []bin { return h.bins[h.starts[lane]:h.starts[lane+1]] }

// set takes sorted bins, and does not copy them.
func (h *histograms) set(bins []bin, classes int) {
	h.bins, h.starts = bins, resized(h.starts, classes+1)
	next := 0
	for class := range h.starts {
		for next < len(bins) && int(bins[next].class) < class {
			next++
		}
		h.starts[class] = int32(next)
	}
}

// setLimits gives each lane the greatest distance at which one of its sources is
// still within limit.
func (l *layer[T]) setLimits(limit uint32) {
	limits := l.row(limitRow)
	for lane := range l.classes {
		limits[lane] = T(limit)
		if bins := l.histograms.of(lane); len(bins) > 0 {
			limits[lane] -= T(bins[0].offset)
		}
	}
}

// histogramScratch is the memory that a worker needs to sort and sum histograms.
type histogramScratch[T lane] struct {
	byOffset                  []bin
	offsetStarts, classStarts []int32

	rows       []uint32    // the byte offsets of the kept rows
	transposed []T         // the kept rows, lane by lane
	byDistance [][2]uint64 // what one lane adds at each distance
	byRow      [][2]uint64 // what all lanes add to each kept row's place
}

// histogramBytes bounds the memory that histograms add to one worker, without the
// kept rows themselves.
func (r *run) histogramBytes() int64 {
	const binBytes = 3 * maxBins / 2 * int64(unsafe.Sizeof(bin{})) // append leaves spare room
	const distanceBytes = 2 * (16 + 4)                             // byDistance and offsetStarts
	return int64(len(r.down.cells)+1)*binBytes + 2*keptRows*int64(r.rowBytes) + distanceBytes*int64(r.limit)
}

// merge sorts bins by class and offset, in place, and merges those that agree in both.
// It is a radix sort in two passes.
func (s *histogramScratch[T]) merge(bins []bin, classes int) []bin {
	if len(bins) == 0 {
		return bins
	}
	least, greatest := uint16(math.MaxUint16), uint16(0)
	for _, b := range bins {
		least, greatest = min(least, b.offset), max(greatest, b.offset)
	}
	s.offsetStarts = filled(s.offsetStarts, int(greatest-least)+1, 0)
	s.classStarts = filled(s.classStarts, classes, 0)
	s.byOffset = resized(s.byOffset, len(bins))
	offsetStarts, classStarts, byOffset := s.offsetStarts, s.classStarts, s.byOffset
	for _, b := range bins {
		offsetStarts[b.offset-least]++
		classStarts[b.class]++
	}
	countsToStarts(offsetStarts)
	countsToStarts(classStarts)
	for _, b := range bins {
		byOffset[offsetStarts[b.offset-least]] = b
		offsetStarts[b.offset-least]++
	}
	for _, b := range byOffset {
		bins[classStarts[b.class]] = b
		classStarts[b.class]++
	}
	return addUpRepeats(bins)
}

func countsToStarts(counts []int32) {
	var start int32
	for k, count := range counts {
		counts[k] = start
		start += count
	}
}

// addUpRepeats merges each run of bins that have the same class and offset.
func addUpRepeats(bins []bin) []bin {
	last, sum := 0, bins[0]
	for _, b := range bins[1:] {
		// This is written to compile without branches, which could not be predicted.
		advance := 1
		if (b.class^sum.class)|(b.offset^sum.offset) == 0 {
			advance = 0
		}
		b.count += sum.count & uint16(advance-1)
		last += advance
		bins[last], sum = b, b
	}
	return bins[:last+1]
}

// keepRow copies the row of a place to where it can wait for sumKeptRows.
func (w *worker[T]) keepRow(l *layer[T], place uint32, row []T) {
	copy(l.row(uint32(w.down.rows+len(l.kept))), row)
	l.kept = append(l.kept, place)
	if len(l.kept) == keptRows {
		w.sumKeptRows(l)
	}
}

// sumKeptRows adds each measure of the kept rows of l to their places.
func (w *worker[T]) sumKeptRows(l *layer[T]) {
	if len(l.kept) == 0 {
		return
	}
	s := &w.histograms
	// makeKeys transposes the rows as if they were gates. It also finds the range of
	// each lane, and subtracts its start.
	width := roundUp(len(l.kept), keyGroup)
	s.rows = filled(s.rows, width, unreachedRow)
	for k := range l.kept {
		s.rows[k] = uint32(w.down.rows+k) * w.rowBytes
	}
	s.transposed = resized(s.transposed, w.lanes*width)
	w.kernels.makeKeys(s.transposed, l.rows, s.rows)
	nearest, farthest := l.row(nearestRow), l.row(farthestRow)
	for _, m := range w.measures {
		s.byRow = filled(s.byRow, len(l.kept), [2]uint64{})
		for lane := range l.classes {
			bins := l.histograms.of(lane)
			if nearest[lane] == unreached[T]() || len(bins) == 0 {
				continue
			}
			distances := roundUp(int(farthest[lane]-nearest[lane])+1, convolveGroup)
			s.byDistance = resized(s.byDistance, 1+distances)
			w.kernels.convolve(s.byDistance[1:], m.values[nearest[lane]:], bins)
			lookUp(s.byRow, s.transposed[lane*width:], s.byDistance)
		}
		w.addKeptSums(m, l.kept, s.byRow)
	}
	l.kept = l.kept[:0]
}

// lookUp adds to each sum the element of table for its distance plus 1. An unreached
// lane wraps round to element 0, which is never written.
func lookUp[T lane](sums [][2]uint64, distances []T, table [][2]uint64) {
	for k, x := range distances[:len(sums)] {
		value := &table[x+1]
		sums[k][0] += value[0]
		sums[k][1] += value[1]
	}
}

// addKeptSums adds the sums of a measure to their places, which are rising.
func (r *run) addKeptSums(m measure, places []uint32, sums [][2]uint64) {
	for k := 0; k < len(places); {
		block := places[k] / blockPlaces
		r.locks[block].Lock()
		for ; k < len(places) && places[k]/blockPlaces == block; k++ {
			m.add(places[k], sums[k])
		}
		r.locks[block].Unlock()
	}
}
