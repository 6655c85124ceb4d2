//go:build !noasm

package sweep

import "github.com/boolblas/boolblas/backend/cpu/internal/isa"

// kernelsFor returns the kernels of a tier. A row is as many registers as can be spared.
func kernelsFor(set isa.Set) kernels {
	switch set {
	case isa.AVX512:
		return kernels{
			rowBytes: 16 * 64, minPlus: minPlusAVX2,
			narrow: laneKernels[uint16]{
				relax: relax16AVX512, drain: drain16AVX512, makeKeys: makeKeys16AVX512, spreadKeys: spreadKeys16AVX512,
				convolve: convolveAVX512, lookUp: lookUpAVX2, sumLimbs: sumLimbsAVX512,
			},
			wide: laneKernels[uint32]{relax: relax32AVX512, drain: drain32AVX512},
		}
	case isa.AVX2:
		return kernels{
			rowBytes: 12 * 32, minPlus: minPlusAVX2,
			narrow: laneKernels[uint16]{
				relax: relax16AVX2, drain: drain16AVX2, makeKeys: makeKeys16AVX2, spreadKeys: spreadKeys16AVX2,
				convolve: convolveAVX2, lookUp: lookUpAVX2,
			},
			wide: laneKernels[uint32]{relax: relax32AVX2, drain: drain32AVX2},
		}
	}
	return portableKernels()
}
