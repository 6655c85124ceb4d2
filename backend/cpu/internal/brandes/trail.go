package brandes

import "github.com/boolblas/boolblas/internal/memory"

// trail records the arcs that lie on shortest paths, so that the way back reads neither
// the matrix nor any other arc. It grows by blocks, and so is never copied.
type trail struct {
	blocks []block
	chunks []chunk
	// The next chunk goes into blocks[current], from used on.
	current, used int
	// blockSize has room for the longest chunk. There may be mostBlocks of them.
	blockSize, mostBlocks int
}

type block struct {
	to   []uint32
	tags []uint16
}

// chunk is some visits of one level, which follow those of the last chunk, and their arcs.
type chunk struct{ visits, block, start, arcs uint32 }

const (
	arcBytes   = 4 + 2
	chunkBytes = 4 * 4
)

func (t *trail) reset() { t.chunks, t.current, t.used = t.chunks[:0], 0, 0 }

// room returns memory for a chunk of up to that many arcs, if the budget allows.
func (t *trail) room(arcs int) (_ block, fits bool) {
	if t.used+arcs+slack > t.blockSize {
		t.current, t.used = t.current+1, 0
	}
	if t.current >= t.mostBlocks {
		return block{}, false
	}
	if t.current == len(t.blocks) {
		t.blocks = append(t.blocks, block{memory.Make[uint32](t.blockSize), memory.Make[uint16](t.blockSize)})
	}
	b := t.blocks[t.current]
	return block{b.to[t.used:], b.tags[t.used:]}, true
}

// add records a chunk whose arcs are in the memory from room.
func (t *trail) add(visits, arcs int) {
	t.chunks = append(t.chunks, chunk{uint32(visits), uint32(t.current), uint32(t.used), uint32(arcs)})
	t.used += arcs
}

func (t *trail) arcsOf(c chunk) block {
	b := t.blocks[c.block]
	return block{b.to[c.start:][:c.arcs], b.tags[c.start:][:c.arcs]}
}
