package algorithms

import (
	"context"
	"fmt"

	"github.com/boolblas/boolblas/semiring"
)

// checkGraph refuses what a fixed point would refuse, for an algorithm that
// does not begin with one.
func checkGraph(ctx context.Context, a *semiring.Matrix) error {
	// With no sources, this only checks.
	if err := semiring.FixedPointEach(ctx, a, semiring.Searches{}); err != nil {
		return fmt.Errorf("the graph: %w", err)
	}
	return nil
}

func outDegree(a *semiring.Matrix, v uint32) int { return len(a.Host().Row(v)) }

// busiest returns the vertex of the highest degree among those that are
// eligible, and whether there is one.
func busiest(a *semiring.Matrix, eligible func(v uint32) bool) (best uint32, found bool) {
	degree := -1
	for v := range uint32(a.Rows().Len()) {
		if d := outDegree(a, v); d > degree && eligible(v) {
			best, degree = v, d
		}
	}
	return best, degree >= 0
}

// undirected returns the graph A ∨ Aᵀ, and a function that frees it if it is not a itself.
func undirected(ctx context.Context, a *semiring.Matrix) (*semiring.Matrix, func(), error) {
	if err := checkGraph(ctx, a); err != nil {
		return nil, nil, err
	}
	if a.Host().Symmetric() {
		return a, func() {}, nil
	}
	reversed, err := a.Transpose(ctx)
	if err != nil {
		return nil, nil, err
	}
	defer reversed.Close()
	both, err := a.Or(ctx, reversed, semiring.WithHints(semiring.ExpectSearches(1)))
	return both, func() { _ = both.Close() }, err // the answer stands
}

// someHub returns the busiest of a few vertices and their first neighbours. It is
// likely to lie in the largest component. The graph must have a vertex.
func someHub(a *semiring.Matrix) (hub uint32) {
	const samples = 128
	for k := range int64(samples) {
		v := uint32(k * int64(a.Rows().Len()) / samples)
		if row := a.Host().Row(v); len(row) > 0 && outDegree(a, row[0]) > outDegree(a, v) {
			v = row[0]
		}
		if outDegree(a, v) > outDegree(a, hub) {
			hub = v
		}
	}
	return hub
}
