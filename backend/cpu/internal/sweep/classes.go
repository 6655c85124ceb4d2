package sweep

import (
	"context"
	"math"
	"unsafe"
)

const (
	// maxClassed is the most sources that wait in one cell, so that the kernels
	// can multiply by their number in 16 bits.
	maxClassed = math.MaxInt16
	// slotBits sizes a hash table that is at most half full.
	slotBits = 10
)

// class is the sources that share a lane. Each one's distances are the lane's plus
// an offset of its own.
type class struct {
	offsets         uint32 // their sum
	count, farthest uint16 // the number of sources, and the greatest offset
}

// waiting holds the classes that have reached a cell, until they fill a row.
type waiting[T lane] struct {
	classes []class
	keys    []T // each one's distances to the gates, less the least of them
	hashes  []T
	slots   [1 << slotBits]uint16 // a class, from 1
	sources int
	tallies []tally // for harmonic sums
}

// waitingBytes bounds the memory of one worker's classes.
func (s *side) waitingBytes(rowBytes uint32) int64 {
	return int64(s.gates+5*len(s.cells))*int64(rowBytes) + int64(len(s.cells))*int64(unsafe.Sizeof(waiting[uint16]{}))
}

// classify adds the lanes of l to the classes of a cell that holds none of their
// sources, in place of sweeping it.
func (w *worker[T]) classify(ctx context.Context, l *layer[T], k int) {
	gates := w.down.cells[k].gates
	width := len(gates)
	if width == 0 {
		return
	}
	if w.waiting[k] == nil {
		w.waiting[k] = &waiting[T]{classes: make([]class, 0, w.lanes), hashes: make([]T, w.lanes), keys: make([]T, w.lanes*width)}
	}
	if len(l.keys) < w.lanes*width {
		l.keys = make([]T, w.lanes*width)
	}
	w.kernels.makeKeys(l.keys, l.rows, gates)
	nearest, hashes, t := l.row(nearestRow), l.row(hashRow), w.waiting[k]
	if t.sources+l.sources > maxClassed || len(t.tallies)+len(l.byOffset.tallies) > maxTallies {
		w.flush(ctx, k)
	}
	for lane, from := range l.classes {
		offset, hash := nearest[lane], hashes[lane]
		if offset == ^T(0) {
			continue
		}
		key := l.keys[lane*width:][:width]
		slot := t.find(key, hash)
		if *slot == 0 {
			if len(t.classes) == w.lanes {
				w.flush(ctx, k)
				slot = t.find(key, hash)
			}
			copy(t.keys[len(t.classes)*width:], key)
			t.hashes[len(t.classes)], t.classes = hash, append(t.classes, class{})
			*slot = uint16(len(t.classes))
		}
		c := &t.classes[*slot-1]
		c.offsets += from.offsets + uint32(from.count)*uint32(offset)
		c.count, c.farthest = c.count+from.count, max(c.farthest, from.farthest+uint16(offset))
		if w.quotients != nil {
			for _, each := range l.byOffset.of(lane) {
				t.tallies = append(t.tallies, tally{*slot - 1, each.offset + uint16(offset), each.count})
			}
		}
	}
	t.sources += l.sources
}

// find returns the slot of the class with that key, or the empty one for it.
func (t *waiting[T]) find(key []T, hash T) *uint16 {
	for at := uint32(hash) * 0x9e3779b1 >> (32 - slotBits); ; at++ {
		slot := &t.slots[at%uint32(len(t.slots))]
		if c := int(*slot) - 1; c < 0 || t.hashes[c] == hash && asString(t.keys[c*len(key):][:len(key)]) == asString(key) {
			return slot
		}
	}
}

// asString lets keys be compared many bytes at a time.
func asString[T lane](s []T) string {
	return unsafe.String((*byte)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*laneBytes[T]())
}

// flush sweeps a cell for the classes that wait there.
func (w *worker[T]) flush(ctx context.Context, k int) {
	c, t := &w.down.cells[k], w.waiting[k]
	l := w.layers[c.layer]
	for idle := t.keys[len(t.classes)*len(c.gates):]; len(idle) > 0; {
		idle = idle[copy(idle, l.row(unreachedRow)):]
	}
	w.kernels.spreadKeys(t.keys, l.rows, c.gates)
	counts, low, high, farthest := l.row(countRow), l.row(offsetLowRow), l.row(offsetHighRow), l.row(offsetFarthestRow)
	clear(l.rows[countRow*w.lanes : (offsetFarthestRow+1)*w.lanes])
	l.classes, l.sources, l.offsets, l.idle = t.classes, 0, 0, 0
	for lane, class := range t.classes {
		counts[lane], farthest[lane] = T(class.count), T(class.farthest)
		low[lane], high[lane] = T(class.offsets&math.MaxInt16), T(class.offsets>>15)
		l.sources, l.offsets = l.sources+int(class.count), l.offsets+int64(class.offsets)
	}
	if l.flags = weighted; w.up != w.down || w.sums.Eccentricity != nil {
		l.flags |= rowDetail
	}
	if w.quotients != nil {
		l.byOffset.gather(t.tallies, len(t.classes), w.counts)
	}
	w.descend(ctx, l, c.first, c.end, k+1)
	t.classes, t.tallies, t.sources = t.classes[:0], t.tallies[:0], 0
	clear(t.slots[:])
}

// flushAll empties each cell before those within it, which it may add to.
func (w *worker[T]) flushAll(ctx context.Context) {
	for k := range w.waiting {
		if t := w.waiting[k]; t != nil && len(t.classes) > 0 && ctx.Err() == nil {
			w.flush(ctx, k)
		}
	}
}
