package semiring

import (
	"errors"
	"fmt"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/vector"
)

// Vector is a bit vector on a backend.
type Vector struct{ o operand }

// NewVector returns a vector with the given bits set. If that fails, the vector
// carries the error: Err and each operation on it return it.
func (s *Space) NewVector(indices ...uint32) *Vector {
	v := new(Vector)
	err := v.o.open(s, 1)
	if err == nil && len(indices) > 0 {
		err = v.o.edit(0, indices, true)
	}
	v.o.abandon(err)
	return v
}

func (v *Vector) core() *operand {
	if v == nil {
		return &noOperand
	}
	return &v.o
}

// Err returns the reason why v cannot be used, or nil.
func (v *Vector) Err() error { return v.core().err() }

// Any reports whether a bit is set. On a vector that cannot be used it reports
// true once, so that a loop's first operation returns the error, and the loop
// neither looks finished nor spins.
func (v *Vector) Any() bool { return v.core().nonEmpty() }

// Count returns the number of set bits.
func (v *Vector) Count() (int, error) {
	n, err := v.core().count()
	return int(n), err
}

// Has reports whether bit i is set.
func (v *Vector) Has(i uint32) (bool, error) { return v.core().has(0, i) }

// Set sets the given bits, and keeps the others.
func (v *Vector) Set(indices ...uint32) error { return v.core().edit(0, indices, true) }

// Unset clears the given bits, and keeps the others.
func (v *Vector) Unset(indices ...uint32) error { return v.core().edit(0, indices, false) }

// First returns the lowest set index that is not below from, or [NoVertex]. It
// costs by the indices that it passes or by the set bits, whichever are fewer.
func (v *Vector) First(from uint32) (uint32, error) { return v.core().first(from) }

// Clear empties v.
func (v *Vector) Clear() error { return v.core().clear() }

// AppendIndices appends the set indices to dst, in any order. It is the cheapest
// way to read a frontier, and allocates nothing if dst has room.
func (v *Vector) AppendIndices(dst []uint32) ([]uint32, error) { return v.core().appendIndices(dst) }

// Indices returns the set indices in rising order. For a sparse vector it is
// cheaper than Read.
func (v *Vector) Indices() ([]uint32, error) {
	indices, err := v.AppendIndices(nil)
	if err != nil {
		return nil, err
	}
	sortIndices(indices, v.o.space.Len())
	return indices, nil
}

// Read returns a copy of v as a plain value.
func (v *Vector) Read() (*vector.Vector, error) {
	o := v.core()
	if err := o.hold(); err != nil {
		return nil, err
	}
	defer o.leave()
	if reader, ok := o.impl.(backend.WordReader); ok {
		dst, _ := vector.New(o.space.Len()) // a space's length is valid
		if err := reader.ReadWords(dst.BitSet().Words()); err == nil {
			return dst, nil
		} else if !errors.Is(err, backend.ErrSkip) {
			return nil, err
		}
	}
	e, err := o.entries()
	if err != nil {
		return nil, err
	}
	return vector.New(o.space.Len(), e.Indices...)
}

// Write makes v a copy of src.
func (v *Vector) Write(src *vector.Vector) error {
	o := v.core()
	if err := o.hold(); err != nil {
		return err
	}
	defer o.leave()
	if src == nil {
		return fmt.Errorf("%w: a nil vector to write", ErrArgument)
	}
	if src.Len() != o.space.Len() {
		return fmt.Errorf("%w: writing %d bits to a vector of %d", ErrSize, src.Len(), o.space.Len())
	}
	return o.assign(laneEntries(slices.Collect(src.All()), 1, func(int) int { return 0 }))
}

// Kernel names the code that ran the last product into v.
func (v *Vector) Kernel() Kernel { return v.core().kernel }

// Close frees v early, and lets the next NewVector take over its memory.
// Otherwise it is freed when it is collected, or with the last matrix over its space.
func (v *Vector) Close() error { return v.core().close() }
