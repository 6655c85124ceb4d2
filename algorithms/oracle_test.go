package algorithms_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/backend/reference"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

// drawLoadedGraph draws a small graph, sparse enough to fall apart or not, on
// either backend.
func drawLoadedGraph(t *rapid.T) *semiring.Matrix {
	n := rapid.IntRange(1, 70).Draw(t, "n")
	b := matrix.Builder{Undirected: rapid.Bool().Draw(t, "undirected")}
	vertex := rapid.SampledFrom(rapid.Permutation(countTo(n)).Draw(t, "labels"))
	for range n * rapid.IntRange(0, 8).Draw(t, "half degree") / 2 {
		b.Add(vertex.Draw(t, "from"), vertex.Draw(t, "to"))
	}
	m, err := b.Build(t.Context(), n, n)
	succeed(t, err)
	a, err := semiring.Load(t.Context(), rapid.SampledFrom([]backend.Backend{cpu.New(), reference.New()}).Draw(t, "backend"), m)
	succeed(t, err)
	t.Cleanup(func() { succeed(t, a.Close()) })
	return a
}

func countTo(n int) []uint32 {
	all := make([]uint32, n)
	for v := range all {
		all[v] = uint32(v)
	}
	return all
}

type fataler interface {
	Helper()
	Fatal(...any)
}

func succeed(t fataler, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func loadOnCPU(tb testing.TB, m *matrix.Matrix, options ...semiring.LoadOption) *semiring.Matrix {
	tb.Helper()
	a, err := semiring.Load(tb.Context(), cpu.New(), m, options...)
	succeed(tb, err)
	tb.Cleanup(func() { succeed(tb, a.Close()) })
	return a
}

const noPath = 1 << 20

// floydWarshall returns all distances in the graph with the given edges.
func floydWarshall(n int, edge func(i, j uint32) bool) [][]int {
	d := make([][]int, n)
	for i := range d {
		d[i] = slices.Repeat([]int{noPath}, n)
		for j := range d {
			if edge(uint32(i), uint32(j)) {
				d[i][j] = 1
			}
		}
		d[i][i] = 0
	}
	for k := range d {
		for i := range d {
			for j := range d {
				d[i][j] = min(d[i][j], d[i][k]+d[k][j])
			}
		}
	}
	return d
}

func eitherWay(m *matrix.Matrix) func(i, j uint32) bool {
	return func(i, j uint32) bool { return m.Has(i, j) || m.Has(j, i) }
}
