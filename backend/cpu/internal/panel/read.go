package panel

import (
	"math/bits"
	"slices"

	"github.com/boolblas/boolblas/backend"
)

// AppendVertices appends each vertex that has a lane to dst, once.
func (b *Batch) AppendVertices(dst []uint32) []uint32 {
	w := b.takeWork()
	defer w.release()
	return w.appendVertices(b, dst)
}

func (w *work) appendVertices(b *Batch, dst []uint32) []uint32 {
	start := len(dst)
	for k := range b.panels {
		w.focus(b.width, k)
		dst = append(dst, w.source(&b.panels[k]).list...)
	}
	if len(b.panels) == 1 {
		return dst
	}
	marks, kept := w.emptyMarks(b.n), dst[:start]
	for _, v := range dst[start:] {
		if marks[v] == 0 {
			marks[v], kept = 1, append(kept, v)
		}
	}
	for _, v := range kept[start:] {
		marks[v] = 0
	}
	return kept
}

// AppendEntries is [Batch.AppendVertices], and also appends each vertex's words to lanes.
func (b *Batch) AppendEntries(dst []uint32, lanes []uint64) ([]uint32, []uint64) {
	w := b.takeWork()
	defer w.release()
	start, words := len(dst), wordsFor(b.width)
	dst = w.appendVertices(b, dst)
	vertices, end := dst[start:], len(lanes)
	lanes = slices.Grow(lanes, len(vertices)*words)[:end+len(vertices)*words]
	for k := range b.panels {
		w.focus(b.width, k)
		from := w.source(&b.panels[k])
		if len(b.panels) > 1 {
			from = source{list: vertices, lines: w.index(&b.panels[k])}
		}
		for at := range vertices {
			out := lanes[end+at*words+k*maxStride:][:w.words()]
			for j, word := range from.line(at, w.stride)[:len(out)] {
				out[j] = word
			}
		}
		w.endLoans()
	}
	return dst, lanes
}

// First returns the lowest index from from on whose vertex has a lane, or
// [backend.NoVertex]. Place maps an index to its vertex and names back, unless both
// are nil.
func (b *Batch) First(from uint32, place, names []uint32) uint32 {
	w, first := b.takeWork(), backend.NoVertex
	for k := range b.panels {
		if p := &b.panels[k]; p.count > 0 {
			w.focus(b.width, k)
			first = min(first, w.firstOf(p, from, place, names))
			w.endLoans()
		}
	}
	w.release()
	return first
}

// firstOf tries one index after another, until a pass over the list costs no more.
func (w *work) firstOf(p *panel, from uint32, place, names []uint32) uint32 {
	lines, first := w.index(p), backend.NoVertex
	for i := from; int(i) < min(p.n, int(from)+p.size()); i++ {
		if !isEmpty(lines[int(placeOf(place, i))*w.stride:][:w.stride]) {
			return i
		}
	}
	for _, v := range w.source(p).list {
		if i := placeOf(names, v); i >= from {
			first = min(first, i)
		}
	}
	return first
}

// EachVertex calls visit for each vertex that has a lane, once for each panel.
func (b *Batch) EachVertex(visit func(v uint32)) {
	w := b.takeWork()
	defer w.release()
	for k := range b.panels {
		for _, v := range w.source(&b.panels[k]).list {
			visit(v)
		}
	}
}

// EachBit calls visit for each set bit.
func (b *Batch) EachBit(visit func(lane int, v uint32)) {
	w := b.takeWork()
	defer w.release()
	for k := range b.panels {
		w.focus(b.width, k)
		from := w.source(&b.panels[k])
		for at, v := range from.list {
			for j, word := range from.line(at, w.stride) {
				for ; word != 0; word &= word - 1 {
					visit(w.first+64*j+bits.TrailingZeros64(word), v)
				}
			}
		}
	}
}

// CountLanes sets counts[k] to the number of set bits in lane k.
func (b *Batch) CountLanes(counts []int) {
	clear(counts)
	// A word costs countWord about as much as five bits cost one by one.
	if b.Count() < 5*int64(b.Lines())*int64(min(wordsFor(b.width), maxStride)) {
		b.EachBit(func(lane int, _ uint32) { counts[lane]++ })
		return
	}
	w := b.takeWork()
	defer w.release()
	for k := range b.panels {
		w.focus(b.width, k)
		from := w.source(&b.panels[k])
		for lo := 0; lo < from.size; lo += mostInByte {
			for j := range w.words() {
				countWord(counts[w.first+64*j:], &from, lo, j, w.stride)
			}
		}
	}
}

const mostInByte = 255

// countWord adds the j-th words of up to mostInByte lines, from the lo-th on, to
// counts. It counts eight lanes at once, in the bytes of a word.
func countWord(counts []int, from *source, lo, j, stride int) {
	const lowBits = 0x0101010101010101
	var c0, c1, c2, c3, c4, c5, c6, c7 uint64
	for at := lo; at < min(lo+mostInByte, from.size); at++ {
		x := from.line(at, stride)[j]
		c0, c1, c2, c3 = c0+x&lowBits, c1+x>>1&lowBits, c2+x>>2&lowBits, c3+x>>3&lowBits
		c4, c5, c6, c7 = c4+x>>4&lowBits, c5+x>>5&lowBits, c6+x>>6&lowBits, c7+x>>7&lowBits
	}
	sums := [8]uint64{c0, c1, c2, c3, c4, c5, c6, c7}
	for lane := range min(len(counts), 64) {
		counts[lane] += int(uint8(sums[lane%8] >> (lane &^ 7)))
	}
}
