// Closure prints how many vertices each vertex has a path to: the lengths of the
// rows of the transitive closure. A vertex counts itself only if it is on a cycle.
//
// Each lane of a batch is one row, so the rows share their passes over the edges.
//
//	frontier⟨¬reached, replace⟩ = frontier ∨.∧ A
//	reached = reached ∨ frontier
package main

import (
	"context"

	"github.com/boolblas/boolblas/examples/program"
	"github.com/boolblas/boolblas/semiring"
)

const width = 512

func closure(ctx context.Context, a *semiring.Matrix, result []int) error {
	frontier, reached := a.NewBatch(width), a.NewBatch(width)
	defer program.Close(frontier, reached)

	loop, counts := semiring.NewLoop(ctx), make([]int, width)
	for first := 0; first < len(result) && loop.Err() == nil; first += width {
		for lane := range min(width, len(result)-first) {
			loop.Check(frontier.Set(lane, uint32(first+lane)))
		}
		loop.Clear(reached)
		for loop.Any(frontier) {
			loop.VxM(frontier, frontier, a, semiring.Not(reached).Replace())
			loop.Or(reached, reached, frontier)
		}
		loop.Check(reached.CountLanes(counts))
		copy(result[first:], counts)
	}
	return loop.Err()
}

func main() {
	program.Main(program.Needs{}, func(ctx context.Context, in program.Input) error {
		counts := make([]int, in.A.Rows().Len())
		err := closure(ctx, in.A, counts)
		return program.Print(in, counts, err)
	})
}
