package backend

import (
	"math"
	"math/bits"
)

// Harmonic is a sum of reciprocals in fixed point: Whole + Fraction/2⁶⁴. Unlike
// a sum of floats it is the same in any order, so on any backend and with any
// number of threads or machines. Each term is too high by less than 2⁻⁶⁴.
type Harmonic struct{ Whole, Fraction uint64 }

// Reciprocal returns 1/d, rounded up. It returns zero for d = 0.
func Reciprocal(d uint32) Harmonic {
	if d <= 1 {
		return Harmonic{Whole: uint64(d)}
	}
	return Harmonic{Fraction: math.MaxUint64/uint64(d) + 1}
}

// Add returns h + g.
func (h Harmonic) Add(g Harmonic) Harmonic {
	fraction, carry := bits.Add64(h.Fraction, g.Fraction, 0)
	return Harmonic{h.Whole + g.Whole + carry, fraction}
}

// Times returns h × n.
func (h Harmonic) Times(n uint64) Harmonic {
	carry, fraction := bits.Mul64(h.Fraction, n)
	return Harmonic{h.Whole*n + carry, fraction}
}

// Float64 returns h as a float.
func (h Harmonic) Float64() float64 {
	return float64(h.Whole) + math.Ldexp(float64(h.Fraction), -64)
}
