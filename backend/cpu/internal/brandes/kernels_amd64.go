//go:build !noasm

package brandes

import "github.com/boolblas/boolblas/backend/cpu/internal/isa"

func kernelsFor(set isa.Set) kernels {
	switch set {
	case isa.AVX512:
		return kernels{expandAVX2, filterAVX512, weighAVX512, spreadAVX512, collectAVX512, settleAVX512, matchAVX2, listAVX2, closeAVX2}
	case isa.AVX2:
		return kernels{expandAVX2, filterAVX2, weighAVX2, spreadAVX2, collectAVX2, settleAVX2, matchAVX2, listAVX2, closeAVX2}
	default:
		return twins
	}
}
