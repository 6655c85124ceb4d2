// Package distsum makes and merges sums of distances, the [backend.Sums].
package distsum

import "github.com/boolblas/boolblas/backend"

// Total is one element of a [backend.Sums].
type Total struct {
	Reached, Eccentricity uint32
	Farness               uint64
	Harmonic              backend.Harmonic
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

// Merge merges elements lo to hi of from into the same elements of into.
func Merge(into, from *backend.Sums, lo, hi int) {
	for i := lo; i < hi; i++ {
		At(from, i).AddTo(into, i)
	}
}

// Like returns n zero elements of each sum that s wants.
func Like(s backend.Sums, n int) backend.Sums {
	return backend.Sums{
		Reached: like(s.Reached, n), Farness: like(s.Farness, n),
		Harmonic: like(s.Harmonic, n), Eccentricity: like(s.Eccentricity, n),
	}
}

func like[T any](column []T, n int) []T {
	if column == nil {
		return nil
	}
	return make([]T, n)
}
