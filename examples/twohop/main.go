// Twohop prints the vertices within two edges of one. Such a query is over in
// microseconds, and must not cost by the size of the graph.
//
//	near += near ∨.∧ A, twice
package main

import (
	"context"

	"github.com/boolblas/boolblas/examples/program"
	"github.com/boolblas/boolblas/semiring"
)

// twoHops appends them to dst. It works in near, which serves many queries.
func twoHops(ctx context.Context, a *semiring.Matrix, near *semiring.Vector, v uint32, dst []uint32) ([]uint32, error) {
	loop := semiring.NewLoop(ctx)
	loop.Clear(near)
	loop.Set(near, v)
	for range 2 {
		loop.VxM(near, near, a, semiring.Accumulate())
	}
	return loop.AppendIndices(dst, near), loop.Err()
}

func main() {
	program.Main(program.Needs{Vertices: []string{"VERTEX"}}, func(ctx context.Context, in program.Input) error {
		near, err := twoHops(ctx, in.A, in.A.NewVector(), in.Vertices[0], nil)
		return program.PrintSet(in, near, err)
	})
}
