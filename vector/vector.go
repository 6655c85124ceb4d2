// Package vector provides bit vectors, and batches of them, as plain values in
// the caller's memory and numbering.
//
// Their length is fixed: an index beyond it is an error, never a reason to
// grow. To compute with one, hand it to a vector of package semiring.
package vector

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/bits-and-blooms/bitset"

	"github.com/boolblas/boolblas/internal/errs"
)

// MaxLen is the greatest length of a vector, and the greatest dimension of a
// matrix.
const MaxLen = math.MaxInt32

// Errors for use with errors.Is. Packages matrix and semiring export the same
// values.
var (
	ErrSize   = errs.Size
	ErrIndex  = errs.Index
	ErrMemory = errs.Memory
)

// Vector is a fixed number of bits. The zero value has length 0.
type Vector struct {
	n     int
	words []uint64
}

// New returns a vector of n bits with the given ones set.
func New(n int, indices ...uint32) (*Vector, error) {
	if err := checkLen(n); err != nil {
		return nil, err
	}
	v := &Vector{n, make([]uint64, wordsFor(n))}
	for _, i := range indices {
		if err := v.Set(i, true); err != nil {
			return nil, err
		}
	}
	return v, nil
}

// FromBitSet returns a vector that shares b's memory, until b grows.
func FromBitSet(b *bitset.BitSet) (*Vector, error) {
	if b == nil {
		return &Vector{}, nil
	}
	n := int(b.Len())
	if err := checkLen(n); err != nil {
		return nil, err
	}
	return &Vector{n, b.Words()[:wordsFor(n)]}, nil
}

// BitSet returns a bit set that shares v's memory, until it grows.
func (v *Vector) BitSet() *bitset.BitSet {
	return bitset.FromWithLength(uint(v.n), slices.Clip(v.words))
}

// Len returns the number of bits, set or not.
func (v *Vector) Len() int { return v.n }

// Count returns the number of set bits.
func (v *Vector) Count() int { return int(v.trimmed().Count()) }

// Has reports whether bit i is set. An index beyond the length is not.
func (v *Vector) Has(i uint32) bool {
	return int64(i) < int64(v.n) && v.words[i/64]>>(i%64)&1 != 0
}

// Set gives bit i a value.
func (v *Vector) Set(i uint32, value bool) error {
	if err := errs.CheckIndex("index", i, v.n); err != nil {
		return err
	}
	setBit(v.words, int(i), value)
	return nil
}

// All yields the set indices in rising order.
func (v *Vector) All() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for i := range v.trimmed().EachSet() {
			if !yield(uint32(i)) {
				return
			}
		}
	}
}

// Clone returns a copy with memory of its own.
func (v *Vector) Clone() *Vector { return &Vector{v.n, slices.Clone(v.words)} }

// Equal reports whether v and w have the same length and bits.
func (v *Vector) Equal(w *Vector) bool { return v.n == w.n && v.trimmed().Equal(w.trimmed()) }

// String lists the set indices, as in {0,2}.
func (v *Vector) String() string { return v.trimmed().String() }

// trimmed is BitSet, or a copy without the bits beyond the length if a shared bit
// set has grown into the last word.
func (v *Vector) trimmed() *bitset.BitSet {
	if spare := v.n % 64; spare != 0 && v.words[len(v.words)-1]>>spare != 0 {
		v = v.Clone()
		v.words[len(v.words)-1] &= 1<<spare - 1
	}
	return v.BitSet()
}

func checkLen(n int) error {
	if n < 0 || n > MaxLen {
		return fmt.Errorf("%w: length %d is outside 0 to %d", ErrSize, n, MaxLen)
	}
	return nil
}

func wordsFor(n int) int { return (n + 63) / 64 }

func setBit(words []uint64, i int, value bool) {
	if value {
		words[i/64] |= 1 << (i % 64)
	} else {
		words[i/64] &^= 1 << (i % 64)
	}
}
