package semiring

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/fastpath"
)

// To find an order and store a matrix in it takes as long as many searches. For a
// [fastpath.LateOrderer] both are therefore put off:
//
//   - A space chooses its order when its first vector is made, since vectors are
//     stored in that order.
//   - A matrix is stored in its space's order when a vector first meets it.
//   - Searches that involve no vector run on the matrix as it was given, until
//     there have been enough of them to repay the order. An order that the caller
//     gave serves the first search. Sums over a folded core never need it.

// unordered is a matrix on the backend in the caller's numbering, though its space
// may have an order.
type unordered struct {
	impl backend.Matrix
	life lifetime
	// work counts the vertices that its searches have reached.
	work atomic.Int64
	// kept is set if the space got no order, and impl became the matrix's own.
	kept atomic.Bool
}

// release closes the backend's matrix after its last user.
func (u *unordered) release() error {
	if u == nil || !u.life.drop() || u.kept.Load() {
		return nil
	}
	return u.impl.Close()
}

// searchesBeforeOrder returns for how many searches b's order is put off.
func searchesBeforeOrder(b backend.Backend, hints backend.Hints) int {
	late, ok := b.(fastpath.LateOrderer)
	if !ok || hints.Searches >= late.SearchesBeforeOrder() {
		return 0
	}
	return late.SearchesBeforeOrder()
}

// chooseOrder asks the backend for the space's order, if that was put off. Only
// speed depends on an order, so any failure but the end of ctx leaves it with none.
func (s *Space) chooseOrder(ctx context.Context) error {
	if s.toOrder.Load() == nil {
		return nil
	}
	s.ordering.Lock()
	defer s.ordering.Unlock()
	m := s.toOrder.Load()
	if m == nil {
		return nil
	}
	order, err := s.backend.(backend.Orderer).Order(ctx, m, backend.Hints{MaxMemory: s.maxMemory})
	if err == nil {
		s.shape.Order = order
	} else if ctx.Err() != nil {
		return ctx.Err()
	}
	s.toOrder.Store(nil)
	return nil
}

// wholeSearch is the number of vertices that a search must reach to count in full.
func (a *Matrix) wholeSearch() int64 { return int64(a.rows.Len()/2 + 1) }

func (a *Matrix) repaid(u *unordered) bool {
	return u.work.Load() >= int64(a.lateSearches)*a.wholeSearch()
}

// fusedSearch runs on a backend's matrix, and returns how many vertices it reached.
type fusedSearch func(impl backend.Matrix) (reached int, err error)

// withVectors runs a search on a in the order of its space.
func (a *Matrix) withVectors(ctx context.Context, search fusedSearch) error {
	impl, err := a.loaded(ctx)
	if err == nil {
		_, err = search(impl)
	}
	return err
}

// withoutVectors runs a search that involves no vector, and so needs no order.
func (a *Matrix) withoutVectors(ctx context.Context, search fusedSearch) error {
	if a.givenOrder {
		return a.withVectors(ctx, search)
	}
	u, err := a.holdUnordered(ctx)
	if err != nil {
		return err
	}
	if u == nil {
		return a.withVectors(ctx, search)
	}
	defer func() { _ = u.release() }() // an error in freeing does not spoil the result
	reached, err := search(u.impl)
	u.work.Add(min(int64(reached), a.wholeSearch()))
	return err
}

// holdUnordered returns the unordered form, which the caller releases, or nil if
// the time for it is over.
func (a *Matrix) holdUnordered(ctx context.Context) (*unordered, error) {
	if a.lateSearches == 0 || a.ready.Load() {
		return nil, nil
	}
	u := a.unordered.Load()
	if u == nil {
		if err := a.loadUnordered(ctx); err != nil {
			return nil, err
		}
		u = a.unordered.Load()
	}
	if u == nil || a.repaid(u) || !u.life.hold() {
		return nil, nil
	}
	return u, nil
}

func (a *Matrix) loadUnordered(ctx context.Context) error {
	a.loading.Lock()
	defer a.loading.Unlock()
	if a.ready.Load() || a.unordered.Load() != nil {
		return nil
	}
	layout := a.layout
	layout.Rows = backend.Space{Len: a.rows.Len()}
	layout.Cols = layout.Rows
	impl, err := a.rows.backend.Load(ctx, a.host, layout)
	if err != nil {
		return err
	}
	u := &unordered{impl: impl}
	u.life.start()
	a.unordered.Store(u)
	return nil
}

// loadOrdered stores a in the order of its spaces. The caller has locked a.loading.
func (a *Matrix) loadOrdered(ctx context.Context) (backend.Matrix, error) {
	for _, s := range [...]*Space{a.rows, a.cols} {
		if err := s.chooseOrder(ctx); err != nil {
			return nil, err
		}
	}
	layout := a.layout
	layout.Rows, layout.Cols = a.rows.stored(), a.cols.stored()
	u := a.unordered.Load()
	if u != nil && layout.Rows.Order == nil {
		u.kept.Store(true)
		return u.impl, nil
	}
	// Beside the order that was found for this matrix, its other layouts cost little.
	// The same holds once its searches have shown that there are many.
	if a.madeOrder || u != nil && a.repaid(u) {
		layout.Searches = a.lateSearches
	}
	impl, err := a.rows.backend.Load(ctx, a.host, layout)
	if err != nil {
		return nil, err
	}
	if err := a.unordered.Swap(nil).release(); err != nil {
		return nil, errors.Join(err, impl.Close())
	}
	return impl, nil
}
