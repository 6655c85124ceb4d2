package panel

import (
	"math/bits"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/numeric"
	"github.com/boolblas/boolblas/internal/word"
)

// term stands for element from+k of one array on its way to element to+k of
// another, for each bit k of lanes. Old has those of them that have a sum already.
type term = struct {
	to, from   int
	lanes, old uint64
}

// carryKernel takes each term of x into y, in their order. It touches no other element.
type carryKernel func(terms []term, y, x []byte)

// carrySet has a kernel for each type, and for Plus, Min and Max.
type carrySet = [backend.Float64 + 1][backend.Max + 1]carryKernel

var carryTwins = carrySet{carriesOf[int32](), carriesOf[uint32](), carriesOf[int64](), carriesOf[uint64](), carriesOf[float64]()}

func carriesOf[T word.Number]() (kernels [backend.Max + 1]carryKernel) {
	for sum := range kernels {
		kernels[sum] = func(terms []term, y, x []byte) {
			carryGo(backend.Arithmetic(sum), terms, word.Cast[T](y), word.Cast[T](x))
		}
	}
	return kernels
}

func carryGo[T word.Number](sum backend.Arithmetic, terms []term, y, x []T) {
	for _, t := range terms {
		for rest := t.lanes; rest != 0; rest &= rest - 1 {
			k := bits.TrailingZeros64(rest)
			value := x[t.from+k]
			if t.old>>k&1 != 0 {
				value = sumOf(sum, y[t.to+k], value)
			}
			y[t.to+k] = value
		}
	}
}

func sumOf[T word.Number](sum backend.Arithmetic, a, b T) T {
	switch sum {
	case backend.Min:
		return min(a, b)
	case backend.Max:
		return max(a, b)
	}
	return a + b
}

// folds has fold for each type.
var folds = [...]func(backend.Arithmetic, []uint32, []numeric.Group, []byte, []byte){
	fold[int32], fold[uint32], fold[int64], fold[uint64], fold[float64],
}

// fold takes into out[v], for each of vertices, the elements of x in its groups.
// Each vertex has the same number of groups.
func fold[T word.Number](sum backend.Arithmetic, vertices []uint32, groups []numeric.Group, out, x []byte) {
	totals, numbers, each := word.Cast[T](out), word.Cast[T](x), len(groups)/max(len(vertices), 1)
	for k, v := range vertices {
		total := totals[v]
		for _, g := range groups[k*each:][:each] {
			if sum == backend.Plus && g.Bits&(g.Bits+1) == 0 {
				total += sumAll(numbers[g.At:][:bits.Len64(g.Bits)])
				continue
			}
			for rest := g.Bits; rest != 0; rest &= rest - 1 {
				total = sumOf(sum, total, numbers[g.At+bits.TrailingZeros64(rest)])
			}
		}
		totals[v] = total
	}
}

// sumAll keeps four sums, so that an addition need not wait for the last.
func sumAll[T word.Number](numbers []T) T {
	var a, b, c, d T
	for ; len(numbers) >= 4; numbers = numbers[4:] {
		a, b, c, d = a+numbers[0], b+numbers[1], c+numbers[2], d+numbers[3]
	}
	for _, x := range numbers {
		a += x
	}
	return a + b + c + d
}

// numberAt returns element k of an array whose elements have that size.
func numberAt(data []byte, size, k int) backend.Word {
	if size == 4 {
		return backend.Word(word.Cast[uint32](data)[k])
	}
	return word.Cast[uint64](data)[k]
}

func setNumber(data []byte, size, k int, value backend.Word) {
	if size == 4 {
		word.Cast[uint32](data)[k] = uint32(value)
	} else {
		word.Cast[uint64](data)[k] = value
	}
}

func fillNumbers(data []byte, size int, value backend.Word) {
	for k := range len(data) / size {
		setNumber(data, size, k, value)
	}
}
