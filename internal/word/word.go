// Package word moves numbers to and from the 64-bit words and the bytes in
// which they cross the backend contract, and defines the corners of their
// arithmetic that Go leaves open.
package word

import (
	"math"
	"unsafe"
)

// Number is what a vector can carry beside its bits.
type Number interface {
	int32 | uint32 | int64 | uint64 | float64
}

// IsFloat reports whether T is float64. The compiler folds it to a constant.
func IsFloat[T Number]() bool { return T(1)/2 != 0 }

// IsSigned reports whether T has negative values.
func IsSigned[T Number]() bool {
	var zero T
	return zero-1 < 0
}

// Of returns the bits of x, extended with zeros.
func Of[T Number](x T) uint64 {
	switch {
	case IsFloat[T]():
		return math.Float64bits(float64(x))
	case unsafe.Sizeof(x) == 4:
		return uint64(uint32(x))
	}
	return uint64(x)
}

// To is the inverse of Of.
func To[T Number](bits uint64) T {
	if IsFloat[T]() {
		return T(math.Float64frombits(bits))
	}
	return T(bits)
}

// Cast returns the memory of s as elements of another type.
func Cast[To, From Number | byte](s []From) []To {
	bytes := uintptr(len(s)) * unsafe.Sizeof(From(0))
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(s))), bytes/unsafe.Sizeof(To(0)))
}

// Divide is x / y, where an integer divided by zero is zero.
func Divide[T Number](x, y T) T {
	if !IsFloat[T]() && y == 0 {
		return 0
	}
	return x / y
}

// Convert is To(x), where a float that is out of an integer's range becomes the
// nearest integer, and a NaN becomes zero.
func Convert[To, From Number](x From) To {
	if !IsFloat[From]() || IsFloat[To]() {
		return To(x)
	}
	least, most := limits[To]()
	switch f := float64(x); {
	case math.IsNaN(f):
		return 0
	case f <= float64(least):
		return least
	case f >= float64(most):
		return most
	}
	return To(x)
}

// limits returns the range of an integer type.
func limits[T Number]() (least, most T) {
	ones := ^uint64(0) >> (64 - 8*unsafe.Sizeof(least))
	if IsSigned[T]() {
		return T(ones/2 + 1), T(ones / 2)
	}
	return 0, T(ones)
}
