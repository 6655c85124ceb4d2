package distsum_test

import (
	"testing"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/distsum"
)

func TestMergingEqualsAddingInOnePlace(t *testing.T) {
	all := backend.Sums{Reached: []uint32{}, Farness: []uint64{}, Harmonic: []backend.Harmonic{}, Eccentricity: []uint32{}}
	for _, wanted := range []backend.Sums{all, {Farness: all.Farness}} {
		a, b, both := distsum.Like(wanted, 2), distsum.Like(all, 2), distsum.Like(wanted, 2)
		a.Add(1, 7, 5)
		b.Add(1, 3, 2)
		both.Add(1, 7, 5)
		both.Add(1, 3, 2)
		distsum.Merge(&a, &b, 0, 2)
		if got, want := distsum.At(&a, 1), distsum.At(&both, 1); got != want || got.Farness != 41 {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}
