package sweep

import "unsafe"

// bin counts the sources of a class that have one offset.
type bin = struct{ class, offset, count uint16 }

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
		h.bins[lane] = bin{class: uint16(lane), count: 1}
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
	for _, b := range bins {
		all[kept] = bin{class, b.offset + shift, b.count}
		kept += oneIf(b.offset+shift < limit)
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
			least = min(least, uint32(b.offset))
		}
		limits[lane] = T(limit - least)
	}
}

// histogramBytes bounds the memory that histograms add to one worker, without the
// kept rows themselves.
func (r *run) histogramBytes() int64 {
	const distanceBytes = 2*16 + 2 // in measureScratch and binMerger
	cellBytes := int64(r.maxBins)*int64(unsafe.Sizeof(bin{})) + 4*(maxLanes+1)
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
	for i := range bins {
		next[bins[i].class%maxLanes]++
	}
	var start int32
	for class, count := range next {
		next[class] = start
		start += count
	}
	for _, b := range bins {
		grouped[next[b.class%maxLanes]] = b
		next[b.class%maxLanes]++
	}
}

// addUpRepeats writes to merged one bin for each offset in bins, and returns their number.
func addUpRepeats(merged, bins []bin, counts []uint16) (kept int) {
	for _, b := range bins {
		merged[kept] = b
		kept += oneIf(counts[b.offset] == 0)
		counts[b.offset] += b.count
	}
	for i := range merged[:kept] {
		b := &merged[i]
		b.count = counts[b.offset]
		counts[b.offset] = 0
	}
	return kept
}
