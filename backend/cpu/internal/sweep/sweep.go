// Package sweep sums the distances of many searches without searching, on graphs
// with small separators such as road networks and meshes.
//
// Vertices are eliminated by least degree, with shortcuts that keep the distances
// among the rest. Each shortest path then climbs the elimination tree and descends
// it. So a batch of sources, one in each lane of a row, needs a short climb and one
// pass down the tree, in which a vertex's row is the minimum of a few ancestors'
// rows plus constants. In preorder, those rows are still in the cache. Sources that
// a subtree cannot tell apart share a lane there, so most of each pass is skipped.
package sweep

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/isa"
	"github.com/boolblas/boolblas/matrix"
)

const (
	// planSources is about how many single searches cost as much as a plan.
	planSources = 128
	// sweepSources is about how many cost as much as one sweep.
	sweepSources = 4
)

// Options configure a [Sweeper].
type Options struct {
	// Order leads from the user's numbering to the matrix's.
	Order     *matrix.Order
	Threads   int
	ISA       isa.Set
	MaxMemory int64

	// For tests: sweep even where it does not pay, and in 32-bit lanes.
	always, wide bool
}

// Sweeper serves one square matrix, for any number of goroutines.
type Sweeper struct {
	m       *matrix.Matrix
	options Options
	plan    atomic.Pointer[plan]

	planning chan struct{} // a lock that a context can interrupt, for the rest
	asked    int64         // searches so far
	retryAt  int64         // how many justify the next attempt at a plan
	hopeless bool
}

// New returns a Sweeper for m. It does no work yet.
func New(m *matrix.Matrix, o Options) *Sweeper {
	return &Sweeper{m: m, options: o, planning: make(chan struct{}, 1), retryAt: planSources}
}

// Run feeds the sums of s, or returns backend.ErrSkip. It makes a plan once the
// calls so far add up to enough searches to repay it.
func (sw *Sweeper) Run(ctx context.Context, s backend.Searches) error {
	plain := s.Levels == nil && s.Blocked == nil && s.Direction == backend.Auto && s.MaxDepth >= sw.m.Rows()-1
	if !plain || len(s.Sources) < sweepSources && !sw.options.always {
		return backend.ErrSkip
	}
	p := sw.plan.Load()
	if p == nil {
		var err error
		if p, err = sw.makePlan(ctx, len(s.Sources)); err != nil {
			return err
		}
	}
	r, k := newRun(p, s, sw.options.Order), kernelsFor(sw.options.ISA)
	if p.narrow {
		return execute(ctx, r, k.narrow, sw.options)
	}
	return execute(ctx, r, k.wide, sw.options)
}

func (sw *Sweeper) makePlan(ctx context.Context, searches int) (*plan, error) {
	select {
	case sw.planning <- struct{}{}:
		defer func() { <-sw.planning }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if p := sw.plan.Load(); p != nil {
		return p, nil
	}
	sw.asked += int64(searches)
	if !sw.options.always {
		if sw.hopeless || sw.asked < sw.retryAt {
			return nil, backend.ErrSkip
		}
		if sw.hopeless = !longPaths(sw.m); sw.hopeless {
			return nil, backend.ErrSkip
		}
	}
	p, err := newPlan(ctx, sw.m, sw.asked, sw.options)
	switch {
	case errors.Is(err, errTooSlow):
		sw.retryAt = max(4*sw.asked, 2*freeCost/searchCost)
		return nil, backend.ErrSkip
	case errors.Is(err, errTooLarge):
		sw.hopeless = true
		return nil, backend.ErrSkip
	}
	sw.plan.Store(p)
	return p, err
}
