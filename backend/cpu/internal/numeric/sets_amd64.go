//go:build !noasm

package numeric

import (
	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/isa"
)

type (
	computeKernels = [arithmetics]func(groups []Group, out []byte, x, y Term)
	compareKernels = [backend.AtMost + 1]func(groups []Group, x, y Term, flip uint64)
)

// The kernels are in the order of their constants: Plus, Min, Max, Minus, Times,
// DividedBy and First; and Equal, NotEqual, Less and AtMost.
var (
	avx2 = Set{
		fill32: fill32AVX2,
		compute: [types]computeKernels{
			backend.Int32:   {add32AVX2, minInt32AVX2, maxInt32AVX2, subtract32AVX2, multiply32AVX2, nil, copy32AVX2},
			backend.Uint32:  {add32AVX2, minUint32AVX2, maxUint32AVX2, subtract32AVX2, multiply32AVX2, nil, copy32AVX2},
			backend.Int64:   {add64AVX2, nil, nil, subtract64AVX2, nil, nil, copy64AVX2},
			backend.Uint64:  {add64AVX2, nil, nil, subtract64AVX2, nil, nil, copy64AVX2},
			backend.Float64: {addFloatAVX2, minFloatAVX2, maxFloatAVX2, subtractFloatAVX2, multiplyFloatAVX2, divideFloatAVX2, copy64AVX2},
		},
		compare: [types]compareKernels{
			backend.Int32:   {equal32AVX2, nil, lessInt32AVX2},
			backend.Uint32:  {equal32AVX2, nil, lessUint32AVX2},
			backend.Int64:   {equal64AVX2, nil, lessInt64AVX2},
			backend.Uint64:  {equal64AVX2, nil, lessUint64AVX2},
			backend.Float64: {equalFloatAVX2, nil, lessFloatAVX2, atMostFloatAVX2},
		},
	}
	avx512 = Set{
		fill32: fill32AVX512,
		compute: [types]computeKernels{
			backend.Int32:   {add32AVX512, minInt32AVX512, maxInt32AVX512, subtract32AVX512, multiply32AVX512, nil, copy32AVX512},
			backend.Uint32:  {add32AVX512, minUint32AVX512, maxUint32AVX512, subtract32AVX512, multiply32AVX512, nil, copy32AVX512},
			backend.Int64:   {add64AVX512, minInt64AVX512, maxInt64AVX512, subtract64AVX512, multiply64AVX512, nil, copy64AVX512},
			backend.Uint64:  {add64AVX512, minUint64AVX512, maxUint64AVX512, subtract64AVX512, multiply64AVX512, nil, copy64AVX512},
			backend.Float64: {addFloatAVX512, minFloatAVX512, maxFloatAVX512, subtractFloatAVX512, multiplyFloatAVX512, divideFloatAVX512, copy64AVX512},
		},
		compare: [types]compareKernels{
			backend.Int32:   {equal32AVX512, nil, lessInt32AVX512},
			backend.Uint32:  {equal32AVX512, nil, lessUint32AVX512},
			backend.Int64:   {equal64AVX512, nil, lessInt64AVX512},
			backend.Uint64:  {equal64AVX512, nil, lessUint64AVX512},
			backend.Float64: {equalFloatAVX512, nil, lessFloatAVX512, atMostFloatAVX512},
		},
	}
)

// For returns the kernels of an available instruction set.
func For(set isa.Set) *Set {
	return [...]*Set{isa.Go: &portable, isa.AVX2: &avx2, isa.AVX512: &avx512}[set]
}
