package semiring

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/fastpath"
	"github.com/boolblas/boolblas/matrix"
)

// Matrix is an immutable matrix on a backend.
type Matrix struct {
	host       *matrix.Matrix
	rows, cols *Space
	layout     backend.Layout
	life       lifetime
	closed     atomic.Bool

	// impl is the matrix on the backend, in the order of its spaces. It is there once
	// ready is set, which may be only when a vector first meets it.
	loading sync.Mutex
	ready   atomic.Bool
	impl    backend.Matrix
	// collected is impl until Close, if a product may use it without a hold.
	collected atomic.Pointer[backend.Matrix]

	// Until then, up to lateSearches searches run on unordered. See load_late.go.
	lateSearches int
	unordered    atomic.Pointer[unordered]
	givenOrder   bool // the caller chose the order, so no search runs without it
	madeOrder    bool // its space's order is chosen for this matrix

	reduction reduction
}

func newMatrix(host *matrix.Matrix, rows, cols *Space, layout backend.Layout) (*Matrix, error) {
	if err := rows.hold(); err != nil {
		return nil, err
	}
	if err := cols.hold(); err != nil {
		rows.leave()
		return nil, err
	}
	a := &Matrix{host: host, rows: rows, cols: cols, layout: layout}
	if rows == cols {
		a.lateSearches = searchesBeforeOrder(rows.backend, layout.Hints)
	}
	a.life.start()
	return a, nil
}

// loaded returns the backend's form of a, which the caller holds.
func (a *Matrix) loaded(ctx context.Context) (backend.Matrix, error) {
	if a.ready.Load() {
		return a.impl, nil
	}
	a.loading.Lock()
	defer a.loading.Unlock()
	if !a.ready.Load() {
		impl, err := a.loadOrdered(ctx)
		if err != nil {
			return nil, err
		}
		a.impl = impl
		if accepts(impl, fastpath.Collected) {
			a.collected.Store(&impl)
		}
		a.ready.Store(true)
	}
	return a.impl, nil
}

// Rows returns the space of the rows.
func (a *Matrix) Rows() *Space {
	if a == nil {
		return nil
	}
	return a.rows
}

// Cols returns the space of the columns.
func (a *Matrix) Cols() *Space {
	if a == nil {
		return nil
	}
	return a.cols
}

// Host returns the matrix as a plain value, in the caller's numbering. It costs
// nothing, and stays valid after Close.
func (a *Matrix) Host() *matrix.Matrix {
	if a == nil {
		return nil
	}
	return a.host
}

// MaxMemory returns the bytes that one operation on a may use.
func (a *Matrix) MaxMemory() int64 {
	if a == nil {
		return 0
	}
	return a.layout.MaxMemory
}

// NewVector is a.Rows().NewVector.
func (a *Matrix) NewVector(indices ...uint32) *Vector { return a.Rows().NewVector(indices...) }

// NewBatch is a.Rows().NewBatch.
func (a *Matrix) NewBatch(width int, sources ...uint32) *Batch {
	return a.Rows().NewBatch(width, sources...)
}

// Close frees the matrix and, if no other matrix shares them, its spaces with
// their vectors. Operations that are running finish first; Close does not wait
// for them. A second call does nothing.
func (a *Matrix) Close() error {
	if a == nil || a.host == nil || a.closed.Swap(true) {
		return nil
	}
	return a.release()
}

// hold keeps a and its spaces alive until leave.
func (a *Matrix) hold() error {
	if a == nil || a.host == nil {
		return fmt.Errorf("%w: the matrix is nil or was not loaded", ErrArgument)
	}
	if a.closed.Load() || !a.life.hold() {
		return fmt.Errorf("%w: the matrix", ErrClosed)
	}
	return nil
}

func (a *Matrix) leave() { _ = a.release() } // see Space.leave

func (a *Matrix) release() error {
	if !a.life.drop() {
		return nil
	}
	err := errors.Join(a.reduction.close(), a.unordered.Swap(nil).release())
	if a.ready.Load() {
		err = errors.Join(err, a.impl.Close())
		a.impl = nil
		a.collected.Store(nil)
	}
	return errors.Join(err, a.rows.release(), a.cols.release())
}
