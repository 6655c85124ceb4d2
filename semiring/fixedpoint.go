package semiring

import (
	"context"
	"errors"
	"fmt"
	"runtime"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/errs"
)

const (
	// Unreached is the level of a vertex that a search did not reach. It is
	// negative, so it cannot pass for a distance.
	Unreached = backend.Unreached
	// NoVertex is the parent of a vertex that a search did not reach.
	NoVertex = backend.NoVertex
)

type (
	// Step describes one level of a search: its number, how many vertices it
	// holds and the kernel that found them.
	Step = backend.Step
	// Summary describes a finished search: how many vertices it reached, the
	// sources among them, and its highest level.
	Summary = backend.Summary
)

// Search declares one fixed point and its sinks. Each field but Sources is
// optional. A sink that is given is overwritten whole.
type Search struct {
	// Sources together are the first frontier, at level 0.
	Sources []uint32
	// Blocked vertices are never entered. A blocked source still starts.
	Blocked *Vector
	// Transposed follows edges backwards.
	Transposed bool
	// MaxDepth ends the search after that level.
	MaxDepth *int
	// Target ends the search once the level that holds it is complete.
	Target *uint32
	// Direction forces each step to push or to pull.
	Direction Direction

	// Levels receives each vertex's level, or [Unreached].
	Levels []int32
	// Parents receives for each vertex a neighbour one level up, itself for a
	// source, or [NoVertex]. Which neighbour may differ from run to run.
	Parents []uint32
	// Visited receives the reached vertices.
	Visited *Vector
	// Trace is called for each level from 1, in order.
	Trace func(Step)

	_ struct{}
}

// FixedPoint repeats
//
//	frontier⟨¬visited, replace⟩ = frontier ∨.∧ A
//	visited = visited ∨ frontier
//
// until the frontier is empty, and feeds the sinks of s. A backend may fuse the
// steps; on any other they run one by one.
func FixedPoint(ctx context.Context, a *Matrix, s Search) (Summary, error) {
	summary, err := fixedPoint(ctx, a, &s)
	runtime.KeepAlive(s.Blocked)
	runtime.KeepAlive(s.Visited)
	if err != nil {
		return Summary{}, named("FixedPoint", err)
	}
	return summary, nil
}

func fixedPoint(ctx context.Context, a *Matrix, s *Search) (Summary, error) {
	if err := a.hold(); err != nil {
		return Summary{}, err
	}
	defer a.leave()
	search, err := s.check(a)
	if err != nil {
		return Summary{}, err
	}
	if err := ctx.Err(); err != nil {
		return Summary{}, err
	}
	impl, err := a.loaded(ctx)
	if err != nil {
		return Summary{}, err
	}
	if fuser, ok := impl.(backend.Fuser); ok && len(s.Sources) > 0 {
		if summary, err := fuser.FixedPoint(ctx, search); !errors.Is(err, backend.ErrSkip) {
			return summary, err
		}
	}
	return searchBySteps(ctx, a.rows, impl, search)
}

func (s *Search) check(a *Matrix) (backend.Search, error) {
	search := backend.Search{Target: NoVertex, Levels: s.Levels, Parents: s.Parents, Trace: s.Trace}
	search.Walk = backend.Walk{Sources: s.Sources, Transposed: s.Transposed, Direction: s.Direction}
	if err := completeWalk(&search.Walk, a, s.Blocked, s.MaxDepth); err != nil {
		return search, err
	}
	n := a.rows.Len()
	if s.Target != nil {
		search.Target = *s.Target
		if err := errs.CheckIndex("target", search.Target, n); err != nil {
			return search, err
		}
	}
	if s.Visited != nil {
		if err := s.Visited.o.fits("Visited", a.rows, 1); err != nil {
			return search, err
		}
		search.Visited = s.Visited.o.impl
	}
	return search, errors.Join(checkSink("Levels", s.Levels, n), checkSink("Parents", s.Parents, n))
}

// completeWalk checks w, and adds the fields that need translating.
func completeWalk(w *backend.Walk, a *Matrix, blocked *Vector, maxDepth *int) error {
	if a.rows.Len() != a.cols.Len() {
		return fmt.Errorf("%w: a traversal needs a square matrix, not a %v", ErrSize, a.host)
	}
	if a.rows != a.cols {
		return fmt.Errorf("%w: a traversal needs one space for rows and columns", ErrForeign)
	}
	if blocked != nil {
		if err := blocked.o.fits("Blocked", a.rows, 1); err != nil {
			return err
		}
		w.Blocked = blocked.o.impl
	}
	w.MaxDepth = backend.NoLimit
	if maxDepth != nil {
		if *maxDepth < 0 {
			return fmt.Errorf("%w: MaxDepth is %d", ErrArgument, *maxDepth)
		}
		w.MaxDepth = min(*maxDepth, backend.NoLimit)
	}
	if err := checkDirection(w.Direction); err != nil {
		return err
	}
	return errs.CheckIndices("source", w.Sources, a.rows.Len())
}

func checkSink[T any](name string, sink []T, n int) error {
	if sink != nil && len(sink) != n {
		return fmt.Errorf("%w: %s has length %d, not %d", ErrSize, name, len(sink), n)
	}
	return nil
}
