package algorithms

import (
	"context"

	"github.com/boolblas/boolblas/semiring"
)

// Partition is what [Components] or [StrongComponents] found.
type Partition struct {
	// Labels holds, for each vertex, the lowest vertex of its component.
	Labels []uint32
	// Count is the number of components.
	Count int

	_ struct{}
}

// Components finds the weakly connected components: it ignores the direction of
// edges.
func Components(ctx context.Context, a *semiring.Matrix) (*Partition, error) {
	if err := checkGraph(ctx, a); err != nil {
		return nil, err
	}
	return partition(ctx, a, semiring.Closure{Undirected: true})
}

func partition(ctx context.Context, a *semiring.Matrix, c semiring.Closure) (*Partition, error) {
	c.Labels = make([]uint32, a.Rows().Len())
	count, err := semiring.Classes(ctx, a, c)
	if err != nil {
		return nil, err
	}
	return &Partition{Labels: c.Labels, Count: count}, nil
}
