//go:build !noasm

package panel

import (
	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/isa"
)

var avx2Kernels = [...]kernels{
	{1, push1AVX2, pull1AVX2, sift1AVX2, unite1AVX2, subtract1AVX2, expandAVX2, reach1AVX2, address1AVX2},
	{2, push2AVX2, pull2AVX2, sift2AVX2, unite2AVX2, subtract2AVX2, expandAVX2, reach2AVX2, address2AVX2},
	{4, push4AVX2, pull4AVX2, sift4AVX2, unite4AVX2, subtract4AVX2, expandAVX2, reach4AVX2, address4AVX2},
	{8, push8AVX2, pull8AVX2, sift8AVX2, unite8AVX2, subtract8AVX2, expandAVX2, reach8AVX2, address8AVX2},
}

// Only a full line has a use for 512-bit registers.
var avx512Kernels = [...]kernels{
	avx2Kernels[0], avx2Kernels[1], avx2Kernels[2],
	{8, push8AVX512, pull8AVX512, sift8AVX512, unite8AVX512, subtract8AVX512, expandAVX2, reach8AVX2, address8AVX2},
}

// kernelsFor returns the kernels for lines of 1, 2, 4 and 8 words.
func kernelsFor(set isa.Set) *[4]kernels {
	switch set {
	case isa.AVX512:
		return &avx512Kernels
	case isa.AVX2:
		return &avx2Kernels
	default:
		return &twins
	}
}

// AVX2 has no least or greatest of 64-bit integers.
var avx2Carries = carrySet{
	{carryAdd32AVX2, carryMinInt32AVX2, carryMaxInt32AVX2},
	{carryAdd32AVX2, carryMinUint32AVX2, carryMaxUint32AVX2},
	{carryAdd64AVX2, carryTwins[backend.Int64][backend.Min], carryTwins[backend.Int64][backend.Max]},
	{carryAdd64AVX2, carryTwins[backend.Uint64][backend.Min], carryTwins[backend.Uint64][backend.Max]},
	{carryAddFloat64AVX2, carryMinFloat64AVX2, carryMaxFloat64AVX2},
}

var avx512Carries = carrySet{
	{carryAdd32AVX512, carryMinInt32AVX512, carryMaxInt32AVX512},
	{carryAdd32AVX512, carryMinUint32AVX512, carryMaxUint32AVX512},
	{carryAdd64AVX512, carryMinInt64AVX512, carryMaxInt64AVX512},
	{carryAdd64AVX512, carryMinUint64AVX512, carryMaxUint64AVX512},
	{carryAddFloat64AVX512, carryMinFloat64AVX512, carryMaxFloat64AVX512},
}

func carryFor(set isa.Set, t backend.Type, sum backend.Arithmetic) carryKernel {
	switch set {
	case isa.AVX512:
		return avx512Carries[t][sum]
	case isa.AVX2:
		return avx2Carries[t][sum]
	default:
		return carryTwins[t][sum]
	}
}
