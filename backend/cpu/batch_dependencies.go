package cpu

import (
	"context"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/brandes"
	"github.com/boolblas/boolblas/internal/fastpath"
)

// SumDependencies implements [fastpath.DependencyFuser].
func (l *loaded) SumDependencies(ctx context.Context, d fastpath.Dependencies) error {
	distancesTo := func(ctx context.Context, target uint32, distances []int32) error {
		_, err := l.FixedPoint(ctx, backend.Search{
			Walk:   backend.Walk{Sources: []uint32{target}, Transposed: true, MaxDepth: backend.NoLimit},
			Target: backend.NoVertex, Levels: distances,
		})
		return err
	}
	return brandes.Sum(ctx, brandes.Graph{
		Matrix: l.stored, Order: l.layout.Rows.Order, MaxDegree: l.forward.ready().maxDegree,
		DistancesTo: distancesTo, ISA: l.b.isa, Threads: l.b.threads, Budget: l.layout.MaxMemory,
	}, &d)
}
