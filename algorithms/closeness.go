package algorithms

import (
	"context"
	"fmt"

	"github.com/boolblas/boolblas/semiring"
)

// ClosenessOptions are the options of [Closeness].
type ClosenessOptions struct {
	// Outward measures distances from each vertex. The default is those into it.
	Outward bool
	// Harmonic also computes the sums of inverse distances.
	Harmonic bool
	// Vertices are the ones to measure. Nil means all.
	Vertices []uint32
	// MaxDepth leaves out the distances above it.
	MaxDepth *int
	// Progress is told how many searches are done, of how many.
	Progress func(done, total int)

	_ [0]func()
}

// Centrality holds, for each of Vertices, the sums that all conventions for
// closeness are made from. Vertices that are not reached add nothing.
type Centrality struct {
	// GraphSize is n, the number of vertices in the graph.
	GraphSize int
	// Vertices are the ones measured; the other slices run parallel to it.
	Vertices []uint32
	// Reached is r, the number of other vertices at a finite distance.
	Reached []uint32
	// Farness is S, the sum of those distances.
	Farness []uint64
	// Harmonic, if asked for, is the sum of their inverses.
	Harmonic []float64

	_ struct{}
}

// Closeness computes exact closeness and harmonic centrality, on directed and
// disconnected graphs too.
func Closeness(ctx context.Context, a *semiring.Matrix, o ClosenessOptions) (*Centrality, error) {
	n := a.Rows().Len()
	s := semiring.Searches{Sources: append([]uint32{}, o.Vertices...), MaxDepth: o.MaxDepth}
	var sums semiring.Sums
	if o.Vertices == nil {
		// Summing at the far end of each search is a population count.
		sums = newSums(n, o.Harmonic)
		s.Sources, s.Transposed, s.ByTarget = allVertices(n), o.Outward, sums
	} else {
		sums = newSums(len(o.Vertices), o.Harmonic)
		s.Transposed, s.BySource = !o.Outward, sums
	}
	s.Progress = outOf(o.Progress, len(s.Sources))
	if err := semiring.FixedPointEach(ctx, a, s); err != nil {
		return nil, err
	}
	return newCentrality(n, s.Sources, sums), nil
}

func allVertices(n int) []uint32 {
	vertices := make([]uint32, n)
	for v := range vertices {
		vertices[v] = uint32(v)
	}
	return vertices
}

func newSums(n int, harmonic bool) semiring.Sums {
	sums := semiring.Sums{Reached: make([]uint32, n), Farness: make([]uint64, n)}
	if harmonic {
		sums.Harmonic = make([]semiring.Harmonic, n)
	}
	return sums
}

func newCentrality(n int, vertices []uint32, sums semiring.Sums) *Centrality {
	c := &Centrality{GraphSize: n, Vertices: vertices, Reached: sums.Reached, Farness: sums.Farness}
	if sums.Harmonic != nil {
		c.Harmonic = make([]float64, len(vertices))
		for k, h := range sums.Harmonic {
			c.Harmonic[k] = h.Float64()
		}
	}
	return c
}

// Convention is a formula for closeness, from r, S and n as in [Centrality].
// Each gives 0 where r = 0; igraph gives NaN there, and gonum +Inf.
type Convention uint8

// The conventions.
const (
	// WassermanFaust is (r/S)·r/(n−1), which is (n−1)/S on a connected graph.
	// It is NetworkX's default, and NetworKit's generalised and normalised form.
	WassermanFaust Convention = iota
	// InverseMean is r/S, as in LAGraph and igraph's normalised form.
	InverseMean
	// InverseSum is 1/S, as in gonum and igraph's plain form.
	InverseSum
	// Generalized is r/(S(n−1)), NetworKit's generalised form.
	Generalized
)

// Scores returns the closeness of each of c.Vertices.
func (c *Centrality) Scores(convention Convention) ([]float64, error) {
	if err := convention.check(); err != nil {
		return nil, err
	}
	scores := make([]float64, len(c.Reached))
	for k := range scores {
		scores[k] = convention.score(float64(c.Reached[k]), float64(c.Farness[k]), c.GraphSize)
	}
	return scores, nil
}

func (c Convention) check() error {
	if c > Generalized {
		return fmt.Errorf("%w: unknown convention %d", semiring.ErrArgument, c)
	}
	return nil
}

func (c Convention) score(reached, farness float64, n int) float64 {
	switch {
	case reached == 0:
		return 0
	case c == InverseMean:
		return reached / farness
	case c == InverseSum:
		return 1 / farness
	case c == Generalized:
		return reached / (farness * float64(n-1))
	}
	return reached / farness * (reached / float64(n-1))
}
