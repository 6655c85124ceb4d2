package sweep

import (
	"context"
	"math"
	"unsafe"
)

const (
	// maxClassSize is the most sources in a class, since the kernels multiply by their
	// number in 16 bits. Further sources with the same key start another class.
	maxClassSize = math.MaxInt16
	// slotBits sizes a hash table for twice the lanes of the longest row.
	slotBits = 10
)

// class is the sources that share a lane. The distance from one of them to a place is
// the lane's distance plus the source's own offset.
type class struct {
	offsets         uint32 // their sum
	count, farthest uint16 // the number of sources, and the greatest offset
}

// classTable holds the classes that wait at a cell, until they fill a row.
type classTable[T lane] struct {
	classes []class
	keys    []T                   // for each class, an element for each gate
	hashes  []T                   // of each class's key
	slots   [1 << slotBits]uint16 // a hash table of 1 plus a class's index, or 0
	sources int                   // in all classes

	histograms histograms // of the classes, if the run has measures
}

// classTableBytes bounds the memory of one worker's tables, without their bins.
func (d *direction) classTableBytes(rowBytes uint32) int64 {
	const otherRows = 5 // the classes take as much as four rows, and the hashes one
	cells := int64(len(d.cells))
	return (int64(d.gates)+otherRows*cells)*int64(rowBytes) + cells*int64(unsafe.Sizeof(classTable[uint16]{}))
}

// classify merges the classes of l into those that wait at cell k, which holds none of
// their sources. It flushes the cell when they no longer fit.
func (w *worker[T]) classify(ctx context.Context, l *layer[T], k int) {
	gates := w.down.cells[k].gates
	width := len(gates)
	if width == 0 { // no path leads in
		return
	}
	l.keys = resized(l.keys, w.lanes*width)
	w.kernels.makeKeys(l.keys, l.rows, gates)
	nearest, hashes := l.row(nearestRow), l.row(hashRow)
	t := w.tableWithRoom(ctx, k, l)
	withHistograms := len(w.measures) > 0
	for lane, from := range l.classes {
		offset := nearest[lane]
		if offset == unreached[T]() {
			continue
		}
		key, hash := l.keys[lane*width:][:width], hashes[lane]
		slot := t.find(key, hash)
		if *slot == 0 || t.classes[*slot-1].count+from.count > maxClassSize {
			if len(t.classes) == w.lanes {
				w.flush(ctx, k)
				slot = t.find(key, hash)
			}
			t.addClass(slot, key, hash)
		}
		t.classes[*slot-1].merge(from, uint16(offset))
		if withHistograms {
			t.histograms.add(*slot-1, l.histograms.of(lane), uint16(offset), uint16(w.limit))
		}
	}
	t.sources += l.sources
}

// tableWithRoom returns the table of cell k, with room for the sources and the bins of l.
func (w *worker[T]) tableWithRoom(ctx context.Context, k int, l *layer[T]) *classTable[T] {
	if w.waiting[k] == nil {
		w.waiting[k] = &classTable[T]{
			classes: make([]class, 0, w.lanes), hashes: make([]T, w.lanes),
			keys: make([]T, w.lanes*len(w.down.cells[k].gates)),
		}
	}
	t := w.waiting[k]
	// The kernels sum the distances of a row in 32 bits, which must not overflow.
	mustFlush := int64(t.sources+l.sources)*int64(w.limit+1) > math.MaxInt32
	room := w.maxBins - len(l.histograms.bins) // the bins that t may keep
	if !mustFlush && len(t.histograms.bins) > room {
		w.merger.merge(&t.histograms, len(t.classes))
		// Merging may free too little, or leave so many that it would soon be needed again.
		mustFlush = len(t.histograms.bins) > min(room, w.maxBins/2)
	}
	if mustFlush {
		w.flush(ctx, k)
	}
	t.histograms.reserve(len(l.histograms.bins), w.maxBins)
	return t
}

// merge adds the sources of another class, each with its offset increased by shift.
func (c *class) merge(from class, shift uint16) {
	c.offsets += from.offsets + uint32(from.count)*uint32(shift)
	c.count += from.count
	c.farthest = max(c.farthest, from.farthest+shift)
}

// find returns the slot of the class with that key, or the empty slot where it belongs.
func (t *classTable[T]) find(key []T, hash T) *uint16 {
	for at := uint32(hash) * goldenRatio >> (32 - slotBits); ; at++ {
		slot := &t.slots[at%uint32(len(t.slots))]
		if *slot == 0 {
			return slot
		}
		c := int(*slot) - 1
		if t.hashes[c] == hash && asString(t.keys[c*len(key):][:len(key)]) == asString(key) {
			return slot
		}
	}
}

// addClass starts a class with no sources, and makes slot lead to it.
func (t *classTable[T]) addClass(slot *uint16, key []T, hash T) {
	c := len(t.classes)
	copy(t.keys[c*len(key):], key)
	t.hashes[c] = hash
	t.classes = append(t.classes, class{})
	*slot = uint16(c + 1)
}

// asString lets keys be compared many bytes at a time.
func asString[T lane](s []T) string {
	return unsafe.String((*byte)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*laneBytes[T]())
}

// flush sweeps cell k for the classes that wait there, and empties its table.
func (w *worker[T]) flush(ctx context.Context, k int) {
	c, t := &w.down.cells[k], w.waiting[k]
	l := w.layers[c.layer]
	// The lanes that no class uses get keys that reach nothing.
	for idle := t.keys[len(t.classes)*len(c.gates):]; len(idle) > 0; {
		done := copy(idle, l.row(unreachedRow))
		idle = idle[done:]
	}
	w.kernels.spreadKeys(t.keys, l.rows, c.gates)
	l.setClasses(t.classes)
	if len(w.measures) > 0 {
		w.merger.merge(&t.histograms, len(t.classes))
		l.histograms = t.histograms
	}
	switch {
	case w.limited:
		l.flags = clipped
		l.setLimits(w.limit)
	case w.undirected() && w.sums.Eccentricity == nil: // each class reaches each place
		l.flags = weighted
	default:
		l.flags = weighted | rowDetail
	}
	w.descend(ctx, l, c.first, c.end, k+1)
	w.sumKeptRows(l)
	t.classes, t.histograms.bins, t.sources = t.classes[:0], t.histograms.bins[:0], 0
	clear(t.slots[:])
}

// setClasses puts classes in the lanes of l, and describes them in its fixed rows.
func (l *layer[T]) setClasses(classes []class) {
	clear(l.rows[countRow*l.lanes : (offsetFarthestRow+1)*l.lanes])
	counts, farthest := l.row(countRow), l.row(offsetFarthestRow)
	low, high := l.row(offsetLowRow), l.row(offsetHighRow)
	l.classes, l.sources, l.offsets = classes, 0, 0
	for lane, c := range classes {
		counts[lane], farthest[lane] = T(c.count), T(c.farthest)
		low[lane], high[lane] = T(c.offsets&math.MaxInt16), T(c.offsets>>15)
		l.sources += int(c.count)
		l.offsets += int64(c.offsets)
	}
}

// flushAll flushes each cell before those within it, to which it may add.
func (w *worker[T]) flushAll(ctx context.Context) {
	for k := range w.waiting {
		if t := w.waiting[k]; t != nil && len(t.classes) > 0 && ctx.Err() == nil {
			w.flush(ctx, k)
		}
	}
}
