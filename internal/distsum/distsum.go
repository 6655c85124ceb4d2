// Package distsum makes and merges sums of distances, the [backend.Sums].
package distsum

import (
	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/reuse"
)

// Total is one element of a [backend.Sums].
type Total struct {
	Reached, Eccentricity uint32
	Farness               uint64
	Harmonic              backend.Harmonic
}

// Of returns the total of count ≥ 1 distances of d. The harmonic sum takes a division,
// so it is computed only on request.
func Of(d, count uint32, harmonic bool) Total {
	t := Total{Reached: count, Eccentricity: d, Farness: uint64(d) * uint64(count)}
	if harmonic {
		t.Harmonic = backend.Reciprocal(d).Times(uint64(count))
	}
	return t
}

// Merge merges other into t.
func (t *Total) Merge(other Total) {
	t.Reached += other.Reached
	t.Farness += other.Farness
	t.Harmonic = t.Harmonic.Add(other.Harmonic)
	t.Eccentricity = max(t.Eccentricity, other.Eccentricity)
}

// At returns element i of s, with zero for what s does not want.
func At(s *backend.Sums, i int) (t Total) {
	if s.Reached != nil {
		t.Reached = s.Reached[i]
	}
	if s.Farness != nil {
		t.Farness = s.Farness[i]
	}
	if s.Harmonic != nil {
		t.Harmonic = s.Harmonic[i]
	}
	if s.Eccentricity != nil {
		t.Eccentricity = s.Eccentricity[i]
	}
	return t
}

// AddTo merges t into element i of s.
func (t Total) AddTo(s *backend.Sums, i int) {
	if s.Reached != nil {
		s.Reached[i] += t.Reached
	}
	if s.Farness != nil {
		s.Farness[i] += t.Farness
	}
	if s.Harmonic != nil {
		s.Harmonic[i] = s.Harmonic[i].Add(t.Harmonic)
	}
	if s.Eccentricity != nil {
		s.Eccentricity[i] = max(s.Eccentricity[i], t.Eccentricity)
	}
}

// AddToEach is AddTo for each of the elements. It takes one sum at a time, so that the cache
// misses overlap.
func (t Total) AddToEach(s *backend.Sums, elements []uint32) {
	if reached := s.Reached; reached != nil {
		for _, i := range elements {
			reached[i] += t.Reached
		}
	}
	if farness := s.Farness; farness != nil {
		for _, i := range elements {
			farness[i] += t.Farness
		}
	}
	if s.Harmonic != nil || s.Eccentricity != nil {
		rest := backend.Sums{Harmonic: s.Harmonic, Eccentricity: s.Eccentricity}
		for _, i := range elements {
			t.AddTo(&rest, int(i))
		}
	}
}

// Merge merges elements lo to hi of from into the same elements of into.
func Merge(into, from *backend.Sums, lo, hi int) {
	for i := lo; i < hi; i++ {
		At(from, i).AddTo(into, i)
	}
}

// Like returns n zero elements of each sum that wanted has.
func Like(wanted backend.Sums, n int) (s backend.Sums) {
	Reset(&s, wanted, n)
	return s
}

// Reset is Like, in the memory of s where that is large enough.
func Reset(s *backend.Sums, wanted backend.Sums, n int) {
	s.Reached = reset(s.Reached, wanted.Reached, n)
	s.Farness = reset(s.Farness, wanted.Farness, n)
	s.Harmonic = reset(s.Harmonic, wanted.Harmonic, n)
	s.Eccentricity = reset(s.Eccentricity, wanted.Eccentricity, n)
}

func reset[T any](column, wanted []T, n int) []T {
	if wanted == nil {
		return nil
	}
	return reuse.Zeroed(column, n)
}

// Slice returns elements lo to hi of s, which share its memory.
func Slice(s backend.Sums, lo, hi int) backend.Sums {
	return backend.Sums{
		Reached: slice(s.Reached, lo, hi), Farness: slice(s.Farness, lo, hi),
		Harmonic: slice(s.Harmonic, lo, hi), Eccentricity: slice(s.Eccentricity, lo, hi),
	}
}

func slice[T any](column []T, lo, hi int) []T {
	if column == nil {
		return nil
	}
	return column[lo:hi]
}
