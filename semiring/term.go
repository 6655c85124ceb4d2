package semiring

import (
	"fmt"
	"math"
	"strconv"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/word"
)

// Term is an input of an operation on numbers: a [*Numbers] of any type,
// [*Values] or a [Scalar]. Numbers with one lane stand for the same in each lane of a batch.
type Term interface{ isTerm() }

// Array is a [*Numbers] of any type, or [*Values].
type Array interface {
	Term
	core() *array
}

// Scalar is one number, which stands for the same in each place. It takes the
// type of the numbers that it meets. If that is an integer type which cannot
// hold it exactly, the operation fails with [ErrArgument].
type Scalar struct {
	typ  backend.Type
	bits backend.Word
}

// Const returns x as a term.
func Const[T Number | int](x T) Scalar {
	switch {
	case T(1)/2 != 0:
		return Scalar{backend.Float64, math.Float64bits(float64(x))}
	case x < 0:
		return Scalar{backend.Int64, uint64(x)}
	}
	return Scalar{backend.Uint64, uint64(x)}
}

func (Scalar) isTerm() {}

// Int64 returns s, converted as by [Put].
func (s Scalar) Int64() int64 { return int64(backend.Int64.Convert(s.typ, s.bits)) }

// Uint64 returns s, converted as by [Put].
func (s Scalar) Uint64() uint64 { return backend.Uint64.Convert(s.typ, s.bits) }

// Float64 returns the float that is nearest to s.
func (s Scalar) Float64() float64 { return word.To[float64](backend.Float64.Convert(s.typ, s.bits)) }

// String returns s in decimal.
func (s Scalar) String() string {
	switch {
	case s.typ == backend.Float64:
		return strconv.FormatFloat(s.Float64(), 'g', -1, 64)
	case s.Float64() < 0:
		return strconv.FormatInt(s.Int64(), 10)
	}
	return strconv.FormatUint(s.Uint64(), 10)
}

// as returns s as a number of type t.
func (s Scalar) as(t backend.Type) (backend.Word, error) {
	if t == s.typ || t != backend.Float64 && s.typ != backend.Float64 && s.bits <= math.MaxInt32 {
		return s.bits, nil
	}
	converted := Scalar{t, t.Convert(s.typ, s.bits)}
	exact := converted.Float64() == s.Float64()
	if s.typ == backend.Float64 { // the ends of 64-bit ranges round to the floats just past them
		exact = exact && s.Float64() != 0x1p64 && (t != backend.Int64 || s.Float64() != 0x1p63)
	}
	if t != backend.Float64 && !exact {
		return 0, fmt.Errorf("%w: %v is not a value of type %v", ErrArgument, s, t)
	}
	return converted.bits, nil
}

// term is a Term that has been taken out of its interface.
type term struct {
	array  *array // nil for a scalar
	scalar Scalar
}

// termOf lists the types, because a method call would move each scalar to the heap.
func termOf(t Term) term {
	switch t := t.(type) {
	case Scalar:
		return term{scalar: t}
	case *Values:
		return term{array: t.core()}
	case *Numbers[int32]:
		return term{array: t.core()}
	case *Numbers[uint32]:
		return term{array: t.core()}
	case *Numbers[int64]:
		return term{array: t.core()}
	case *Numbers[uint64]:
		return term{array: t.core()}
	case *Numbers[float64]:
		return term{array: t.core()}
	}
	return term{array: &noArray}
}

func arrayOf(a Array) *array {
	if a == nil {
		return &noArray
	}
	return a.core()
}

// check returns t in the backend's form, if it can play a role over a space,
// width and type.
func (t term) check(role string, s *Space, width int, typ backend.Type) (backend.Term, error) {
	if t.array == nil {
		constant, err := t.scalar.as(typ)
		return backend.Term{Constant: constant}, err
	}
	if err := t.array.spans(role, s, width); err != nil {
		return backend.Term{}, err
	}
	if t.array.typ != typ {
		return backend.Term{}, fmt.Errorf("%w: %s has type %v, not %v; Put converts", ErrArgument, role, t.array.typ, typ)
	}
	return backend.Term{Numbers: t.array.impl}, nil
}

// hosted reports whether t is numbers that the backend cannot compute on.
func (t term) hosted() bool { return t.array != nil && t.array.hosted != nil }
