package semiring

import (
	"fmt"
	"runtime"

	"github.com/boolblas/boolblas/backend"
)

// Values holds an integer for each index and lane, on a backend: what a product
// over [PlusAnd] or [AnyParent] gives beside its bits.
type Values struct {
	space  *Space
	width  int
	impl   backend.Values
	ticket ticket
	err    error
}

// NewValues returns width lanes of integers, all set to fill: 0 suits counts,
// and [NoVertex] parents. It carries an error as [Space.NewVector] does.
func (s *Space) NewValues(width int, fill uint32) *Values {
	v := &Values{space: s, width: width}
	if v.err = s.hold(); v.err != nil {
		return v
	}
	defer s.leave()
	if v.err = s.checkWidth(width, 4*float64(width)); v.err != nil {
		return v
	}
	if v.impl, v.err = s.backend.NewValues(s.shape, width, fill); v.err == nil {
		v.ticket = own(s, v, v.impl)
	}
	return v
}

// Read returns a copy of one lane; that of a vector is lane 0.
func (v *Values) Read(lane int) ([]uint32, error) {
	if err := v.usable(); err != nil {
		return nil, err
	}
	if err := v.space.hold(); err != nil {
		return nil, err
	}
	defer v.space.leave()
	if err := checkPlace(v.space, v.width, lane); err != nil {
		return nil, err
	}
	dst := make([]uint32, v.space.Len())
	err := v.impl.Read(lane, dst)
	runtime.KeepAlive(v)
	if err != nil {
		return nil, err
	}
	return dst, nil
}

// Close frees v early, as [Vector.Close] does.
func (v *Values) Close() error {
	if v == nil {
		return nil
	}
	v.err, v.impl = ErrClosed, nil
	return v.ticket.free()
}

func (v *Values) usable() error {
	if v == nil || v.err == nil && v.impl == nil {
		return fmt.Errorf("%w: values must come from NewValues", ErrArgument)
	}
	return v.err
}

func (v *Values) fits(s *Space, width int) error {
	switch err := v.usable(); {
	case err != nil:
		return fmt.Errorf("the values: %w", err)
	case v.space != s:
		return mismatch("the values operand", v.space, s)
	case v.width != width:
		return fmt.Errorf("%w: the values have %d lanes, not %d", ErrSize, v.width, width)
	}
	return nil
}
