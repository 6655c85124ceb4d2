package cpu

import (
	"context"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/matrix/bvss"
)

func (l *loaded) prepareSlices(ctx context.Context) (err error) {
	b := l.layout.Slices
	if l.layout.Slices = nil; l.b.storage != BVSS {
		return nil
	}
	if b == nil {
		if b, err = bvss.Build(ctx, l.stored, nil, bvss.Options{MaxMemory: l.layout.MaxMemory}); err != nil {
			return err
		}
	}
	l.slices = new(b.Arrays())
	return nil
}

// choosePush sets s.slices if the next push is to run on them.
func (s *stepper) choosePush() backend.Kernel {
	if s.slices = nil; s.l.slices == nil || s.parents != nil || s.along != s.l.forward {
		return pushKernel
	}
	s.slices = s.l.slices
	return bvssKernel
}

// queueSlices replaces s.list with the virtual sets of its slice sets: the
// paper's Q. The lowest frontier vertex in each slice set speaks for it.
func (s *stepper) queueSlices() {
	queue, first := s.virtual[:0], s.slices.RealPtrs
	for _, v := range s.list {
		if s.bitmap[v/64]>>(v&56)&(1<<(v%8)-1) == 0 {
			for virtual := first[v/bvss.Sigma]; virtual < first[v/bvss.Sigma+1]; virtual++ {
				queue = append(queue, virtual)
			}
		}
	}
	s.virtual, s.list = queue, queue
}
