//go:build !noasm

package multi

import (
	"golang.org/x/sys/cpu"

	"github.com/boolblas/boolblas/backend/cpu/internal/isa"
)

func kernelsFor(set isa.Set) kernels {
	switch set {
	case isa.AVX512:
		k := kernels{
			pullAVX512, pushAVX512, settleAVX512, weighAVX512, countLanesAVX512,
			scatterAVX512, transposeAVX512, expandAVX512, pullBandAVX512, tallyBandAVX512,
		}
		if !cpu.X86.HasAVX512VPOPCNTDQ {
			k.weigh, k.tallyBand = weighAVX2, tallyBandAVX2
		}
		return k
	case isa.AVX2:
		return kernels{
			pullAVX2, pushAVX2, settleAVX2, weighAVX2, countLanesAVX2,
			scatterAVX2, transposeAVX2, expandAVX2, pullBandAVX2, tallyBandAVX2,
		}
	default:
		return twins
	}
}
