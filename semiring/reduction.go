package semiring

import (
	"sync/atomic"

	graphreduce "github.com/boolblas/boolblas/internal/reduce"
)

// reduction holds what a matrix keeps between calls of FixedPointEach.
type reduction struct {
	analysis atomic.Pointer[graphreduce.Analysis]
}

func init() {
	graphreduce.Of = func(loaded any) *graphreduce.Analysis { return loaded.(*Matrix).analysis() }
}

func (a *Matrix) analysis() *graphreduce.Analysis {
	if a.reduction.analysis.Load() == nil {
		a.reduction.analysis.CompareAndSwap(nil, graphreduce.New(a.host))
	}
	return a.reduction.analysis.Load()
}

// close frees the cores that were loaded on the backend.
func (r *reduction) close() error {
	if analysis := r.analysis.Load(); analysis != nil {
		return analysis.Close()
	}
	return nil
}
