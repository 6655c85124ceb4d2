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

var _ backend.Reducer = (*loaded)(nil)

func (l *loaded) FixedPointEach(ctx context.Context, s backend.Searches) error {
	if err := l.SumDirectly(ctx, s); !errors.Is(err, backend.ErrSkip) {
		return err
	}
	single := func(ctx context.Context, source uint32, reversed bool, threads int, levels []int32) (backend.Summary, error) {
		one := backend.Search{Walk: s.Walk, Target: backend.NoVertex, Levels: levels}
		one.Sources, one.Transposed = []uint32{source}, s.Transposed != reversed
		if threads < l.b.threads { // a search takes all of the backend's threads, or one
			threads = 1
		}
		return l.search(ctx, &one, threads)
	}
	return l.multiEngine().Run(ctx, s, l.blockedPlaces(s.Walk), single)
}

func (l *loaded) Reductions() backend.Reductions {
	return backend.Reductions{
		Trees: l.b.uses(FoldTrees), Twins: l.b.uses(FoldTwins),
		Components: l.b.uses(SplitComponents), Nearby: l.b.uses(GroupSources),
		Small: true, VertexBytes: multi.VertexBytes,
	}
}

func (l *loaded) SumWeighted(ctx context.Context, s backend.WeightedSearches) error {
	return l.multiEngine().SumWeighted(ctx, s, l.blockedPlaces(s.Walk))
}

// LoadCore needs no order and no layouts, as batches read only the rows.
func (l *loaded) LoadCore(_ context.Context, m, transpose *matrix.Matrix) (backend.Core, error) {
	rows := func(transposed bool) *matrix.Matrix {
		if transposed {
			return transpose
		}
		return m
	}
	return foldedCore{multi.New(multi.Config{Matrix: rows, Threads: l.b.threads, ISA: l.b.isa})}, nil
}

// foldedCore is a graph that package semiring has reduced.
type foldedCore struct{ engine *multi.Engine }

func (c foldedCore) SumWeighted(ctx context.Context, s backend.WeightedSearches) error {
	return c.engine.SumWeighted(ctx, s, nil)
}

func (foldedCore) Close() error { return nil }

// blockedPlaces lists the blocked vertices in storage order.
func (l *loaded) blockedPlaces(walk backend.Walk) []uint32 {
	if set, ok := walk.Blocked.(*bitVector); ok {
		return set.appendMembers(l.b.kernels, nil)
	}
	return nil
}

func (l *loaded) multiEngine() *multi.Engine {
	l.each.once.Do(func() {
		l.each.engine = multi.New(multi.Config{
			Matrix: func(transpose bool) *matrix.Matrix {
				along, _ := l.sides(transpose)
				return along.build()
			},
			Order: l.layout.Rows.Order, Threads: l.b.threads, ISA: l.b.isa,
			Budget: l.layout.MaxMemory, SearchBytes: int64(l.searchBytes()), Tiled: l.tiled,
		})
	})
	return l.each.engine
}
