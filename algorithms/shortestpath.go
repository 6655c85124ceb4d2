package algorithms

import (
	"context"
	"errors"
	"slices"

	"github.com/boolblas/boolblas/semiring"
)

// ShortestPath returns the vertices of a path with the fewest edges from one
// vertex to another, both included, or nil if there is none. It searches from
// both ends, always on from the smaller frontier, so it seldom sees much of the
// graph.
func ShortestPath(ctx context.Context, a *semiring.Matrix, from, to uint32) ([]uint32, error) {
	if err := checkGraph(ctx, a, from, to); err != nil {
		return nil, err
	}
	forward, backward, common := newEnd(a, from, false), newEnd(a, to, true), a.NewVector()
	defer forward.close()
	defer backward.close()
	defer common.Close()
	for {
		// The ends first meet in their frontiers: earlier levels would have met earlier.
		if err := semiring.And(common, forward.frontier, backward.frontier); err != nil {
			return nil, err
		}
		middle, err := common.Indices()
		if err != nil {
			return nil, err
		}
		if len(middle) > 0 {
			path := forward.pathFrom(middle[0])
			slices.Reverse(path)
			return append(path, backward.pathFrom(middle[0])[1:]...), nil
		}
		near := forward
		if backward.size < forward.size {
			near = backward
		}
		if err := near.advance(ctx); err != nil || near.size == 0 {
			return nil, err
		}
	}
}

// end is the search from one end of a path.
type end struct {
	a                 *semiring.Matrix
	backward          bool
	frontier, visited *semiring.Vector
	size              int // of the frontier
	// levels are those before the frontier. Unlike parents, they cost only as
	// much as was visited.
	levels [][]uint32
}

func newEnd(a *semiring.Matrix, v uint32, backward bool) *end {
	return &end{a: a, backward: backward, frontier: a.NewVector(v), visited: a.NewVector(v), size: 1}
}

func (e *end) close() { _, _ = e.frontier.Close(), e.visited.Close() } // the answer stands

func (e *end) advance(ctx context.Context) error {
	level, err := e.frontier.Indices()
	if err != nil {
		return err
	}
	e.levels = append(e.levels, level)
	unvisited := semiring.Not(e.visited).Replace()
	if e.backward {
		unvisited = unvisited.Transposed()
	}
	if err := semiring.VxM(ctx, e.frontier, e.frontier, e.a, unvisited); err != nil {
		return err
	}
	e.size, err = e.frontier.Count()
	return errors.Join(err, semiring.Or(e.visited, e.visited, e.frontier))
}

// pathFrom leads from a vertex of the frontier to the end's own.
func (e *end) pathFrom(v uint32) []uint32 {
	path := []uint32{v}
	for _, level := range slices.Backward(e.levels) {
		v = level[slices.IndexFunc(level, func(u uint32) bool {
			if e.backward {
				return e.a.Host().Has(v, u)
			}
			return e.a.Host().Has(u, v)
		})]
		path = append(path, v)
	}
	return path
}
