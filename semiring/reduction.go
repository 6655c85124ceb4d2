package semiring

import (
	"sync"

	graphreduce "github.com/boolblas/boolblas/internal/reduce"
)

// reduction holds what a matrix keeps between calls of FixedPointEach.
type reduction struct {
	once     sync.Once
	analysis *graphreduce.Analysis
}

func init() {
	graphreduce.Of = func(loaded any) *graphreduce.Analysis { return loaded.(*Matrix).analysis() }
}

func (a *Matrix) analysis() *graphreduce.Analysis {
	a.reduction.once.Do(func() { a.reduction.analysis = graphreduce.New(a.host) })
	return a.reduction.analysis
}

// close frees the cores that were loaded on the backend.
func (r *reduction) close() error {
	if r.analysis == nil {
		return nil
	}
	return r.analysis.Close()
}
