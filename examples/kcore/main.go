// Kcore prints each vertex's core number: the greatest k for which it lies in a
// subgraph whose degrees are all at least k. For rising k, it peels off the
// vertices of degree k or less:
//
//	core⟨peel⟩ = k;  live = live ∧ ¬peel
//	(hit, lost)⟨live, replace⟩ = peel +.∧ A;  degree⟨hit⟩ −= lost
//	peel⟨hit, replace⟩ = degree ≤ k
package main

import (
	"context"

	"github.com/boolblas/boolblas/examples/program"
	"github.com/boolblas/boolblas/semiring"
)

func coreNumbers(ctx context.Context, a *semiring.Matrix, result []uint32) error {
	live, peel, hit := a.NewVector(), a.NewVector(), a.NewVector()
	degree, lost, core := a.Rows().NewValues(1, 0), a.Rows().NewValues(1, 0), a.Rows().NewValues(1, 0)
	defer program.Close(live, peel, hit, degree, lost, core)

	loop := semiring.NewLoop(ctx)
	loop.ReduceRows(live, a, semiring.PlusAnd(degree))
	for loop.Any(live) {
		k := loop.Reduce(semiring.Min, degree, semiring.Mask(live))
		loop.Compare(peel, degree, semiring.AtMost, k, semiring.Mask(live).Replace())
		for loop.Any(peel) {
			loop.Put(core, k, semiring.Mask(peel))
			loop.AndNot(live, live, peel)
			loop.VxM(hit, peel, a, semiring.Mask(live).Replace(), semiring.PlusFirst(lost, semiring.Const(1)))
			loop.Compute(degree, degree, semiring.Minus, lost, semiring.Mask(hit))
			loop.Compare(peel, degree, semiring.AtMost, k, semiring.Mask(hit).Replace())
		}
	}
	loop.Check(core.ReadInto(0, result))
	return loop.Err()
}

func main() {
	program.Main(program.Needs{Undirected: true}, func(ctx context.Context, in program.Input) error {
		cores := make([]uint32, in.A.Rows().Len())
		err := coreNumbers(ctx, in.A, cores)
		return program.Print(in, cores, err)
	})
}
