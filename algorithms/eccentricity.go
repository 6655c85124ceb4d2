package algorithms

import (
	"context"

	"github.com/boolblas/boolblas/semiring"
)

// EccentricityOptions are the options of [Eccentricity].
type EccentricityOptions struct {
	// Inward measures distances into each vertex. The default is those from it.
	Inward bool
	// Vertices are the ones to measure. Nil means all.
	Vertices []uint32
	// Progress is told how many vertices are done, of how many.
	Progress func(done, total int)

	_ [0]func()
}

// Eccentricity returns, for each of the vertices, its exact greatest distance to
// a vertex that it reaches, or 0 if it reaches no other. For all vertices of an
// undirected graph, bounds from single searches first settle as many as pays.
func Eccentricity(ctx context.Context, a *semiring.Matrix, o EccentricityOptions) ([]uint32, error) {
	if o.Vertices != nil {
		return eccentricityOf(ctx, a, o.Vertices, o.Inward, outOf(o.Progress, len(o.Vertices)))
	}
	if err := checkGraph(ctx, a); err != nil {
		return nil, err
	}
	n := a.Rows().Len()
	if !a.Host().Symmetric() {
		return eccentricityOf(ctx, a, allVertices(n), o.Inward, outOf(o.Progress, n))
	}
	return boundEccentricities(ctx, a, outOf(o.Progress, n))
}

func eccentricityOf(ctx context.Context, a *semiring.Matrix, vertices []uint32, inward bool, progress func(done int)) ([]uint32, error) {
	s := semiring.Searches{Sources: vertices, Transposed: inward, Progress: progress}
	s.BySource.Eccentricity = make([]uint32, len(vertices))
	if err := semiring.FixedPointEach(ctx, a, s); err != nil {
		return nil, err
	}
	return s.BySource.Eccentricity, nil
}
