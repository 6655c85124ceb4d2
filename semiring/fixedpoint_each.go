package semiring

import (
	"context"
	"errors"
	"fmt"
	"runtime"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/parallel"
	graphreduce "github.com/boolblas/boolblas/internal/reduce"
)

type (
	// Sums are sinks for the distances d ≥ 1 that searches find: slices for
	// their number (Reached), their sum (Farness), the sum of 1/d (Harmonic) and
	// the greatest (Eccentricity). A nil slice is not computed. The others are
	// added to, so that runs over disjoint sources add up.
	Sums = backend.Sums
	// Harmonic is a sum of reciprocals in fixed point, which is the same in any
	// order. Its Float64 method gives the value.
	Harmonic = backend.Harmonic
)

// Searches declares one fixed point for each source, and their sinks. Each
// field but Sources is optional.
type Searches struct {
	// Sources each start a search of their own, repeated ones too.
	Sources []uint32
	// Blocked, Transposed, MaxDepth and Direction are as in a [Search].
	Blocked    *Vector
	Transposed bool
	MaxDepth   *int
	Direction  Direction

	// Levels is called with the levels from Sources[k], for each k in rising
	// order and never concurrently. It must not change or keep the slice. An
	// error ends the operation, which returns it.
	Levels func(k int, levels []int32) error
	// Visit is Levels, and is also given the vertices that the search reached, in
	// rising order. So it need not read all of levels, and on the CPU backend a
	// search with a MaxDepth then costs only by the vertices that it touches.
	Visit func(k int, vertices []uint32, levels []int32) error
	// BySource has an element for each of Sources, and sums over the vertices
	// that its search reaches.
	BySource Sums
	// ByTarget has an element for each vertex, and sums over the searches that
	// reach it.
	ByTarget Sums
	// Progress is told how many searches are done. Its calls never overlap.
	Progress func(done int)

	_ struct{}
}

// FixedPointEach is [FixedPoint] for each source apart. The searches run in
// batches that share their work and fit the matrix's memory budget, so there
// may be any number. After an error the sums hold anything.
func FixedPointEach(ctx context.Context, a *Matrix, s Searches) error {
	err := fixedPointEach(ctx, a, &s)
	runtime.KeepAlive(s.Blocked)
	return named("FixedPointEach", err)
}

func fixedPointEach(ctx context.Context, a *Matrix, s *Searches) error {
	if err := a.hold(); err != nil {
		return err
	}
	defer a.leave()
	if s.Blocked != nil && (s.Levels != nil || s.Visit != nil || s.Progress != nil) {
		s.Blocked = snapshot(s.Blocked)
		defer s.Blocked.Close()
	}
	each := backend.Searches{Levels: s.Levels, BySource: s.BySource, ByTarget: s.ByTarget, Progress: s.Progress}
	each.Walk = backend.Walk{Sources: s.Sources, Transposed: s.Transposed, Direction: s.Direction}
	if err := completeWalk(&each.Walk, a, s.Blocked, s.MaxDepth); err != nil {
		return err
	}
	if err := checkSums(s.BySource, len(s.Sources)); err != nil {
		return fmt.Errorf("BySource: %w", err)
	}
	if err := checkSums(s.ByTarget, a.rows.Len()); err != nil {
		return fmt.Errorf("ByTarget: %w", err)
	}
	if err := ctx.Err(); err != nil || len(s.Sources) == 0 {
		return err
	}
	return a.searchEach(ctx, each, s.Visit)
}

// searchEach runs checked searches: through the graph reduction if the backend takes
// weighted sources, and otherwise as they are.
func (a *Matrix) searchEach(ctx context.Context, each backend.Searches, visit graphreduce.Visitor) error {
	// Much of the reduction's work never meets the matrix on the backend, so an order
	// that was put off is asked for only when it is needed.
	early, err := a.holdUnordered(ctx)
	if err != nil {
		return err
	}
	defer func() { _ = early.release() }() // the results stand
	var impl backend.Matrix
	if early != nil {
		impl = early.impl
	} else if impl, err = a.loaded(ctx); err != nil {
		return err
	}
	plain := func(each backend.Searches) error { return a.searchEachPlainly(ctx, each, early) }
	reducer, ok := impl.(backend.Reducer)
	if !ok {
		return plain(visit.Through(each))
	}
	call := graphreduce.Call{
		Searches: each, Visit: visit, Backend: reducer, Plain: plain,
		Prepared: func() (backend.Matrix, error) { return a.loaded(ctx) },
		Threads:  parallel.Workers(), MaxMemory: a.layout.MaxMemory,
	}
	if b, ok := a.rows.backend.(backend.Threaded); ok {
		call.Threads = b.Threads()
	}
	return a.analysis().Run(ctx, call)
}

// searchEachPlainly uses early, unless that is nil or the searches repay an order.
func (a *Matrix) searchEachPlainly(ctx context.Context, each backend.Searches, early *unordered) error {
	if early != nil && each.Blocked == nil && !a.givenOrder {
		early.work.Add(int64(len(each.Sources)) * a.wholeSearch())
		if fuser, ok := early.impl.(backend.EachFuser); ok && !a.repaid(early) {
			if err := fuser.FixedPointEach(ctx, each); !errors.Is(err, backend.ErrSkip) {
				return err
			}
		}
	}
	impl, err := a.loaded(ctx)
	if err != nil {
		return err
	}
	if fuser, ok := impl.(backend.EachFuser); ok {
		if err := fuser.FixedPointEach(ctx, each); !errors.Is(err, backend.ErrSkip) {
			return err
		}
	}
	return searchEachBySteps(ctx, a.rows, impl, each, a.layout.MaxMemory)
}

func checkSums(s Sums, n int) error {
	return errors.Join(checkSink("Reached", s.Reached, n), checkSink("Farness", s.Farness, n),
		checkSink("Harmonic", s.Harmonic, n), checkSink("Eccentricity", s.Eccentricity, n))
}
