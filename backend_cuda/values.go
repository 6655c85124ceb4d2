package cuda

import (
	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend_cuda/internal/driver"
)

// integers is a [backend.Values], with a word where a vector has a bit.
type integers struct{ table }

// NewValues implements [backend.Backend].
func (b *Backend) NewValues(s backend.Space, width int, fill uint32) (backend.Values, error) {
	v := &integers{table{b: b, space: s, width: width}}
	if err := v.init("a vector of integers", 32*v.words(), fill); err != nil {
		return nil, err
	}
	return v, nil
}

func (v *integers) Read(lane int, dst []uint32) error {
	return v.b.do(func(s *driver.Session) {
		downloadEach(s, v.at.Plus(4*v.laneStart(lane)), len(dst), func(stored int, value uint32) {
			dst[v.space.Order.Old(uint32(stored))] = value
		})
	})
}
