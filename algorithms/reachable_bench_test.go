package algorithms_test

import (
	"testing"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/semiring"
	"github.com/boolblas/boolblas/tests/testgraph"
)

// BenchmarkTwoHops shows the fixed cost of a search, which does not grow with the graph.
func BenchmarkTwoHops(b *testing.B) {
	for _, name := range []string{"grid:100x100", "grid:1000x1000"} {
		b.Run(name, func(b *testing.B) {
			a, err := semiring.Load(b.Context(), cpu.New(), testgraph.Matrix(b, name))
			if err != nil {
				b.Fatal(err)
			}
			defer a.Close()
			ctx, options := b.Context(), algorithms.ReachableOptions{MaxDepth: new(2)}
			b.ReportAllocs()
			for v := uint32(0); b.Loop(); v = (v + 37) % 10_000 {
				if _, err := algorithms.Reachable(ctx, a, []uint32{v}, options); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
