package algorithms

import (
	"context"

	"github.com/boolblas/boolblas/semiring"
)

// Triangles returns the number of sets of three vertices that are all adjacent.
// It ignores loops and the direction of edges.
func Triangles(ctx context.Context, a *semiring.Matrix) (int64, error) {
	edges, release, err := undirected(ctx, a)
	if err != nil {
		return 0, err
	}
	defer release()
	// Each triangle is six closed walks: three starts and two directions.
	walks, err := semiring.TraceOfCube(ctx, edges)
	return walks / 6, err
}
