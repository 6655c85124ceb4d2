package sweep

import "math"

// bin counts the sources of a class that have one offset. It packs the class, the offset
// and the count into 16 bits each, from the low end, so that one instruction moves all three.
type bin = uint64

const binBytes = 8

func newBin(class, offset, count uint16) bin { return bin(class) | bin(offset)<<16 | bin(count)<<32 }

func classOf(b bin) uint16  { return uint16(b) }
func offsetOf(b bin) uint16 { return uint16(b >> 16) }
func countOf(b bin) uint16  { return uint16(b >> 32) }

// histograms holds one histogram of offsets for each class. While classes wait at a
// cell, bins are only appended. A merge then groups them by class, and sets starts.
type histograms struct {
	bins   []bin
	starts []int32 // of each class's bins, and then the end
}

// singleSources returns the histograms of a batch: each lane has one source, at offset 0.
func singleSources(lanes int) histograms {
	h := histograms{make([]bin, lanes), make([]int32, lanes+1)}
	for lane := range lanes {
		h.bins[lane] = newBin(uint16(lane), 0, 1)
		h.starts[lane+1] = int32(lane + 1)
	}
	return h
}

// of returns the bins of a class, after a merge.
func (h *histograms) of(class int) []bin { return h.bins[h.starts[class]:h.starts[class+1]] }

// reserve makes room for more bins, but for no more than most in all. It grows faster
// than append, whose copying would be a twentieth of a run.
func (h *histograms) reserve(more, most int) {
	if need := len(h.bins) + more; need > cap(h.bins) {
		h.bins = append(make([]bin, 0, min(3*need, most)), h.bins...)
	}
}

// add gives a class more bins, with each offset increased by shift. Room must have
// been reserved. It leaves out the sources that reach the depth limit outside the cell.
func (h *histograms) add(class uint16, bins []bin, shift, limit uint16) {
	kept := len(h.bins)
	all := h.bins[:kept+len(bins)]
	change := newBin(class, shift, 0)
	for _, b := range bins {
		b = b&^math.MaxUint16 + change
		all[kept] = b
		kept += oneIf(offsetOf(b) < limit)
	}
	h.bins = all[:kept]
}

// oneIf compiles without a branch, for conditions that could not be predicted.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// setLimits gives each lane the greatest distance at which one of its sources is
// still within limit.
func (l *layer[T]) setLimits(limit uint32) {
	limits := l.row(limitRow)
	for lane := range l.classes {
		least := limit
		for _, b := range l.histograms.of(lane) {
			least = min(least, uint32(offsetOf(b)))
		}
		limits[lane] = T(limit - least)
	}
}

// histogramBytes bounds the memory that histograms add to one worker, without the
// kept rows themselves.
func (r *run) histogramBytes() int64 {
	const distanceBytes = 2*16 + 2 // in measureScratch and binMerger
	cellBytes := int64(r.maxBins)*binBytes + 4*(maxLanes+1)
	return int64(len(r.down.cells)+2)*cellBytes + 2*keptRows*int64(r.rowBytes) + distanceBytes*int64(r.limit)
}

// binMerger is the memory that a worker needs to merge bins.
type binMerger struct {
	grouped []bin
	ends    [maxLanes]int32 // of each class's bins in grouped
	counts  []uint16        // by offset; all zero between classes
}

// merge groups the bins of h by class, and leaves each class one bin for each offset.
func (m *binMerger) merge(h *histograms, classes int) {
	m.groupByClass(h.bins)
	h.starts = resized(h.starts, classes+1)
	kept, start := 0, int32(0)
	for class, end := range m.ends[:classes] {
		h.starts[class] = int32(kept)
		kept += addUpRepeats(h.bins[kept:], m.grouped[start:end], m.counts)
		start = end
	}
	h.starts[classes] = int32(kept)
	h.bins = h.bins[:kept]
}

// groupByClass is a counting sort into m.grouped.
func (m *binMerger) groupByClass(bins []bin) {
	m.grouped = resized(m.grouped, len(bins))
	grouped, next := m.grouped, &m.ends
	clear(next[:])
	for _, b := range bins {
		next[classOf(b)%maxLanes]++
	}
	var start int32
	for class, count := range next {
		next[class] = start
		start += count
	}
	for _, b := range bins {
		at := &next[classOf(b)%maxLanes]
		grouped[*at] = b
		*at++
	}
}

// addUpRepeats writes to merged one bin for each offset in bins, and returns their number.
func addUpRepeats(merged, bins []bin, counts []uint16) (kept int) {
	for _, b := range bins {
		count := &counts[offsetOf(b)]
		merged[kept] = b
		kept += oneIf(*count == 0)
		*count += countOf(b)
	}
	for i, b := range merged[:kept] {
		count := &counts[offsetOf(b)]
		merged[i] = b&math.MaxUint32 | newBin(0, 0, *count)
		*count = 0
	}
	return kept
}
