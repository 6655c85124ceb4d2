package semiring

import (
	"fmt"

	"github.com/boolblas/boolblas/backend"
)

// array is Numbers without their Go type.
type array struct {
	handle
	typ  backend.Type
	impl backend.Numbers
	// hosted is impl, if the backend cannot compute on these numbers.
	hosted *hostNumbers
}

// noArray stands in for a nil one. It is unusable, so nothing writes it.
var noArray array

func (a *array) open(s *Space, width int, t backend.Type, fill backend.Word) error {
	if err := s.hold(); err != nil {
		return err
	}
	defer s.leave()
	a.space, a.width, a.typ = s, width, t
	if err := s.checkWidth(width, float64(t.Size())*float64(width)); err != nil {
		return err
	}
	home := s.pool(leaseKind{width, true, t})
	if spare, ok := home.Get().(*lease); ok {
		a.lease, a.impl = spare, spare.numbers
		return a.compute(term{scalar: Scalar{t, fill}}, backend.First, term{}, Option{})
	}
	impl, err := s.newNumbers(width, t, fill)
	if err != nil {
		return err
	}
	a.lease, a.impl = s.own(impl, home), impl
	a.lease.numbers = impl
	a.hosted, _ = impl.(*hostNumbers)
	return nil
}

// newNumbers makes numbers on the backend if it can hold them, and otherwise on the host.
func (s *Space) newNumbers(width int, t backend.Type, fill backend.Word) (backend.Numbers, error) {
	if t == backend.Uint32 {
		values, err := s.backend.NewValues(s.stored(), width, uint32(fill))
		if err != nil {
			return nil, err
		}
		if numbers, ok := values.(backend.Numbers); ok {
			return numbers, nil
		}
		return &hostNumbers{n: s.Len(), width: width, typ: t, values: values}, nil
	}
	if s.calculator != nil {
		if numbers, err := s.calculator.NewNumbers(s.stored(), width, t, fill); !declined(err) {
			return numbers, err
		}
	}
	return newHostNumbers(s.Len(), width, t, fill), nil
}

// values returns a in the form that a [backend.Product] takes, or nil if its
// numbers have left the backend.
func (a *array) values() backend.Values {
	if a.hosted != nil {
		return a.hosted.values
	}
	values, _ := a.impl.(backend.Values)
	return values
}

func (a *array) close() error {
	if a.lease != nil {
		a.impl, a.hosted = nil, nil
	}
	return a.handle.close()
}

// transfer reads or writes one lane whole.
func (a *array) transfer(move func(backend.Numbers, int, []byte) error, lane int, bytes []byte) error {
	if err := a.hold(); err != nil {
		return err
	}
	defer a.leave()
	if err := checkPlace(a.space, a.width, lane); err != nil {
		return err
	}
	if n := len(bytes) / a.typ.Size(); n != a.space.Len() {
		return fmt.Errorf("%w: a slice of %d numbers for a space of %d", ErrSize, n, a.space.Len())
	}
	return move(a.impl, lane, bytes)
}
