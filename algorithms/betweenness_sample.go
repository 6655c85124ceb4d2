package algorithms

import (
	"context"
	"fmt"
	"math"

	"github.com/boolblas/boolblas/semiring"
)

// BetweennessEstimate is betweenness from a sample of the searches.
type BetweennessEstimate struct {
	BetweennessResult
	// Samples is the number of searches that ran.
	Samples int
	// With a chance of at least Confidence, over the choice of the seed, no score
	// is further from the truth than Error.
	Confidence, Error float64

	_ struct{}
}

// EstimateBetweenness searches from a uniform sample of the vertices and scales up
// the sums, as in "Centrality Estimation in Large Networks" (2007). Its error bound
// is Serfling's, and assumes nothing about the graph.
func EstimateBetweenness(ctx context.Context, a *semiring.Matrix, s Sampling, o BetweennessOptions) (*BetweennessEstimate, error) {
	confidence, err := s.confidence()
	if err != nil {
		return nil, err
	}
	n := a.Rows().Len()
	sources := sample(n, min(s.Samples, n), s.Seed)
	r, err := betweennessFrom(ctx, a, sources, o)
	if err != nil {
		return nil, err
	}
	e := &BetweennessEstimate{BetweennessResult: *r, Samples: len(sources), Confidence: confidence}
	if e.Samples < n {
		// A source adds from 0 to n−2 to a sum. The chance of failure is shared by
		// the two tails of n sums.
		n, samples := float64(n), float64(e.Samples)
		unit := n * math.Sqrt((1-(samples-1)/n)*math.Log(2*n/(1-confidence))/(2*samples))
		e.Error = unit * (n - 2) / r.directions()
	}
	return e, nil
}

// confidence checks s, and returns its confidence or the default.
func (s Sampling) confidence() (float64, error) {
	switch {
	case s.Samples < 1:
		return 0, fmt.Errorf("%w: an estimate needs at least 1 sample, not %d", semiring.ErrArgument, s.Samples)
	case s.Confidence == 0:
		return 0.95, nil
	case s.Confidence > 0 && s.Confidence < 1:
		return s.Confidence, nil
	}
	return 0, fmt.Errorf("%w: confidence %v is not between 0 and 1", semiring.ErrArgument, s.Confidence)
}
