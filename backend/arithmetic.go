package backend

import (
	"math"

	"github.com/boolblas/boolblas/internal/word"
)

// Type is the type of the elements of some [Numbers].
type Type uint8

// The types.
const (
	Int32 Type = iota
	Uint32
	Int64
	Uint64
	Float64
)

// Size returns the bytes of one element.
func (t Type) Size() int {
	if t == Int32 || t == Uint32 {
		return 4
	}
	return 8
}

// String returns the name that the type has in Go.
func (t Type) String() string {
	return [...]string{"int32", "uint32", "int64", "uint64", "float64"}[t]
}

// Word holds the bits of one number of any [Type]. The upper half of a 32-bit
// number's word is zero.
type Word = uint64

// Convert returns x, which has type from, as a number of type t. Integers wrap
// around as in Go. A float becomes an integer by rounding towards zero and then
// to the nearest in range, and a NaN becomes 0.
func (t Type) Convert(from Type, x Word) Word {
	return [...]func(Type, Word) Word{
		convert[int32], convert[uint32], convert[int64], convert[uint64], convert[float64],
	}[from](t, x)
}

func convert[From word.Number](to Type, bits Word) Word {
	x := word.To[From](bits)
	switch to {
	case Int32:
		return word.Of(word.Convert[int32](x))
	case Uint32:
		return word.Of(word.Convert[uint32](x))
	case Int64:
		return word.Of(word.Convert[int64](x))
	case Uint64:
		return word.Of(word.Convert[uint64](x))
	}
	return word.Of(float64(x))
}

// Arithmetic is a function of two numbers of one [Type]. Integers wrap around.
// Floats follow IEEE 754, but Min and Max may give either operand if one is a
// NaN or both are zeros.
type Arithmetic uint8

// The functions. Plus, Min and Max can also reduce many numbers to one.
const (
	Plus Arithmetic = iota
	Min
	Max
	Minus
	Times
	// DividedBy rounds integers towards zero. An integer divided by zero is zero.
	DividedBy
	// First is the first number, whatever the second.
	First
)

// Apply defines the functions. It is too slow for a tuned backend's loops.
func (a Arithmetic) Apply(t Type, x, y Word) Word {
	return [...]func(Arithmetic, Word, Word) Word{
		apply[int32], apply[uint32], apply[int64], apply[uint64], apply[float64],
	}[t](a, x, y)
}

func apply[T word.Number](a Arithmetic, first, second Word) Word {
	x, y := word.To[T](first), word.To[T](second)
	switch a {
	case Plus:
		return word.Of(x + y)
	case Min:
		return word.Of(min(x, y))
	case Max:
		return word.Of(max(x, y))
	case Minus:
		return word.Of(x - y)
	case Times:
		return word.Of(x * y)
	case DividedBy:
		return word.Of(word.Divide(x, y))
	}
	return first
}

// Identity returns the reduction of no numbers by Plus, Min or Max.
func (a Arithmetic) Identity(t Type) Word {
	switch a {
	case Min:
		return t.Convert(Float64, math.Float64bits(math.Inf(1)))
	case Max:
		return t.Convert(Float64, math.Float64bits(math.Inf(-1)))
	}
	return 0
}

// Relation compares two numbers of one [Type]. Only NotEqual holds for a NaN.
type Relation uint8

// The relations.
const (
	Equal Relation = iota
	NotEqual
	Less
	AtMost
	Greater
	AtLeast
)

// Holds defines the relations. It is too slow for a tuned backend's loops.
func (r Relation) Holds(t Type, x, y Word) bool {
	return [...]func(Relation, Word, Word) bool{
		holds[int32], holds[uint32], holds[int64], holds[uint64], holds[float64],
	}[t](r, x, y)
}

func holds[T word.Number](r Relation, first, second Word) bool {
	x, y := word.To[T](first), word.To[T](second)
	return [...]bool{x == y, x != y, x < y, x <= y, x > y, x >= y}[r]
}
