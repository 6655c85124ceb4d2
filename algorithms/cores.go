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
	cores := make([]uint32, a.Rows().Len())
	if err := semiring.Peel(ctx, a, cores); err != nil {
		return nil, err
	}
	return cores, nil
}
