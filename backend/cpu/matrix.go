package cpu

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/bvss"
)

// loaded is a matrix in storage order. Below the contract's methods, a vertex
// is its place in that order.
type loaded struct {
	b      *Backend
	layout backend.Layout
	stored *matrix.Matrix

	// forward is stored, and backward its transpose. Get them through sides.
	forward, backward *adjacency
	slices            *bvss.Arrays // of stored, if they are to be used

	// The memory of finished searches. The first is kept apart, since a channel
	// would take a fifth of a tiny search's time.
	lastSearch atomic.Pointer[search]
	idle       chan *search
	meetings   sync.Pool

	each  eachState
	sweep sweepState
}

// Load implements [backend.Backend]. It builds layouts only if the hints promise
// searches that repay them. Otherwise each waits until steps have missed it enough.
func (b *Backend) Load(ctx context.Context, m *matrix.Matrix, layout backend.Layout) (backend.Matrix, error) {
	if b.err != nil {
		return nil, b.err
	}
	stored, err := m.Permute(ctx, layout.Rows.Order, layout.Cols.Order)
	if err != nil {
		return nil, err
	}
	l := &loaded{b: b, layout: layout, stored: stored, idle: make(chan *search, b.threads)}
	l.forward = &adjacency{build: func() *matrix.Matrix { return stored }}
	l.backward = &adjacency{build: stored.Transpose}
	if err := l.prepareSlices(ctx); err != nil {
		return nil, err
	}
	if layout.Searches >= layoutSearches {
		l.buildLayouts()
	}
	return l, ctx.Err()
}

func (*loaded) Close() error { return nil }

// sides returns the rows that a product pushes along, and those it pulls on. They
// are one value once the matrix is known to be symmetric.
func (l *loaded) sides(transpose bool) (along, against *adjacency) {
	switch {
	case l.stored.KnownSymmetric():
		return l.forward, l.forward
	case transpose:
		return l.backward, l.forward
	}
	return l.forward, l.backward
}
