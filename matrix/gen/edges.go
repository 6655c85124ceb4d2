package gen

import (
	"context"
	"fmt"
	"runtime"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/matrix"
)

const (
	edgesPerVertex = 16
	edgeGrain      = 1 << 13
	collectScale   = 18 // from here the edge list is worth a collection of its own
)

// Uniform returns the GAP suite's urand graph: 2^scale vertices and 16 edges
// for each, with both ends drawn uniformly.
func Uniform(ctx context.Context, scale int, seed uint64) (*matrix.Matrix, error) {
	return uniform(ctx, scale, Options{Seed: seed})
}

func uniform(ctx context.Context, scale int, o Options) (*matrix.Matrix, error) {
	if err := checkEdges("urand", scale, o); err != nil {
		return nil, err
	}
	start, last := newRandom(o.Seed), uint32(1)<<scale-1
	return fromDrawnEdges(ctx, scale, o, func(first int, edges []matrix.Edge) {
		r := start.skip(first)
		for k := range edges {
			ends := r.next()
			edges[k] = matrix.Edge{From: uint32(ends) & last, To: uint32(ends>>32) & last}
		}
	})
}

func checkEdges(name string, scale int, o Options) error {
	if err := checkScale(scale); err != nil {
		return err
	}
	const perVertex = edgesPerVertex*(8+2*6) + 8 + 4 // the list, the builder's arcs, offsets and the shuffle
	return memory.Check(fmt.Sprintf("%s:%d", name, scale), perVertex*float64(int64(1)<<scale), o.MaxMemory)
}

// fromDrawnEdges builds the graph whose edges, from number first on, draw fills in.
func fromDrawnEdges(ctx context.Context, scale int, o Options, draw func(first int, edges []matrix.Edge)) (*matrix.Matrix, error) {
	if scale >= collectScale {
		// The list is most of the heap, so the collector would let the
		// caller's next arrays pile on top of it rather than take its place.
		defer runtime.GC()
	}
	n := 1 << scale
	edges := make([]matrix.Edge, edgesPerVertex*n)
	err := parallel.Ranges(ctx, parallel.Workers(), len(edges), edgeGrain, func(_, lo, hi int) { draw(lo, edges[lo:hi]) })
	if err != nil {
		return nil, err
	}
	b := matrix.Builder{Undirected: true, DropLoops: true, MaxMemory: o.MaxMemory}
	b.AddEdges(edges)
	return b.Build(ctx, n, n)
}
