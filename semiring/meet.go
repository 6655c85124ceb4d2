package semiring

import (
	"context"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/fastpath"
)

// Meet runs two fixed points, one along the edges from one vertex and one against
// them from another, until they meet. Each step goes on from the smaller frontier:
//
//	near⟨¬visited, replace⟩ = near ∨.∧ A  (or Aᵀ)
//	middle = near ∧ far
//
// It returns the vertices of a path with the fewest edges, both ends included, or
// nil if there is none. A backend may fuse the steps; on any other they run one by one.
func Meet(ctx context.Context, a *Matrix, from, to uint32) ([]uint32, error) {
	path, err := meet(ctx, a, from, to)
	if err != nil {
		return nil, named("Meet", err)
	}
	return path, nil
}

func meet(ctx context.Context, a *Matrix, from, to uint32) (path []uint32, err error) {
	if err := a.hold(); err != nil {
		return nil, err
	}
	defer a.leave()
	if err := checkTraversable(a); err != nil {
		return nil, err
	}
	if err := checkPlace(a.rows, 1, 0, from, to); err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	err = a.withoutVectors(ctx, func(impl backend.Matrix) (reached int, err error) {
		meeter, ok := impl.(fastpath.Meeter)
		if !ok {
			return 0, backend.ErrSkip
		}
		path, reached, err = meeter.Meet(ctx, from, to)
		return reached, err
	})
	if declined(err) {
		return meetBySteps(ctx, a, from, to)
	}
	return path, err
}

// searchEnd is the search from one end of a path.
type searchEnd struct {
	frontier, visited *Vector
	way               Option
	// levels are those before the frontier. Unlike parents, they cost only as much as
	// was visited.
	levels [][]uint32
}

func meetBySteps(ctx context.Context, a *Matrix, from, to uint32) ([]uint32, error) {
	forward := &searchEnd{frontier: a.NewVector(from), visited: a.NewVector()}
	backward := &searchEnd{frontier: a.NewVector(to), visited: a.NewVector(), way: Transposed()}
	middle := a.NewVector()
	for _, v := range []*Vector{forward.frontier, forward.visited, backward.frontier, backward.visited, middle} {
		defer v.Close()
	}
	loop := NewLoop(ctx)
	for near, far := forward, backward; loop.Any(near.frontier); {
		// The ends first meet in their frontiers: earlier levels would have met earlier.
		loop.And(middle, near.frontier, far.frontier)
		if v := loop.First(middle, 0); v != NoVertex {
			path := forward.retrace(v, a.host.Has)
			slices.Reverse(path)
			rest := backward.retrace(v, func(u, v uint32) bool { return a.host.Has(v, u) })
			return append(path, rest[1:]...), nil
		}
		if loop.Count(far.frontier) < loop.Count(near.frontier) {
			near, far = far, near
		}
		near.levels = append(near.levels, loop.AppendIndices(nil, near.frontier))
		loop.Or(near.visited, near.visited, near.frontier)
		loop.VxM(near.frontier, near.frontier, a, Not(near.visited).Replace(), near.way)
	}
	return nil, loop.Err()
}

// retrace returns the way from v, on the frontier, back to the end's own vertex.
func (e *searchEnd) retrace(v uint32, leads func(u, v uint32) bool) []uint32 {
	path := []uint32{v}
	for _, level := range slices.Backward(e.levels) {
		v = level[slices.IndexFunc(level, func(u uint32) bool { return leads(u, v) })]
		path = append(path, v)
	}
	return path
}
