// Package isa tells which kernels this build and processor can run.
package isa

// Set is a tier of kernels.
type Set uint8

// The tiers.
const (
	// Go is the portable twins.
	Go Set = iota
	// AVX2, on amd64, may also use BMI1, BMI2, LZCNT and POPCNT.
	AVX2
	// AVX512 may also use F, BW, CD, DQ and VL. A kernel that needs more, such
	// as VPOPCNTDQ, must check for it: Skylake has none.
	AVX512
	// NEON is the Advanced SIMD of Armv8.0, which each arm64 processor has.
	NEON
)

func (s Set) String() string { return [...]string{"go", "avx2", "avx512", "neon"}[s] }

// Best returns the fastest tier that can run here.
func Best() Set {
	sets := Available()
	return sets[len(sets)-1]
}
