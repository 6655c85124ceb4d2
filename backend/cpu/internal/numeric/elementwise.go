package numeric

import (
	"math/bits"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/word"
)

// elements returns a term as a slice, and what to mask an index with before it
// is used. A constant is then a slice of one element, whose mask is zero.
func elements[T word.Number](t Term, room *[1]T) (values []T, indexMask int) {
	if len(t.Data) > 0 {
		return word.Cast[T](t.Data), -1
	}
	room[0] = word.To[T](t.Constant)
	return room[:], 0
}

// each yields the elements of the groups.
type each []Group

func (groups each) all(yield func(int) bool) {
	for _, g := range groups {
		for rest := g.Bits; rest != 0; rest &= rest - 1 {
			if !yield(g.At + bits.TrailingZeros64(rest)) {
				return
			}
		}
	}
}

func (twinOf[T]) compute(operator backend.Arithmetic, groups []Group, outData []byte, xTerm, yTerm Term) {
	var xRoom, yRoom [1]T
	out := word.Cast[T](outData)
	x, xMask := elements(xTerm, &xRoom)
	y, yMask := elements(yTerm, &yRoom)
	switch operator {
	case backend.Plus:
		for i := range each(groups).all {
			out[i] = x[i&xMask] + y[i&yMask]
		}
	case backend.Min:
		for i := range each(groups).all {
			out[i] = min(x[i&xMask], y[i&yMask])
		}
	case backend.Max:
		for i := range each(groups).all {
			out[i] = max(x[i&xMask], y[i&yMask])
		}
	case backend.Minus:
		for i := range each(groups).all {
			out[i] = x[i&xMask] - y[i&yMask]
		}
	case backend.Times:
		for i := range each(groups).all {
			out[i] = x[i&xMask] * y[i&yMask]
		}
	case backend.DividedBy:
		for i := range each(groups).all {
			out[i] = word.Divide(x[i&xMask], y[i&yMask])
		}
	case backend.First:
		for i := range each(groups).all {
			out[i] = x[i&xMask]
		}
	}
}

// compare takes Equal, Less or AtMost.
func (twinOf[T]) compare(relation backend.Relation, groups []Group, xTerm, yTerm Term, flip uint64) {
	var xRoom, yRoom [1]T
	x, xMask := elements(xTerm, &xRoom)
	y, yMask := elements(yTerm, &yRoom)
	ifEqual, ifLess := oneIf(relation != backend.Less), oneIf(relation != backend.Equal)
	for k, g := range groups {
		var holds uint64
		for rest := g.Bits; rest != 0; rest &= rest - 1 {
			i := g.At + bits.TrailingZeros64(rest)
			a, b := x[i&xMask], y[i&yMask]
			holds |= rest & -rest & -(oneIf(a == b)&ifEqual | oneIf(a < b)&ifLess)
		}
		groups[k].Bits &= holds ^ flip
	}
}

// oneIf compiles to no branch.
func oneIf(condition bool) uint64 {
	if condition {
		return 1
	}
	return 0
}

func (twinOf[T]) convert(to backend.Type, groups []Group, out, x []byte) {
	switch to {
	case backend.Int32:
		convert[int32, T](groups, out, x)
	case backend.Uint32:
		convert[uint32, T](groups, out, x)
	case backend.Int64:
		convert[int64, T](groups, out, x)
	case backend.Uint64:
		convert[uint64, T](groups, out, x)
	case backend.Float64:
		convert[float64, T](groups, out, x)
	}
}

func convert[To, From word.Number](groups []Group, outData, xData []byte) {
	out, x := word.Cast[To](outData), word.Cast[From](xData)
	if word.IsFloat[From]() {
		for i := range each(groups).all {
			out[i] = word.Convert[To](x[i])
		}
		return
	}
	for i := range each(groups).all {
		out[i] = To(x[i])
	}
}

func (twinOf[T]) reduce(operator backend.Arithmetic, groups []Group, data []byte, first backend.Word) backend.Word {
	x, result := word.Cast[T](data), word.To[T](first)
	switch operator {
	case backend.Min:
		for i := range each(groups).all {
			result = min(result, x[i])
		}
	case backend.Max:
		for i := range each(groups).all {
			result = max(result, x[i])
		}
	default:
		for k, g := range groups {
			if g.Bits == ^uint64(0) {
				result += sumOf((*[64]T)(x[g.At:]))
				continue
			}
			for i := range each(groups[k : k+1]).all {
				result += x[i]
			}
		}
	}
	return word.Of(result)
}

// sumOf keeps four sums, as each addition of floats waits for the one before.
func sumOf[T word.Number](x *[64]T) T {
	var a, b, c, d T
	for i := 0; i < len(x); i += 4 {
		a, b, c, d = a+x[i], b+x[i+1], c+x[i+2], d+x[i+3]
	}
	return a + b + c + d
}

// Translate replaces each x[i] in the groups by table[x[i]].
func Translate(groups []Group, x, table []uint32) {
	for i := range each(groups).all {
		x[i] = table[x[i]]
	}
}
