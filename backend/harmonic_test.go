package backend_test

import (
	"fmt"
	"math/big"
	"testing"

	"github.com/boolblas/boolblas/backend"
)

func ExampleSums() {
	sums := backend.Sums{Farness: make([]uint64, 1), Harmonic: make([]backend.Harmonic, 1)}
	sums.Add(0, 1, 2) // two vertices at distance 1
	sums.Add(0, 4, 3) // and three at distance 4
	fmt.Println(sums.Farness[0], sums.Harmonic[0].Float64())
	// Output: 14 2.75
}

func TestHarmonicSumIsTheNearestFloat(t *testing.T) {
	var sum backend.Harmonic
	exact := new(big.Rat)
	for d := uint32(1); d <= 300; d++ {
		count := int64(d) * 7919 % 1000
		sum = sum.Add(backend.Reciprocal(d).Times(uint64(count)))
		exact.Add(exact, big.NewRat(count, int64(d)))
	}
	if want, _ := exact.Float64(); sum.Float64() != want {
		t.Errorf("got %v, want %v", sum.Float64(), want)
	}
}
