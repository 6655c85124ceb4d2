package algorithms

import (
	"context"

	"github.com/boolblas/boolblas/semiring"
)

// ShortestPath returns the vertices of a path with the fewest edges from one
// vertex to another, both included, or nil if there is none. It searches from
// both ends, always on from the smaller frontier, so it seldom sees much of the
// graph.
func ShortestPath(ctx context.Context, a *semiring.Matrix, from, to uint32) ([]uint32, error) {
	return semiring.Meet(ctx, a, from, to)
}
