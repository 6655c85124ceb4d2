// Package isa tells which kernels this build and processor can run.
package isa

// Set is a tier of kernels. A processor that runs one runs those below it.
type Set uint8

// The tiers.
const (
	// Go is the portable twins.
	Go Set = iota
	// AVX2 may also use BMI1, BMI2 and POPCNT.
	AVX2
	// AVX512 may also use F, BW, CD, DQ and VL. A kernel that needs more, such
	// as VPOPCNTDQ, must check for it: Skylake has none.
	AVX512
)

func (s Set) String() string { return [...]string{"go", "avx2", "avx512"}[s] }

// Available lists the tiers that can run here, from the slowest.
func Available() []Set { return []Set{Go, AVX2, AVX512}[:Best()+1] }
