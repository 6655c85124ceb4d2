//go:build !noasm

package kernel

import (
	"testing"

	"github.com/boolblas/boolblas/backend/cpu/internal/isa"
)

// BenchmarkKernels gives Widen places to gather from, for which NEON has no kernel.
func BenchmarkKernelsWithoutGather(b *testing.B) {
	levels, depths := make([]int32, 1<<12), make([]int16, 1<<12+Slack)
	b.Run("widen", func(b *testing.B) {
		for _, set := range isa.Available() {
			b.Run(set.String(), func(b *testing.B) {
				for b.Loop() {
					For(set).Widen(levels, depths, nil)
				}
			})
		}
	})
}
