package algorithms

import (
	"context"

	"github.com/boolblas/boolblas/semiring"
)

// Triangles returns the number of sets of three vertices that are all adjacent.
// It ignores loops and the direction of edges.
func Triangles(ctx context.Context, a *semiring.Matrix) (int64, error) {
	if err := checkGraph(ctx, a); err != nil {
		return 0, err
	}
	if !a.Host().Symmetric() {
		reversed, err := a.Transpose(ctx)
		if err != nil {
			return 0, err
		}
		defer reversed.Close()
		if a, err = a.Or(ctx, reversed); err != nil {
			return 0, err
		}
		defer a.Close()
	}
	// With each edge pointing to its end of higher degree, a triangle is one path
	// of two edges with a short cut, and no row is longer than √(2m).
	rank := make([]uint64, a.Rows().Len())
	for v := range rank {
		rank[v] = uint64(outDegree(a, uint32(v)))<<32 | uint64(v)
	}
	up, err := a.Select(ctx, func(i, j uint32) bool { return rank[i] < rank[j] })
	if err != nil {
		return 0, err
	}
	defer up.Close()
	return semiring.MxMSum(ctx, up, up, semiring.Mask(up))
}
