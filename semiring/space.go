package semiring

import (
	"errors"
	"fmt"
	"io"
	"runtime"
	"sync"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/matrix"
)

// Space is the rows or the columns of a loaded matrix: a set of indices, a
// backend, and the order in which that backend stores them. A square matrix has
// one space for both. Vectors belong to a space, and work with each matrix that
// is loaded [Over] it. Closing the last of those matrices frees the vectors.
type Space struct {
	backend   backend.Backend
	shape     backend.Space
	maxMemory int64
	life      lifetime

	mu     sync.Mutex
	owned  map[uint64]io.Closer
	lastID uint64
	// freeing counts what has left owned and is still being closed.
	freeing sync.WaitGroup
}

func newSpace(b backend.Backend, n int, order *matrix.Order, maxMemory int64) *Space {
	s := &Space{backend: b, shape: backend.Space{Len: n, Order: order}, maxMemory: maxMemory, owned: map[uint64]io.Closer{}}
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

// Order returns the order that the backend was given or chose, or nil if it
// keeps the caller's numbering.
func (s *Space) Order() *matrix.Order {
	if s == nil {
		return nil
	}
	return s.shape.Order
}

// hold keeps the space's vectors alive until release.
func (s *Space) hold() error {
	if s == nil || s.backend == nil {
		return fmt.Errorf("%w: the space is not that of a loaded matrix", ErrArgument)
	}
	if !s.life.hold() {
		return fmt.Errorf("%w: its matrix was closed", ErrClosed)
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
	s.freeing.Wait()
	return err
}

// leave is release at the end of an operation. If Close came meanwhile, an
// error in freeing has no one left to go to.
func (s *Space) leave() { _ = s.release() }

// ticket stands for backend memory that a space owns.
type ticket struct {
	space *Space
	id    uint64
}

// own has s free c when its holder is collected or s ends, if not before.
func own[T any](s *Space, holder *T, c io.Closer) ticket {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.lastID++
	t := ticket{s, s.lastID}
	s.owned[t.id] = c
	runtime.AddCleanup(holder, func(t ticket) { _ = t.free() }, t)
	return t
}

// free does not hold the space: the collector calls it at any time, and would
// then leave vectors open on the backend after their matrix's Close.
func (t ticket) free() error {
	s := t.space
	if s == nil {
		return nil
	}
	s.mu.Lock()
	c := s.owned[t.id]
	if c == nil {
		s.mu.Unlock()
		return nil
	}
	delete(s.owned, t.id)
	s.freeing.Add(1)
	s.mu.Unlock()
	defer s.freeing.Done()
	return c.Close()
}

// mismatch explains why an operand over got cannot stand where want is needed.
func mismatch(role string, got, want *Space) error {
	if got.Len() != want.Len() {
		return fmt.Errorf("%w: %s has length %d, not %d", ErrSize, role, got.Len(), want.Len())
	}
	return fmt.Errorf("%w: %s was made for another matrix; to share vectors, load one matrix Over the other's spaces",
		ErrForeign, role)
}
