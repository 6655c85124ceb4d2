package semiring

import (
	"fmt"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/word"
)

// Number is what a vector can carry beside its bits.
type Number interface {
	int32 | uint32 | int64 | uint64 | float64
}

// Numbers holds a number for each index and lane of a space, on a backend. It
// says what, and a vector or batch says where: each operation on numbers takes a
// mask, costs by the bits that the mask allows, and keeps the other numbers.
//
// See [Put], [Compute], [Compare], [Reduce] and [PlusFirst].
type Numbers[T Number] struct {
	a array
	// self is &a. Taken from here and not from the Term that holds x, it lets the
	// compiler see that a Term does not escape, so scalars stay on the stack.
	self *array
}

// NewNumbers returns width lanes of numbers, all set to fill. It carries an
// error as [Space.NewVector] does.
func NewNumbers[T Number](s *Space, width int, fill T) *Numbers[T] {
	x := new(Numbers[T])
	x.open(s, width, fill)
	return x
}

func (x *Numbers[T]) open(s *Space, width int, fill T) {
	x.self = &x.a
	x.a.abandon(x.a.open(s, width, typeOf[T](), word.Of(fill)))
}

func typeOf[T Number]() backend.Type {
	switch any(T(0)).(type) {
	case int32:
		return backend.Int32
	case uint32:
		return backend.Uint32
	case int64:
		return backend.Int64
	case uint64:
		return backend.Uint64
	}
	return backend.Float64
}

func (*Numbers[T]) isTerm() {}

func (x *Numbers[T]) core() *array {
	if x == nil || x.self == nil {
		return &noArray
	}
	return x.self
}

// Err returns the reason why x cannot be used, or nil.
func (x *Numbers[T]) Err() error { return x.core().err() }

// Read returns a copy of one lane; that of a vector is lane 0.
func (x *Numbers[T]) Read(lane int) ([]T, error) {
	if err := x.Err(); err != nil {
		return nil, err
	}
	dst := make([]T, x.a.space.Len())
	if err := x.ReadInto(lane, dst); err != nil {
		return nil, err
	}
	return dst, nil
}

// ReadInto copies one lane into dst, which has the length of the space.
func (x *Numbers[T]) ReadInto(lane int, dst []T) error {
	return x.core().transfer(backend.Numbers.ReadLane, lane, word.Cast[byte](dst))
}

// Write makes one lane a copy of src, which has the length of the space.
func (x *Numbers[T]) Write(lane int, src []T) error {
	return x.core().transfer(backend.Numbers.WriteLane, lane, word.Cast[byte](src))
}

// Element is one of some [Numbers], with its place.
type Element[T Number] struct {
	Index, Lane uint32
	Value       T

	_ struct{}
}

// At returns one number.
func (x *Numbers[T]) At(lane int, i uint32) (T, error) {
	a := x.core()
	if err := a.hold(); err != nil {
		return 0, err
	}
	defer a.leave()
	if err := checkPlace(a.space, a.width, lane, i); err != nil {
		return 0, err
	}
	b := takeBuffers()
	defer b.release()
	b.elements = append(b.elements, backend.Element{Index: i, Lane: uint32(lane)})
	if err := a.impl.Gather(b.elements); err != nil {
		return 0, err
	}
	return word.To[T](b.elements[0].Value), nil
}

// Gather appends to dst, in any order, the numbers where mask has a bit. It
// allocates nothing if dst has room.
func (x *Numbers[T]) Gather(dst []Element[T], mask Operand) ([]Element[T], error) {
	a, how := x.core(), Option{mask: coreOf(mask)}.with(hasMask)
	if err := a.hold(); err != nil {
		return dst, err
	}
	defer a.leave()
	if err := how.checkWrite(a.space, a.width); err != nil {
		return dst, err
	}
	err := eachChunk(a.space, a.width, how, func(elements []backend.Element) error {
		if err := a.impl.Gather(elements); err != nil {
			return err
		}
		dst = slices.Grow(dst, len(elements))
		for _, e := range elements {
			dst = append(dst, Element[T]{Index: e.Index, Lane: e.Lane, Value: word.To[T](e.Value)})
		}
		return nil
	})
	return dst, err
}

// Scatter stores each element. Of those with one place, the last stays.
func (x *Numbers[T]) Scatter(elements ...Element[T]) error {
	a := x.core()
	if err := a.hold(); err != nil {
		return err
	}
	defer a.leave()
	b := takeBuffers()
	defer b.release()
	for _, e := range elements {
		if err := checkPlace(a.space, a.width, int(e.Lane), e.Index); err != nil {
			return err
		}
		b.elements = append(b.elements, backend.Element{Index: e.Index, Lane: e.Lane, Value: word.Of(e.Value)})
	}
	return a.impl.Scatter(b.elements)
}

// ReduceEach is [Reduce] for each lane apart. dst has an element for each.
func (x *Numbers[T]) ReduceEach(dst []T, operator Arithmetic, options ...Option) error {
	return named("ReduceEach", x.core().reduceEach(operator, merge(options), func(byLane []backend.Word) error {
		if len(dst) != len(byLane) {
			return fmt.Errorf("%w: %d results for %d lanes", ErrSize, len(dst), len(byLane))
		}
		for lane, result := range byLane {
			dst[lane] = word.To[T](result)
		}
		return nil
	}))
}

// Close frees x early, as [Vector.Close] does.
func (x *Numbers[T]) Close() error { return x.core().close() }
