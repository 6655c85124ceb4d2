package cpu

import (
	"context"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/brandes"
)

// SumDependencies implements [backend.DependencyFuser].
func (l *loaded) SumDependencies(ctx context.Context, d backend.Dependencies) error {
	return brandes.Sum(ctx, brandes.Graph{
		Matrix: l.stored, Order: l.layout.Rows.Order, MaxDegree: l.forward.ready().maxDegree,
		ISA: l.b.isa, Threads: l.b.threads, Budget: l.layout.MaxMemory,
	}, &d)
}
