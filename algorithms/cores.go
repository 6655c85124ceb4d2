package algorithms

import (
	"context"

	"github.com/boolblas/boolblas/semiring"
)

// CoreNumbers returns, for each vertex, the greatest k for which it lies in a
// subgraph whose vertices all have at least k neighbours. It ignores loops and the
// direction of edges.
//
// It peels the graph: for rising k, it removes the vertices that have at most k
// neighbours left until there are none, and gives them the number k.
func CoreNumbers(ctx context.Context, a *semiring.Matrix) ([]uint32, error) {
	a, release, err := undirected(ctx, a)
	if err != nil {
		return nil, err
	}
	defer release()
	live, peeled, touched := a.NewVector(), a.NewVector(), a.NewVector()
	// A vertex's degree among the live ones becomes its core number when it is peeled.
	degree, lost := a.Rows().NewValues(1, 0), a.Rows().NewValues(1, 0)
	defer closeAll(live, peeled, touched, degree, lost)

	loop := semiring.NewLoop(ctx)
	loop.ReduceRows(live, a, semiring.PlusAnd(degree))
	loop.Check(semiring.Diagonal(touched, a))
	loop.Compute(degree, degree, semiring.Minus, semiring.Const(1), semiring.Mask(touched))
	for loop.Any(live) {
		k := loop.Reduce(semiring.Min, degree, semiring.Mask(live))
		loop.Compare(peeled, degree, semiring.AtMost, k, semiring.Mask(live).Replace())
		for loop.Any(peeled) {
			loop.Put(degree, k, semiring.Mask(peeled))
			loop.AndNot(live, live, peeled)
			loop.VxM(touched, peeled, a, semiring.PlusAnd(lost), semiring.Mask(live).Replace())
			loop.Compute(degree, degree, semiring.Minus, lost, semiring.Mask(touched))
			loop.Compare(peeled, degree, semiring.AtMost, k, semiring.Mask(touched).Replace())
		}
	}
	if err := loop.Err(); err != nil {
		return nil, err
	}
	return degree.Read(0)
}
