package semiring

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"sync/atomic"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/matrix"
)

// Space is the rows or the columns of a loaded matrix: a set of indices, a
// backend, and the order in which that backend stores them. A square matrix has
// one space for both. Vectors belong to a space, and work with each matrix that
// is loaded [Over] it. Closing the last of those matrices frees the vectors.
type Space struct {
	backend    backend.Backend
	calculator backend.Calculator // the backend, or nil
	shape      backend.Space
	maxMemory  int64
	life       lifetime

	// toOrder is the matrix that shape.Order will be chosen for, while that is put off.
	toOrder  atomic.Pointer[matrix.Matrix]
	ordering sync.Mutex

	mu     sync.Mutex
	owned  map[uint64]io.Closer
	lastID uint64
	// freeing counts what has left owned and is still being closed.
	freeing sync.WaitGroup

	// full has each bit set. It is kept for reductions, where it is only host memory.
	full atomic.Pointer[Vector]

	// The leases that wait for reuse. Vectors, the commonest, need no look-up.
	spareVectors sync.Pool
	spares       map[leaseKind]*sync.Pool
}

func newSpace(b backend.Backend, n int, order *matrix.Order, maxMemory int64) *Space {
	s := &Space{backend: b, shape: backend.Space{Len: n, Order: order}, maxMemory: maxMemory, owned: map[uint64]io.Closer{}}
	s.calculator, _ = b.(backend.Calculator)
	s.life.start()
	return s
}

// Len returns the number of indices.
func (s *Space) Len() int {
	if s == nil {
		return 0
	}
	return s.shape.Len
}

// stored returns the space as the backend sees it. It chooses the order, if that
// was put off.
func (s *Space) stored() backend.Space {
	_ = s.chooseOrder(context.Background()) // only the end of a context fails it
	return s.shape
}

// Order returns the order that the backend was given or chose, or nil if it
// keeps the caller's numbering. A choice that was put off is made now.
func (s *Space) Order() *matrix.Order {
	if s == nil {
		return nil
	}
	return s.stored().Order
}

var errSpaceEnded = fmt.Errorf("%w: its matrix was closed", ErrClosed)

// hold keeps the space's vectors alive until release.
func (s *Space) hold() error {
	if s == nil || s.backend == nil {
		return fmt.Errorf("%w: the space is not that of a loaded matrix", ErrArgument)
	}
	if !s.life.hold() {
		return errSpaceEnded
	}
	return nil
}

func (s *Space) release() error {
	if !s.life.drop() {
		return nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	var err error
	for _, c := range s.owned {
		err = errors.Join(err, c.Close())
	}
	s.owned = nil
	s.dropSpares()
	s.freeing.Wait()
	return err
}

// leave is release at the end of an operation. If Close came meanwhile, an
// error in freeing has no one left to go to.
func (s *Space) leave() { _ = s.release() }

// mismatch explains why an operand over got cannot stand where want is needed.
func mismatch(role string, got, want *Space) error {
	if got.Len() != want.Len() {
		return fmt.Errorf("%w: %s has length %d, not %d", ErrSize, role, got.Len(), want.Len())
	}
	return fmt.Errorf("%w: %s was made for another matrix; to share vectors, load one matrix Over the other's spaces",
		ErrForeign, role)
}
