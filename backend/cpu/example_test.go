package cpu_test

import (
	"context"
	"fmt"

	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/matrix/gen"
	"github.com/boolblas/boolblas/semiring"
)

// Options change how a result is computed, never the result.
func Example() {
	ctx := context.Background()
	m, err := gen.Grid(ctx, 30, 20)
	if err != nil {
		panic(err)
	}
	for _, b := range []*cpu.Backend{cpu.New(), cpu.New(cpu.WithThreads(1), cpu.WithInstructions(cpu.PureGo))} {
		a, err := semiring.Load(ctx, b, m)
		if err != nil {
			panic(err)
		}
		defer a.Close()
		summary, err := semiring.FixedPoint(ctx, a, semiring.Search{Sources: []uint32{0}})
		if err != nil {
			panic(err)
		}
		fmt.Println(summary.Reached, "reached, depth", summary.Depth)
	}
	// Output:
	// 600 reached, depth 48
	// 600 reached, depth 48
}
