package algorithms_test

import (
	"pgregory.net/rapid"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/backend/reference"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

// drawShapedGraph grows a graph a vertex at a time, from the shapes that reductions
// and bounds look for: trees, chains, twins, loops, one-way edges and many components.
func drawShapedGraph(t *rapid.T) *semiring.Matrix {
	n := rapid.IntRange(1, 90).Draw(t, "n")
	oneWay := rapid.SampledFrom([]int{0, 0, 1, 5, 10}).Draw(t, "one-way edges in ten")
	var edges []matrix.Edge
	join := func(u, v uint32) {
		if rapid.Bool().Draw(t, "reversed") {
			u, v = v, u
		}
		edges = append(edges, matrix.Edge{From: u, To: v})
		if rapid.IntRange(0, 9).Draw(t, "way") >= oneWay {
			edges = append(edges, matrix.Edge{From: v, To: u})
		}
	}
	for v := uint32(1); v < uint32(n); v++ {
		earlier := rapid.Uint32Range(0, v-1)
		switch shape := rapid.SampledFrom([]string{"hub", "leaf", "twin", "chain", "adjacent twin", "loop", "apart"}).Draw(t, "shape"); shape {
		case "hub":
			for range 3 {
				join(v, earlier.Draw(t, "neighbour"))
			}
		case "leaf":
			join(v, earlier.Draw(t, "parent"))
		case "chain":
			join(v, v-1)
		case "loop":
			join(v-1, v-1)
		case "twin", "adjacent twin":
			u := earlier.Draw(t, "twin")
			for _, e := range edges {
				if e.From == u && e.To != u {
					edges = append(edges, matrix.Edge{From: v, To: e.To})
				} else if e.To == u && e.From != u {
					edges = append(edges, matrix.Edge{From: e.From, To: v})
				}
			}
			if shape != "twin" {
				edges = append(edges, matrix.Edge{From: u, To: v}, matrix.Edge{From: v, To: u})
			}
		}
	}
	labels := rapid.Permutation(countTo(n)).Draw(t, "labels")
	for k, e := range edges {
		edges[k] = matrix.Edge{From: labels[e.From], To: labels[e.To]}
	}
	m, err := matrix.FromEdges(n, n, edges)
	succeed(t, err)
	a, err := semiring.Load(t.Context(), rapid.SampledFrom([]backend.Backend{cpu.New(), reference.New()}).Draw(t, "backend"), m)
	succeed(t, err)
	t.Cleanup(func() { succeed(t, a.Close()) })
	return a
}

// drawAnyGraph draws a shaped graph or a uniform one.
func drawAnyGraph(t *rapid.T) *semiring.Matrix {
	if rapid.Bool().Draw(t, "uniform") {
		return drawLoadedGraph(t)
	}
	return drawShapedGraph(t)
}
