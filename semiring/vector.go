package semiring

import (
	"errors"
	"fmt"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/errs"
	"github.com/boolblas/boolblas/vector"
)

// Vector is a bit vector on a backend.
type Vector struct{ o operand }

// NewVector returns a vector with the given bits set. If that fails, the vector
// carries the error: Err and each operation on it return it.
func (s *Space) NewVector(indices ...uint32) *Vector {
	v := new(Vector)
	if v.o.init(s, 1); len(indices) > 0 {
		v.o.fail(v.Set(indices...))
	}
	return v
}

func (v *Vector) core() *operand {
	if v == nil {
		return nil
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
func (v *Vector) Set(indices ...uint32) error { return v.core().set(0, indices) }

// Clear empties v.
func (v *Vector) Clear() error { return v.core().clear() }

// Indices returns the set indices in rising order. For a sparse vector it is
// cheaper than Read.
func (v *Vector) Indices() ([]uint32, error) {
	e, err := v.core().entries()
	if err != nil {
		return nil, err
	}
	slices.Sort(e.Indices)
	return e.Indices, nil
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
func (v *Vector) Kernel() Kernel { return v.core().lastKernel() }

// Close frees v early. Otherwise it is freed when it is collected, or with the
// last matrix over its space.
func (v *Vector) Close() error { return v.core().close() }

func checkPlace(s *Space, width, lane int, indices ...uint32) error {
	if lane < 0 || lane >= width {
		return fmt.Errorf("%w: lane %d of %d", ErrIndex, lane, width)
	}
	return errs.CheckIndices("index", indices, s.Len())
}
