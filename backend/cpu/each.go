package cpu

import (
	"context"
	"errors"
	"sync"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/multi"
	"github.com/boolblas/boolblas/matrix"
)

// eachState is what a matrix keeps between calls of FixedPointEach.
type eachState struct {
	once   sync.Once
	engine *multi.Engine
}

func (l *loaded) FixedPointEach(ctx context.Context, s backend.Searches) error {
	if err := l.sweepSums(ctx, s); !errors.Is(err, backend.ErrSkip) {
		return err
	}
	l.each.once.Do(func() { l.each.engine = l.newEngine() })
	var blocked []uint32
	if set, ok := s.Blocked.(*bitVector); ok {
		blocked = set.appendMembers(l.b.kernels, nil)
	}
	single := func(ctx context.Context, source uint32, reversed bool, threads int, levels []int32) (backend.Summary, error) {
		one := backend.Search{Walk: s.Walk, Target: backend.NoVertex, Levels: levels}
		one.Sources, one.Transposed = []uint32{source}, s.Transposed != reversed
		if threads < l.b.threads {
			threads = 1
		}
		return l.search(ctx, &one, threads)
	}
	return l.each.engine.Run(ctx, s, blocked, single)
}

func (l *loaded) newEngine() *multi.Engine {
	return multi.New(multi.Config{
		Matrix: func(transpose bool) *matrix.Matrix {
			along, _ := l.sides(transpose)
			return along.build()
		},
		Order: l.layout.Rows.Order, Threads: l.b.threads, ISA: l.b.isa,
		Budget: l.layout.MaxMemory, SearchBytes: int64(l.searchBytes()), Tiled: l.tiled(),
		Shortcuts: multi.Shortcuts{
			Components: l.b.uses(SplitComponents), Nearby: l.b.uses(GroupSources),
			Trees: l.b.uses(FoldTrees), Twins: l.b.uses(FoldTwins),
		},
	})
}
