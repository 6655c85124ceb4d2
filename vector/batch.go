package vector

import (
	"fmt"
	"iter"
	"math/bits"
	"slices"

	"github.com/bits-and-blooms/bitset"

	"github.com/boolblas/boolblas/internal/errs"
	"github.com/boolblas/boolblas/internal/memory"
)

// Batch is a number of vectors of one length, called its lanes. The lanes of
// one index lie side by side, so one machine word serves 64 searches.
type Batch struct {
	n, width int
	words    []uint64
}

// NewBatch returns width empty vectors of n bits.
func NewBatch(n, width int) (*Batch, error) {
	if err := checkShape(n, width); err != nil {
		return nil, err
	}
	if err := memory.Check("the batch", 8*float64(n)*float64(wordsFor(width)), 0); err != nil {
		return nil, err
	}
	return &Batch{n, width, make([]uint64, n*wordsFor(width))}, nil
}

// BatchFromBitSet returns a batch that shares b's memory, laid out as
// [Batch.BitSet] describes.
func BatchFromBitSet(b *bitset.BitSet, n, width int) (*Batch, error) {
	if err := checkShape(n, width); err != nil {
		return nil, err
	}
	words := n * wordsFor(width)
	if b == nil || b.Len() != uint(words)*64 {
		return nil, fmt.Errorf("%w: %d lanes of length %d need a bit set of %d bits", ErrSize, width, n, words*64)
	}
	return &Batch{n, width, b.Words()[:words]}, nil
}

func checkShape(n, width int) error {
	if width < 1 || width > MaxLen {
		return fmt.Errorf("%w: a batch of %d lanes", ErrSize, width)
	}
	return checkLen(n)
}

// BitSet returns a bit set that shares b's memory. Index i of a lane is its
// bit i*stride+lane, where stride is the width rounded up to a multiple of 64.
// Bits between the width and the stride mean nothing.
func (b *Batch) BitSet() *bitset.BitSet { return bitset.From(slices.Clip(b.words)) }

// Len returns the length of each lane.
func (b *Batch) Len() int { return b.n }

// Width returns the number of lanes.
func (b *Batch) Width() int { return b.width }

// Has reports whether bit i of a lane is set. A place outside the batch is not.
func (b *Batch) Has(lane int, i uint32) bool {
	return lane >= 0 && lane < b.width && int64(i) < int64(b.n) && b.lanes(int(i))[lane/64]>>(lane%64)&1 != 0
}

// Set gives bit i of a lane a value.
func (b *Batch) Set(lane int, i uint32, value bool) error {
	if err := b.checkLane(lane); err != nil {
		return err
	}
	if err := errs.CheckIndex("index", i, b.n); err != nil {
		return err
	}
	setBit(b.lanes(int(i)), lane, value)
	return nil
}

// Lane returns a copy of one lane.
func (b *Batch) Lane(lane int) (*Vector, error) {
	if err := b.checkLane(lane); err != nil {
		return nil, err
	}
	v := &Vector{b.n, make([]uint64, wordsFor(b.n))}
	for i := range b.n {
		setBit(v.words, i, b.Has(lane, uint32(i)))
	}
	return v, nil
}

// Count returns the number of set bits in all lanes.
func (b *Batch) Count() int64 {
	var count int64
	for k := range b.words {
		count += int64(bits.OnesCount64(b.word(k)))
	}
	return count
}

// All yields the lane and index of each set bit, by rising index, then lane.
func (b *Batch) All() iter.Seq2[int, uint32] {
	return func(yield func(int, uint32) bool) {
		stride := wordsFor(b.width)
		for k := range b.words {
			for w := b.word(k); w != 0; w &= w - 1 {
				if !yield(k%stride*64+bits.TrailingZeros64(w), uint32(k/stride)) {
					return
				}
			}
		}
	}
}

// Clone returns a copy with memory of its own.
func (b *Batch) Clone() *Batch { return &Batch{b.n, b.width, slices.Clone(b.words)} }

// Equal reports whether b and c have the same shape and bits.
func (b *Batch) Equal(c *Batch) bool {
	if b.n != c.n || b.width != c.width {
		return false
	}
	for k := range b.words {
		if b.word(k) != c.word(k) {
			return false
		}
	}
	return true
}

func (b *Batch) lanes(i int) []uint64 {
	stride := wordsFor(b.width)
	return b.words[i*stride : (i+1)*stride]
}

// word returns word k without the bits beyond the width.
func (b *Batch) word(k int) uint64 {
	if spare := b.width % 64; spare != 0 && (k+1)%wordsFor(b.width) == 0 {
		return b.words[k] & (1<<spare - 1)
	}
	return b.words[k]
}

func (b *Batch) checkLane(lane int) error {
	if lane < 0 || lane >= b.width {
		return fmt.Errorf("%w: lane %d of %d", ErrIndex, lane, b.width)
	}
	return nil
}
