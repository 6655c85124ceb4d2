package cpu

import (
	"context"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/matrix/bvss"
)

// prepareSlices takes the caller's slice sets, or builds them, if pushes are to
// run on them.
func (l *loaded) prepareSlices(ctx context.Context) (err error) {
	b := l.layout.Slices
	l.layout.Slices = nil
	if l.b.storage != BVSS {
		return nil
	}
	if b == nil {
		b, err = bvss.Build(ctx, l.stored, nil, bvss.Options{MaxMemory: l.layout.MaxMemory})
		if err != nil {
			return err
		}
	}
	l.slices = new(b.Arrays())
	return nil
}

// choosePush sets s.slices if the next push is to run on them.
func (s *stepper) choosePush() backend.Kernel {
	if s.l.slices == nil || s.parents != nil || s.along != s.l.forward {
		s.slices = nil
		return pushKernel
	}
	s.slices = s.l.slices
	return bvssKernel
}

// queueSlices replaces s.list with the virtual sets of its slice sets: the
// queue Q of BLEST. Each slice set is queued once, by its lowest frontier vertex.
func (s *stepper) queueSlices() {
	queue, first := s.virtual[:0], s.slices.RealPtrs
	for _, v := range s.list {
		set := v / bvss.Sigma
		members := uint8(s.bitmap[v/64] >> (set * bvss.Sigma % 64))
		if members&(1<<(v%bvss.Sigma)-1) != 0 {
			continue
		}
		for virtual := first[set]; virtual < first[set+1]; virtual++ {
			queue = append(queue, virtual)
		}
	}
	s.virtual, s.list = queue, queue
}
