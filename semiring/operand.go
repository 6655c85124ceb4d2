package semiring

import (
	"errors"
	"sync/atomic"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/fastpath"
)

// Operand is a [*Vector] or a [*Batch]. The operands of one operation have one
// width, and a vector's is 1.
type Operand interface {
	Masker
	core() *operand
}

// operand is what Vector and Batch share.
type operand struct {
	handle
	impl   backend.Vector
	kernel Kernel
	warned atomic.Bool
}

// noOperand stands in for a nil one. It is unusable, so nothing writes it.
var noOperand operand

func coreOf(o Operand) *operand {
	if o == nil {
		return &noOperand
	}
	return o.core()
}

// open gives o empty lanes over s.
func (o *operand) open(s *Space, width int) error {
	o.space, o.width = s, width
	if s == nil || s.backend == nil {
		return s.hold()
	}
	if err := s.checkWidth(width, 8*float64(laneWords(width))); err != nil {
		return err
	}
	home := s.pool(leaseKind{width: width})
	if spare, ok := home.Get().(*lease); ok {
		o.lease, o.impl = spare, spare.vector
		return o.clear()
	}
	if err := s.hold(); err != nil {
		return err
	}
	defer s.leave()
	impl, err := s.backend.NewVector(s.stored(), width)
	if err != nil {
		return err
	}
	o.lease, o.impl = s.own(impl, home), impl
	o.lease.vector = impl
	o.lease.extras, _ = impl.(fastpath.Extras)
	return nil
}

// withTemporary lends use an empty operand of the shape of o, which the caller holds.
func (o *operand) withTemporary(use func(t *operand) error) error {
	t := new(operand)
	err := t.open(o.space, o.width)
	if err == nil {
		err = use(t)
	}
	return errors.Join(err, t.close())
}

func (o *operand) close() error {
	if o.lease != nil {
		o.impl = nil
	}
	return o.handle.close()
}

// declined reports whether an optional method left its work to the fallback.
func declined(err error) bool { return err != nil && errors.Is(err, backend.ErrSkip) }

func (o *operand) count() (int64, error) {
	if err := o.hold(); err != nil {
		return 0, err
	}
	n, err := o.impl.Count()
	o.leave()
	return n, err
}

func (o *operand) nonEmpty() bool {
	n, err := o.count()
	if err == nil || o == &noOperand {
		return n > 0
	}
	if o.lease != nil {
		kept := err
		o.lease.failure.CompareAndSwap(nil, &kept)
	}
	return !o.warned.Swap(true)
}

func (o *operand) has(lane int, i uint32) (bool, error) {
	if err := o.hold(); err != nil {
		return false, err
	}
	defer o.leave()
	if err := checkPlace(o.space, o.width, lane, i); err != nil {
		return false, err
	}
	return o.impl.Has(lane, i)
}

func (o *operand) clear() error {
	if err := o.hold(); err != nil {
		return err
	}
	defer o.leave()
	return o.impl.Clear()
}
