package algorithms

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/boolblas/boolblas/internal/errs"
	"github.com/boolblas/boolblas/semiring"
)

// Sampling says how [EstimateCloseness] draws its sources.
type Sampling struct {
	// Samples is the number of searches, at least 1. With one for each vertex,
	// or more, the result is exact.
	Samples int
	// Seed chooses the sources: the same seed gives the same estimate.
	Seed uint64
	// Confidence is the chance that the error bounds hold, below 1. Zero means 0.95.
	Confidence float64

	_ [0]func()
}

// Estimate is closeness from a sample of the searches.
type Estimate struct {
	// Centrality holds the estimated sums. Reached and Farness are rounded.
	Centrality
	// Samples is the number of searches that ran.
	Samples int
	// With a chance of at least Confidence, over the choice of the seed, no
	// estimate of any vertex is further from the truth than its error below.
	Confidence                                float64
	ReachedError, FarnessError, HarmonicError float64

	_ struct{}
}

// EstimateCloseness searches from a uniform sample of the vertices and scales up
// the sums, as Eppstein and Wang do. Its error bounds are Serfling's, and assume
// nothing about the graph.
func EstimateCloseness(ctx context.Context, a *semiring.Matrix, s Sampling, o ClosenessOptions) (*Estimate, error) {
	n := a.Rows().Len()
	confidence, err := s.confidence()
	if err != nil {
		return nil, err
	}
	if err := errs.CheckIndices("vertex", o.Vertices, n); err != nil {
		return nil, err
	}
	sources, sums := sample(n, min(s.Samples, n), s.Seed), newSums(n, o.Harmonic)
	err = semiring.FixedPointEach(ctx, a, semiring.Searches{
		Sources: sources, Transposed: o.Outward, MaxDepth: o.MaxDepth,
		ByTarget: sums, Progress: outOf(o.Progress, len(sources)),
	})
	if err != nil {
		return nil, err
	}
	e := &Estimate{Centrality: *newCentrality(n, allVertices(n), sums), Samples: len(sources), Confidence: confidence}
	if e.Samples < n {
		longest, err := distanceBound(ctx, a)
		if err != nil {
			return nil, err
		}
		if o.MaxDepth != nil {
			longest = min(longest, *o.MaxDepth)
		}
		e.scale(longest)
	}
	if o.Vertices != nil {
		e.Centrality = *e.rows(o.Vertices)
	}
	return e, nil
}

// sample draws count of n vertices without replacement.
func sample(n, count int, seed uint64) []uint32 {
	vertices, random := allVertices(n), rand.New(rand.NewPCG(seed, 0))
	for k := range count {
		other := k + random.IntN(n-k)
		vertices[k], vertices[other] = vertices[other], vertices[k]
	}
	return vertices[:count]
}

// scale turns sums over the sample into estimates, given that no finite
// distance is above longest.
func (e *Estimate) scale(longest int) {
	n, samples := float64(e.GraphSize), float64(e.Samples)
	for v := range e.Reached {
		e.Reached[v] = uint32(min(math.Round(float64(e.Reached[v])*n/samples), n-1))
		e.Farness[v] = uint64(math.Round(float64(e.Farness[v]) * n / samples))
	}
	for v := range e.Harmonic {
		e.Harmonic[v] *= n / samples
	}
	// The error of a sum of n terms from 0 to 1. The chance of failure is shared
	// by two tails of three sums of n vertices. Rounding adds a half.
	unit := n * math.Sqrt((1-(samples-1)/n)*math.Log(6*n/(1-e.Confidence))/(2*samples))
	e.ReachedError, e.FarnessError, e.HarmonicError = unit+0.5, unit*float64(longest)+0.5, unit
}
