package reduce

import (
	"context"
	"errors"

	"github.com/boolblas/boolblas/backend"
)

// Call is one call of semiring.FixedPointEach, with its arguments checked.
type Call struct {
	backend.Searches
	// Visit is semiring.Searches.Visit.
	Visit Visitor
	// Backend says which reductions it wants, and loads cores. It may hold the matrix
	// without its order, so searches on the whole graph go to what Prepared returns.
	Backend  backend.Reducer
	Prepared func() (backend.Matrix, error)
	// Plain runs searches on the backend as they are.
	Plain     func(backend.Searches) error
	Threads   int
	MaxMemory int64
}

// run is a Call in progress.
type run struct {
	*Analysis
	Call
	use backend.Reductions
	n   int
}

// Run serves a call with as little work as the backend's reductions allow.
func (a *Analysis) Run(ctx context.Context, call Call) error {
	r := &run{Analysis: a, Call: call, use: call.Backend.Reductions(), n: a.m.Rows()}
	small, err := r.newSmallSearches()
	if err != nil {
		return err
	}
	switch {
	case r.Levels == nil && r.Visit == nil:
		return r.sum(ctx, small)
	case small == nil:
		return r.Plain(r.Visit.Through(r.Searches))
	}
	return small.inOrder(ctx)
}

// prepared returns the whole graph on the backend, or backend.ErrSkip if that form of it
// takes no weighted sources.
func (r *run) prepared() (backend.Reducer, error) {
	m, err := r.Prepared()
	if err != nil {
		return nil, err
	}
	if reducer, ok := m.(backend.Reducer); ok {
		return reducer, nil
	}
	return nil, backend.ErrSkip
}

// repays reports whether so many searches win back an analysis of the whole graph.
func (r *run) repays(searches int64) bool { return searches >= int64(min(sourcesToRepay, r.n/4)) }

// sum serves a call that wants only sums. Small may be nil.
func (r *run) sum(ctx context.Context, small *smallSearches) error {
	if small == nil || !small.suitSums() {
		return r.sumOnBackend(ctx, r.Searches)
	}
	large, err := small.sum(ctx)
	if err != nil {
		return err
	}
	return selected(r.Searches, large, func(s backend.Searches) error { return r.sumOnBackend(ctx, s) })
}

func (r *run) sumOnBackend(ctx context.Context, s backend.Searches) error {
	count := int64(len(s.Sources))
	served := r.served.Add(count)
	// In a deep graph, a few sources have no near neighbours among them.
	if !r.repays(count) && (count < leastSources || !r.repays(served) || r.Deep()) {
		return r.Plain(s)
	}
	for _, method := range []func(context.Context, backend.Searches) error{r.sumDirectly, r.sumFolded, r.sumGrouped} {
		if err := method(ctx, s); !errors.Is(err, backend.ErrSkip) {
			return err
		}
	}
	return r.Plain(s)
}
