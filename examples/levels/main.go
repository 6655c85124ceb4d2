// Levels prints each vertex's distance from a source, or -1.
//
//	levels⟨frontier⟩ = d
//	visited = visited ∨ frontier
//	frontier⟨¬visited, replace⟩ = frontier ∨.∧ A
package main

import (
	"context"

	"github.com/boolblas/boolblas/examples/program"
	"github.com/boolblas/boolblas/semiring"
)

func search(ctx context.Context, a *semiring.Matrix, source uint32, result []int32) error {
	frontier, visited := a.NewVector(source), a.NewVector()
	levels := semiring.NewNumbers(a.Rows(), 1, semiring.Unreached)
	defer program.Close(frontier, visited, levels)

	loop := semiring.NewLoop(ctx)
	for d := 0; loop.Any(frontier); d++ {
		loop.Put(levels, semiring.Const(d), semiring.Mask(frontier))
		loop.Or(visited, visited, frontier)
		loop.VxM(frontier, frontier, a, semiring.Not(visited).Replace())
	}
	loop.Check(levels.ReadInto(0, result))
	return loop.Err()
}

func main() {
	program.Main(program.Needs{Vertices: []string{"SOURCE"}}, func(ctx context.Context, in program.Input) error {
		levels := make([]int32, in.A.Rows().Len())
		err := search(ctx, in.A, in.Vertices[0], levels)
		return program.Print(in, levels, err)
	})
}
