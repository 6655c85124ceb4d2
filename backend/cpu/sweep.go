package cpu

import (
	"context"
	"sync"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/sweep"
	"github.com/boolblas/boolblas/internal/fastpath"
)

// sweepState is what a matrix keeps between sweeps.
type sweepState struct {
	once    sync.Once
	sweeper *sweep.Sweeper
}

var _ fastpath.DirectSummer = (*loaded)(nil)

// SumDirectly serves s by an elimination sweep, or returns backend.ErrSkip.
func (l *loaded) SumDirectly(ctx context.Context, s backend.Searches) error {
	if !l.b.uses(EliminationSweep) {
		return backend.ErrSkip
	}
	l.sweep.once.Do(func() {
		l.sweep.sweeper = sweep.New(l.stored, sweep.Options{
			Order: l.layout.Rows.Order, Threads: l.b.threads, ISA: l.b.isa, MaxMemory: l.layout.MaxMemory,
		})
	})
	return l.sweep.sweeper.Run(ctx, s)
}
