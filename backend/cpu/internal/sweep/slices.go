package sweep

import "slices"

const (
	// none stands for no vertex, place, front or depth.
	none = -1
	// goldenRatio is about 2³²/φ. Multiplying by it mixes a hash into the top bits.
	goldenRatio = 0x9e3779b1
)

// resized returns n elements of any value, in the memory of s if they fit.
func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// filled returns n copies of value, in the memory of s if they fit.
func filled[T any](s []T, n int, value T) []T {
	s = resized(s, n)
	fill(s, value)
	return s
}

func fill[T any](s []T, value T) {
	for k := range s {
		s[k] = value
	}
}

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }

// arena hands out many small slices from a few large allocations.
type arena[T any] struct {
	free  []T
	block int // the length of the last allocation
}

func (a *arena[T]) take(n int) []T {
	if n > len(a.free) {
		a.block = min(2*a.block+256, 1<<16)
		if n > a.block/4 {
			return make([]T, n)
		}
		a.free = make([]T, a.block)
	}
	s := a.free[:n:n]
	a.free = a.free[n:]
	return s
}

// clone returns a copy of s.
func (a *arena[T]) clone(s []T) []T {
	kept := a.take(len(s))
	copy(kept, s)
	return kept
}
