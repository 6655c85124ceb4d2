package semiring

import (
	"io"
	"maps"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/fastpath"
)

// lease is backend memory that a space owns and lends to one vector, batch or
// set of numbers at a time. The memory is freed when the lease is collected or
// the space ends, if not before.
type lease struct {
	// One of these two is set.
	vector  backend.Vector
	numbers backend.Numbers

	extras fastpath.Extras // of vector, or nil
	// Memory that is collected needs no ticket, and no hold while it is used.
	collected bool
	ticket    ticket
	// home is where the lease waits for reuse, or nil if the backend wants none.
	home *sync.Pool
	// failure is an error of the backend that Any could not return.
	failure atomic.Pointer[error]
	// few spares a short Set an allocation.
	few [4]uint32
}

// leaseKind tells which leases can stand in for each other.
type leaseKind struct {
	width   int
	numbers bool
	typ     backend.Type
}

// pool returns where leases of a kind wait. A sync.Pool drops what is not
// reused soon, so spare memory needs no limit of its own.
func (s *Space) pool(kind leaseKind) *sync.Pool {
	if kind == (leaseKind{width: 1}) {
		return &s.spareVectors
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.spares[kind] == nil {
		if s.spares == nil {
			s.spares = map[leaseKind]*sync.Pool{}
		}
		s.spares[kind] = new(sync.Pool)
	}
	return s.spares[kind]
}

// own makes a lease of new memory.
func (s *Space) own(memory io.Closer, home *sync.Pool) *lease {
	l := new(lease)
	if accepts(memory, fastpath.Reuse) {
		l.home = home
	}
	l.collected = accepts(memory, fastpath.Collected)
	if l.collected {
		return l
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.lastID++
	l.ticket = ticket{s, s.lastID}
	s.owned[s.lastID] = memory
	runtime.AddCleanup(l, func(t ticket) { _ = t.free() }, l.ticket)
	return l
}

func accepts(memory any, f backend.Feature) bool {
	accepter, ok := memory.(backend.Accepter)
	return ok && accepter.Accepts(f)
}

// end gives the memory back.
func (l *lease) end() error {
	switch {
	case l.home != nil && l.failure.Load() == nil:
		l.home.Put(l)
	case !l.collected:
		return l.ticket.free()
	}
	return nil
}

// dropSpares lets the collector have the spare memory of a space that has ended,
// and does not wait for the pools to age. The caller has locked s.mu.
func (s *Space) dropSpares() {
	for _, pool := range append(slices.Collect(maps.Values(s.spares)), &s.spareVectors) {
		for spare := pool.Get(); spare != nil; {
			spare = pool.Get()
		}
	}
}

// ticket names a lease's memory without keeping the lease alive.
type ticket struct {
	space *Space
	id    uint64
}

// free does not hold the space: the collector calls it at any time, and would
// then leave vectors open on the backend after their matrix's Close.
func (t ticket) free() error {
	s := t.space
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
