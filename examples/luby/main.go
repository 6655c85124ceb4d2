// Luby prints a maximal independent set, by Luby's method with fixed random
// priorities. In each round, the live vertices that come before all their live
// neighbours join the set, and they and those neighbours leave.
//
//	(hit, rival)⟨live, replace⟩ = priority⟨live⟩ min.first A
//	join = live;  join⟨hit⟩ = priority < rival
//	set = set ∨ join;  live = live ∧ ¬join ∧ ¬(join ∨.∧ A)
package main

import (
	"context"
	"math/rand/v2"

	"github.com/boolblas/boolblas/examples/program"
	"github.com/boolblas/boolblas/semiring"
)

// independentSet appends the set to dst. No two priorities may be equal.
func independentSet(ctx context.Context, a *semiring.Matrix, priorities, dst []uint32) ([]uint32, error) {
	set, live, join, hit := a.NewVector(), a.NewVector(), a.NewVector(), a.NewVector()
	priority, rival := a.Rows().NewValues(1, 0), a.Rows().NewValues(1, 0)
	defer program.Close(set, live, join, hit, priority, rival)

	loop := semiring.NewLoop(ctx)
	loop.Check(priority.Write(0, priorities))
	loop.Fill(live)
	for loop.Any(live) {
		loop.VxM(hit, live, a, semiring.Mask(live).Replace(), semiring.MinFirst(rival, priority))
		loop.Copy(join, live)
		loop.Compare(join, priority, semiring.Less, rival, semiring.Mask(hit))
		loop.Or(set, set, join)
		loop.AndNot(live, live, join)
		loop.VxM(hit, join, a, semiring.Mask(live).Replace())
		loop.AndNot(live, live, hit)
	}
	return loop.AppendIndices(dst, set), loop.Err()
}

func shuffled(n int) []uint32 {
	priorities := make([]uint32, n)
	for v, place := range rand.New(rand.NewPCG(1, 1)).Perm(n) {
		priorities[v] = uint32(place)
	}
	return priorities
}

func main() {
	program.Main(program.Needs{Undirected: true}, func(ctx context.Context, in program.Input) error {
		set, err := independentSet(ctx, in.A, shuffled(in.A.Rows().Len()), nil)
		return program.PrintSet(in, set, err)
	})
}
