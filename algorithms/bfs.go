package algorithms

import (
	"context"
	"slices"

	"github.com/boolblas/boolblas/semiring"
)

// BFSOptions are the options of [BFS].
type BFSOptions struct {
	// Parents also computes the search tree.
	Parents bool
	// Transposed follows edges backwards.
	Transposed bool
	// MaxDepth ends the search after that level.
	MaxDepth *int
	// Target ends the search once the level that holds it is complete.
	Target *uint32
	// Reuse is an earlier result whose memory the new one takes over.
	Reuse *BFSResult

	_ [0]func()
}

// BFSResult is what [BFS] found.
type BFSResult struct {
	semiring.Summary
	// Levels holds each vertex's distance from the nearest source, or
	// [semiring.Unreached].
	Levels []int32
	// Parents, if asked for, holds a neighbour one level up, the vertex itself
	// for a source, or [semiring.NoVertex].
	Parents []uint32

	_ struct{}
}

// BFS runs one breadth-first search along the edges, with all of sources as its
// first frontier. For a search from each source, see [MultiSourceBFS].
func BFS(ctx context.Context, a *semiring.Matrix, sources []uint32, o BFSOptions) (*BFSResult, error) {
	var r, old BFSResult
	if o.Reuse != nil {
		old = *o.Reuse
	}
	n := a.Rows().Len()
	r.Levels = slices.Grow(old.Levels[:0], n)[:n]
	if o.Parents {
		r.Parents = slices.Grow(old.Parents[:0], n)[:n]
	}
	var err error
	r.Summary, err = semiring.FixedPoint(ctx, a, semiring.Search{
		Sources: sources, Transposed: o.Transposed, MaxDepth: o.MaxDepth, Target: o.Target,
		Levels: r.Levels, Parents: r.Parents,
	})
	if err != nil {
		return nil, err
	}
	return &r, nil
}
