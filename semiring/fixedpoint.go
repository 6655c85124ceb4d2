package semiring

import (
	"context"
	"fmt"
	"runtime"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/errs"
	"github.com/boolblas/boolblas/internal/fastpath"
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
	// Blocked vertices are never entered. A blocked source still starts. A callback
	// that changes the vector does not change the search that is running.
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
	// Reached receives them too, as a list in rising order. The list's memory is
	// reused. For a small search this is the cheapest sink.
	Reached *[]uint32
	// Trace is called for each level from 1, in order. It must not use the other sinks.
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
	if s.Trace != nil && s.Blocked != nil {
		s.Blocked = snapshot(s.Blocked)
		defer s.Blocked.Close()
	}
	summary, err := searchHeld(ctx, a, s)
	if err == nil && s.Reached != nil {
		sortReached(*s.Reached, a.rows.Len())
	}
	return summary, err
}

// snapshot returns a copy of v that no callback can reach, since a backend may read Blocked
// at any time. If v cannot be copied, the copy carries the error.
func snapshot(v *Vector) *Vector {
	if err := v.Err(); err != nil {
		return &Vector{o: operand{handle: handle{unmade: err}}}
	}
	kept := v.o.space.NewVector()
	kept.o.abandon(Copy(kept, v))
	return kept
}

// sortReached sorts a short list by insertion, as a general sort would take a
// fifth of a tiny search's time.
func sortReached(list []uint32, n int) {
	const shortList = 32
	if len(list) > shortList {
		if !slices.IsSorted(list) {
			sortIndices(list, n)
		}
		return
	}
	for k, v := range list {
		for ; k > 0 && list[k-1] > v; k-- {
			list[k] = list[k-1]
		}
		list[k] = v
	}
}

// searchHeld checks and runs a search on a, which the caller holds. It leaves
// s.Reached in any order.
func searchHeld(ctx context.Context, a *Matrix, s *Search) (Summary, error) {
	var search backend.Search
	if err := s.check(a, &search); err != nil {
		return Summary{}, err
	}
	if err := ctx.Err(); err != nil {
		return Summary{}, err
	}
	var summary Summary
	fused := func(impl backend.Matrix) (reached int, err error) {
		summary, err = searchFused(ctx, impl, &search, s.Reached)
		return summary.Reached, err
	}
	var err error
	if search.Blocked == nil && search.Visited == nil {
		err = a.withoutVectors(ctx, fused)
	} else {
		err = a.withVectors(ctx, fused)
	}
	if declined(err) {
		return searchUnfused(ctx, a, s, &search)
	}
	return summary, err
}

// searchFused hands the whole search to the backend, or returns [backend.ErrSkip].
func searchFused(ctx context.Context, impl backend.Matrix, s *backend.Search, list *[]uint32) (Summary, error) {
	if len(s.Sources) == 0 {
		return Summary{}, backend.ErrSkip
	}
	if fuser, ok := impl.(backend.Fuser); ok && list == nil {
		return fuser.FixedPoint(ctx, *s)
	}
	if lister, ok := impl.(fastpath.Lister); ok && list != nil {
		return lister.ListReached(ctx, *s, list)
	}
	return Summary{}, backend.ErrSkip
}

// searchUnfused serves a search that the backend did not take whole. The list of
// reached vertices is read from a vector, and the rest is fused if it can be.
func searchUnfused(ctx context.Context, a *Matrix, s *Search, search *backend.Search) (Summary, error) {
	if s.Reached == nil {
		impl, err := a.loaded(ctx)
		if err != nil {
			return Summary{}, err
		}
		return searchBySteps(ctx, a.rows, impl, *search)
	}
	unlisted := *s
	unlisted.Reached = nil
	if s.Visited == nil {
		unlisted.Visited = a.NewVector()
		defer unlisted.Visited.Close()
	}
	summary, err := searchHeld(ctx, a, &unlisted)
	if err == nil {
		*s.Reached, err = unlisted.Visited.AppendIndices((*s.Reached)[:0])
	}
	return summary, err
}

// check checks s, and translates it into the empty search.
func (s *Search) check(a *Matrix, search *backend.Search) error {
	search.Sources, search.Transposed, search.Direction = s.Sources, s.Transposed, s.Direction
	search.Target, search.Levels, search.Parents, search.Trace = NoVertex, s.Levels, s.Parents, s.Trace
	if err := completeWalk(&search.Walk, a, s.Blocked, s.MaxDepth); err != nil {
		return err
	}
	n := a.rows.Len()
	if s.Target != nil {
		search.Target = *s.Target
		if err := errs.CheckIndex("target", search.Target, n); err != nil {
			return err
		}
	}
	if s.Visited != nil {
		if err := s.Visited.o.fits("Visited", a.rows, 1); err != nil {
			return err
		}
		search.Visited = s.Visited.o.impl
	}
	if err := checkSink("Levels", s.Levels, n); err != nil {
		return err
	}
	return checkSink("Parents", s.Parents, n)
}

func checkTraversable(a *Matrix) error {
	if a.rows.Len() != a.cols.Len() {
		return fmt.Errorf("%w: a traversal needs a square matrix, not a %v", ErrSize, a.host)
	}
	if a.rows != a.cols {
		return fmt.Errorf("%w: a traversal needs one space for rows and columns", ErrForeign)
	}
	return nil
}

// completeWalk checks w, and adds the fields that need translating.
func completeWalk(w *backend.Walk, a *Matrix, blocked *Vector, maxDepth *int) error {
	if err := checkTraversable(a); err != nil {
		return err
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
