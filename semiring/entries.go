package semiring

import (
	"fmt"
	"iter"
	"math/bits"
	"slices"
	"sync"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/errs"
)

// Entries lists bits of a [Batch]: some indices and, for each of them,
// (width+63)/64 words of Lanes. Lane k is bit k%64 of word k/64.
type Entries = backend.Entries

// buffers are what an operation passes to the backend. They come from a pool,
// since many goroutines may read one operand.
type buffers struct {
	Entries
	elements []backend.Element
	words    []backend.Word
}

var spareBuffers = sync.Pool{New: func() any { return new(buffers) }}

func takeBuffers() *buffers {
	b := spareBuffers.Get().(*buffers)
	b.Indices, b.Lanes, b.elements, b.words = b.Indices[:0], b.Lanes[:0], b.elements[:0], b.words[:0]
	return b
}

func (b *buffers) release() { spareBuffers.Put(b) }

func laneWords(width int) int { return (width + 63) / 64 }

// laneEntries sets each indices[k] in lane(k).
func laneEntries(indices []uint32, width int, lane func(k int) int) Entries {
	var b buffers
	return b.laneEntries(indices, width, lane)
}

func (b *buffers) laneEntries(indices []uint32, width int, lane func(k int) int) Entries {
	stride := laneWords(width)
	b.Indices = append(b.Indices, indices...)
	b.Lanes = zeroed(b.Lanes, len(indices)*stride)
	for k := range indices {
		b.Lanes[k*stride+lane(k)/64] = 1 << (lane(k) % 64)
	}
	return b.Entries
}

// inOneLane is a faster laneEntries for indices that share their lane.
func (b *buffers) inOneLane(indices []uint32, width, lane int) Entries {
	stride := laneWords(width)
	b.Indices = append(b.Indices, indices...)
	b.Lanes = zeroed(b.Lanes, len(indices)*stride)
	for k := lane / 64; k < len(b.Lanes); k += stride {
		b.Lanes[k] = 1 << (lane % 64)
	}
	return b.Entries
}

// zeroed returns n zeros, in the memory of s if it has room.
func zeroed[T any](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}

// allLanes returns the words of an index that is set in each lane.
func allLanes(width int) []uint64 {
	lanes := slices.Repeat([]uint64{^uint64(0)}, laneWords(width))
	lanes[len(lanes)-1] >>= len(lanes)*64 - width
	return lanes
}

func allEntries(n, width int) Entries {
	e := Entries{Indices: make([]uint32, n), Lanes: slices.Repeat(allLanes(width), n)}
	for i := range e.Indices {
		e.Indices[i] = uint32(i)
	}
	return e
}

// setLanes yields the lanes whose bits are set in the words of one index.
func setLanes(words []uint64) iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for j, word := range words {
			for ; word != 0; word &= word - 1 {
				if !yield(uint32(64*j + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

// places yields the index and the lane of each bit in e.
func places(e Entries, width int) iter.Seq2[uint32, uint32] {
	return func(yield func(index, lane uint32) bool) {
		stride := laneWords(width)
		for k, i := range e.Indices {
			for lane := range setLanes(e.Lanes[k*stride : (k+1)*stride]) {
				if !yield(i, lane) {
					return
				}
			}
		}
	}
}

// appendBit adds one bit to e. The bits of one index must come in a row.
func appendBit(e *Entries, width int, index, lane uint32) {
	stride := laneWords(width)
	if len(e.Indices) == 0 || e.Indices[len(e.Indices)-1] != index {
		e.Indices = append(e.Indices, index)
		e.Lanes = append(e.Lanes, make([]uint64, stride)...)
	}
	e.Lanes[len(e.Lanes)-stride+int(lane/64)] |= 1 << (lane % 64)
}

func checkPlace(s *Space, width, lane int, indices ...uint32) error {
	if lane < 0 || lane >= width {
		return fmt.Errorf("%w: lane %d of %d", ErrIndex, lane, width)
	}
	return errs.CheckIndices("index", indices, s.Len())
}

// checkEntries checks a list that a user made.
func checkEntries(e Entries, s *Space, width int) error {
	stride := laneWords(width)
	if len(e.Lanes) != len(e.Indices)*stride {
		return fmt.Errorf("%w: %d words of lanes for %d indices of %d words each", ErrSize, len(e.Lanes), len(e.Indices), stride)
	}
	for k := stride - 1; width%64 != 0 && k < len(e.Lanes); k += stride {
		if e.Lanes[k]>>(width%64) != 0 {
			return fmt.Errorf("%w: index %d has a lane beyond the width, %d", ErrIndex, e.Indices[k/stride], width)
		}
	}
	return errs.CheckIndices("index", e.Indices, s.Len())
}
