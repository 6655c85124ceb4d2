// Pagerank prints each vertex's PageRank after a fixed number of steps. A vertex
// with no edge out spreads its rank over all.
//
//	share = rank × damping / degree
//	rank = (1 − damping + damping × Σ rank⟨¬linked⟩) / n
//	rank += share +.first A
package main

import (
	"context"

	"github.com/boolblas/boolblas/examples/program"
	"github.com/boolblas/boolblas/semiring"
)

const damping, steps = 0.85, 20

func pageRank(ctx context.Context, a *semiring.Matrix, result []float64) error {
	n := float64(a.Rows().Len())
	all, linked, hit := a.NewVector(), a.NewVector(), a.NewVector()
	rank := semiring.NewNumbers(a.Rows(), 1, 1/n)
	weight, share := semiring.NewNumbers(a.Rows(), 1, 0.0), semiring.NewNumbers(a.Rows(), 1, 0.0)
	defer program.Close(all, linked, hit, rank, weight, share)

	loop := semiring.NewLoop(ctx)
	loop.Fill(all)
	loop.ReduceRows(linked, a, semiring.PlusFirst(weight, semiring.Const(1)))
	loop.Compute(weight, semiring.Const(damping), semiring.DividedBy, weight, semiring.Mask(linked))
	for range steps {
		loop.Compute(share, rank, semiring.Times, weight)
		stranded := loop.Reduce(semiring.Plus, rank, semiring.Not(linked)).Float64()
		loop.Put(rank, semiring.Const((1-damping+damping*stranded)/n))
		loop.VxM(hit, all, a, semiring.PlusFirst(rank, share).Accumulate())
	}
	loop.Check(rank.ReadInto(0, result))
	return loop.Err()
}

func main() {
	program.Main(program.Needs{}, func(ctx context.Context, in program.Input) error {
		ranks := make([]float64, in.A.Rows().Len())
		err := pageRank(ctx, in.A, ranks)
		return program.Print(in, ranks, err)
	})
}
