package panel

import "math/bits"

// Batch is a number of bit vectors, its lanes. Many goroutines may read one while
// none writes it.
type Batch struct {
	machine  Machine
	n, width int
	panels   []panel
}

// New returns width empty lanes of n bits. They take no memory until they have bits.
func New(m Machine, n, width int) *Batch {
	b := &Batch{m, n, width, make([]panel, (width+maxLanes-1)/maxLanes)}
	for k := range b.panels {
		b.panels[k].n = n
	}
	return b
}

// TableBytes returns the memory that a dense batch takes for each vertex.
func TableBytes(width int) int {
	last := wordsFor((width-1)%maxLanes + 1)
	return (width-1)/maxLanes*(8*maxStride+4) + 8<<bits.Len(uint(last-1)) + 4
}

// Count returns the number of set bits.
func (b *Batch) Count() (count int64) {
	for k := range b.panels {
		count += b.panels[k].count
	}
	return count
}

// Lines returns at least the number of lines that are not empty.
func (b *Batch) Lines() (lines int) {
	for k := range b.panels {
		lines += b.panels[k].size()
	}
	return lines
}

// Clear empties each lane.
func (b *Batch) Clear() {
	for k := range b.panels {
		b.panels[k].reset()
	}
}

// Has reports whether one bit is set.
func (b *Batch) Has(lane int, v uint32) bool {
	p := &b.panels[lane/maxLanes]
	if p.count == 0 {
		return false
	}
	w := b.takeWork()
	defer w.release()
	w.focus(b.width, lane/maxLanes)
	word := w.index(p)[int(v)*w.stride+lane%maxLanes/64]
	w.endLoans()
	return word>>(lane%64)&1 != 0
}

// Insert sets bits. Lanes has a word for each 64 lanes of each index, and place, if
// not nil, maps an index to its vertex. An index may repeat.
func (b *Batch) Insert(indices []uint32, lanes []uint64, place []uint32) {
	b.edit(indices, lanes, place, (*panel).insert)
}

// insert adds lanes to home, the line of v in p's table.
func (p *panel) insert(v uint32, home, lanes []uint64) {
	if isEmpty(home) {
		p.list = append(p.list, v)
	}
	for j, word := range lanes {
		p.count += int64(bits.OnesCount64(word &^ home[j]))
		p.live[j] |= word
		home[j] |= word
	}
}

// InsertLane sets the bits of some vertices in one lane.
func (b *Batch) InsertLane(lane int, vertices []uint32) {
	if len(vertices) == 0 {
		return
	}
	w := b.takeWork()
	w.focus(b.width, lane/maxLanes)
	p, j := &b.panels[lane/maxLanes], lane%maxLanes/64
	var given line
	given[j] = 1 << (lane % 64)
	t := w.edit(p)
	for _, v := range vertices {
		p.insert(v, t.line(v), given[:j+1])
	}
	w.edited(p)
	w.release()
}

// Remove clears bits that are given as for [Batch.Insert].
func (b *Batch) Remove(indices []uint32, lanes []uint64, place []uint32) {
	b.edit(indices, lanes, place, func(p *panel, _ uint32, home, given []uint64) {
		for j, word := range given {
			p.count -= int64(bits.OnesCount64(word & home[j]))
			home[j] &^= word
		}
		if isEmpty(home) {
			p.untidy.Store(true)
		}
	})
}

// edit calls change for each given line that is not empty.
func (b *Batch) edit(indices []uint32, lanes []uint64, place []uint32, change func(p *panel, v uint32, home, given []uint64)) {
	w := b.takeWork()
	for k := range b.panels {
		w.focus(b.width, k)
		p := &b.panels[k]
		var t *table
		for at, v := range indices {
			given := lanes[at*wordsFor(b.width)+k*maxStride:][:w.words()]
			if isEmpty(given) {
				continue
			}
			if t == nil {
				t = w.edit(p)
			}
			v = placeOf(place, v)
			change(p, v, t.line(v), given)
		}
		if t != nil {
			w.edited(p)
		}
	}
	w.release()
}

// InsertColumns sets bits in 64 lanes from first on, which is a multiple of 64. For
// each word of a bitmap of the vertices, read gives that word of each lane.
func (b *Batch) InsertColumns(first int, read func(word int, columns *[64]uint64)) {
	w := b.takeWork()
	w.focus(b.width, first/maxLanes)
	p, j := &b.panels[first/maxLanes], first%maxLanes/64
	t, block := w.edit(p), (*[64]uint64)(w.worker(0).lines[:])
	var given line
	for word := range wordsFor(b.n) {
		*block = [64]uint64{}
		read(word, block)
		transpose(block)
		for k, lanes := range block {
			if v := uint32(64*word + k); lanes != 0 {
				given[j] = lanes
				p.insert(v, t.line(v), given[:j+1])
			}
		}
	}
	w.edited(p)
	w.release()
}

// transpose swaps bit j of word i with bit i of word j, by ever smaller blocks.
func transpose(block *[64]uint64) {
	for size := 32; size > 0; size /= 2 {
		low := ^uint64(0) / (1<<size + 1)
		for i := 0; i < 64; i = (i + size + 1) &^ size {
			differ := (block[i]>>size ^ block[i+size]) & low
			block[i] ^= differ << size
			block[i+size] ^= differ
		}
	}
}
