package cpu

import (
	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/memory"
)

// values keeps the value of a lane at place*width+lane, where place is the
// index in storage order. A parent is stored in the user's numbering.
type values struct {
	space backend.Space
	width int
	data  []uint32 // padded to a whole word of places
}

func (*Backend) newBatchValues(s backend.Space, width int, value uint32) (backend.Values, error) {
	v := &values{s, width, memory.Make[uint32](64 * wordsFor(s.Len) * width)}
	fill(v.data, value)
	return v, nil
}

func (v *values) Read(lane int, dst []uint32) error {
	for i := range dst {
		dst[i] = v.data[int(v.space.Order.New(uint32(i)))*v.width+lane]
	}
	return nil
}

func (*values) Close() error { return nil }

// fill copies from a prefix that stays in the L1 cache, at the speed of memmove.
func fill[T any](s []T, value T) {
	const prefix = 1024
	if len(s) == 0 {
		return
	}
	s[0] = value
	for done := 1; done < len(s); {
		done += copy(s[done:], s[:min(done, prefix)])
	}
}
