package algorithms

import (
	"context"

	"github.com/boolblas/boolblas/semiring"
)

// DiameterOptions are the options of [Diameter].
type DiameterOptions struct {
	// Progress is told how many vertices are done, of how many.
	Progress func(done, total int)

	_ [0]func()
}

// Diameter returns the greatest finite distance between two vertices, exactly.
// On an undirected graph, bounds rule out most vertices; a directed one takes a
// search from each vertex.
func Diameter(ctx context.Context, a *semiring.Matrix, o DiameterOptions) (int, error) {
	b := bounds{a: a, onlyGreatest: true, progress: o.Progress}
	if err := b.settle(ctx); err != nil {
		return 0, err
	}
	return int(b.greatest), nil
}
