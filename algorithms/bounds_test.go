package algorithms_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/tests/testgraph"
)

// checkBounds compares Eccentricity with a search from each vertex. It returns the
// number of reports of progress, which is about the number of pivots.
func checkBounds(t *testing.T, m *matrix.Matrix) (reports int) {
	t.Helper()
	a, last := loadOnCPU(t, m), 0
	got, err := algorithms.Eccentricity(t.Context(), a, algorithms.EccentricityOptions{Progress: func(done, _ int) {
		if done < last {
			t.Errorf("progress fell from %d to %d", last, done)
		}
		last = done
		reports++
	}})
	succeed(t, err)
	every := make([]uint32, m.Rows())
	for v := range every {
		every[v] = uint32(v)
	}
	want, err := algorithms.Eccentricity(t.Context(), a, algorithms.EccentricityOptions{Vertices: every})
	succeed(t, err)
	if !slices.Equal(got, want) || last != m.Rows() {
		t.Errorf("%v: the bounds differ from searches, or only %d vertices were reported", m, last)
	}
	return reports
}

// streets returns a square grid that keeps each edge with some probability.
func streets(t *testing.T, side uint32, kept float64, seed uint64) *matrix.Matrix {
	random, b := rand.New(rand.NewPCG(seed, 0)), matrix.Builder{Undirected: true}
	for v := range side * side {
		if v%side > 0 && random.Float64() < kept {
			b.Add(v, v-1)
		}
		if v >= side && random.Float64() < kept {
			b.Add(v, v-side)
		}
	}
	m, err := b.Build(t.Context(), int(side*side), int(side*side))
	succeed(t, err)
	return m
}

// These graphs outlast the patience of the bounds, within a component or between two.
func TestBoundsEqualSearches(t *testing.T) {
	for _, spec := range []string{"kron:10", "urand:10", "rgg:11"} {
		checkBounds(t, testgraph.Matrix(t, spec))
	}
	for seed := range uint64(12) {
		checkBounds(t, streets(t, 40, 0.45+0.04*float64(seed), seed))
	}
}

// On a cycle with leaves, each pivot closes little, so both starts and ends are left.
func TestBoundsOnACycleWithLeaves(t *testing.T) {
	for _, leaves := range []uint32{0, 1, 8} {
		const cycle = 400
		b, n := matrix.Builder{Undirected: true}, uint32(cycle)
		for v := range uint32(cycle) {
			b.Add(v, (v+1)%cycle)
			for range leaves * (v % 2) {
				b.Add(v, n)
				n++
			}
		}
		m, err := b.Build(t.Context(), int(n), int(n))
		succeed(t, err)
		checkBounds(t, m)
	}
}

func TestAGridNeedsFewPivots(t *testing.T) {
	if reports := checkBounds(t, testgraph.Matrix(t, "grid:60x50")); reports > 20 {
		t.Errorf("there were %d reports of progress", reports)
	}
}
