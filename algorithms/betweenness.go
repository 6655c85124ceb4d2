package algorithms

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/boolblas/boolblas/semiring"
)

// BetweennessOptions are the options of [Betweenness].
type BetweennessOptions struct {
	// MaxDepth leaves out the paths with more edges.
	MaxDepth *int
	// Progress is told how many searches are done, of how many.
	Progress func(done, total int)

	_ [0]func()
}

// BetweennessResult is what [Betweenness] found.
type BetweennessResult struct {
	// Scores holds each vertex's betweenness, as igraph gives it.
	Scores []float64
	// Undirected tells that the matrix is symmetric, so that a pair of vertices
	// was counted once, and not once for each direction.
	Undirected bool

	_ struct{}
}

// Betweenness computes exact betweenness centrality. The score of v is the sum,
// over the pairs s and t of other vertices, of the share of the shortest paths
// from s to t that pass through v. Paths follow the edges, and a pair with no
// path adds nothing.
//
// The method is that of Brandes, "A Faster Algorithm for Betweenness Centrality"
// (2001). Scores are floats, and their last digits may differ from run to run.
func Betweenness(ctx context.Context, a *semiring.Matrix, o BetweennessOptions) (*BetweennessResult, error) {
	return betweennessFrom(ctx, a, allVertices(a.Rows().Len()), o)
}

// betweennessFrom scales the dependencies of some sources up to all vertices.
func betweennessFrom(ctx context.Context, a *semiring.Matrix, sources []uint32, o BetweennessOptions) (*BetweennessResult, error) {
	sums, err := dependencies(ctx, a, sources, o)
	if err != nil {
		return nil, err
	}
	return newBetweenness(sums, len(sources), a.Host().Symmetric()), nil
}

func dependencies(ctx context.Context, a *semiring.Matrix, sources []uint32, o BetweennessOptions) ([]float64, error) {
	sums := make([]float64, a.Rows().Len())
	return sums, semiring.SumDependencies(ctx, a, semiring.Dependencies{
		Sources: sources, MaxDepth: o.MaxDepth, Sums: sums, Progress: outOf(o.Progress, len(sources)),
	})
}

// newBetweenness turns the sums over some number of sources into scores, in place.
func newBetweenness(sums []float64, sources int, undirected bool) *BetweennessResult {
	r := &BetweennessResult{Scores: sums, Undirected: undirected}
	scale := float64(len(sums)) / float64(sources) / r.directions()
	for v := range sums {
		sums[v] *= scale
	}
	return r
}

// directions returns the number of ordered pairs that count as one.
func (r *BetweennessResult) directions() float64 {
	if r.Undirected {
		return 2
	}
	return 1
}

// Normalized returns each score divided by the number of pairs of other vertices,
// so that it is from 0 to 1. That is NetworkX's default.
func (r *BetweennessResult) Normalized() []float64 {
	n := float64(len(r.Scores))
	pairs := max((n-1)*(n-2)/r.directions(), 1)
	normalized := make([]float64, len(r.Scores))
	for v, score := range r.Scores {
		normalized[v] = score / pairs
	}
	return normalized
}

// Top returns the k vertices with the highest scores, the highest first, or all of
// them if there are fewer. Of scores that round to the same 10 digits, the lower
// vertex comes first, so that rounding errors do not decide a tie.
func (r *BetweennessResult) Top(k int) ([]uint32, error) {
	if k < 0 {
		return nil, fmt.Errorf("%w: cannot rank the top %d", semiring.ErrArgument, k)
	}
	const droppedBits = 20 // of a float64's 53
	key := func(v uint32) uint64 { return (math.Float64bits(r.Scores[v]) + 1<<(droppedBits-1)) >> droppedBits }
	return first(k, allVertices(len(r.Scores)), func(u, v uint32) int {
		return cmp.Or(cmp.Compare(key(v), key(u)), cmp.Compare(u, v))
	}), nil
}
