package semiring

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/fastpath"
)

// Dependencies declares the searches of [SumDependencies], and their sink.
type Dependencies struct {
	// Sources each start a search of their own, repeated ones too.
	Sources []uint32
	// MaxDepth, if not nil, leaves out the paths with more edges.
	MaxDepth *int
	// Sums has an element for each vertex, and is added to. After an error it holds
	// anything.
	Sums []float64
	// Progress, if not nil, is told how many searches are done. Its calls never overlap.
	Progress func(done int)

	_ struct{}
}

// SumDependencies adds to Sums[v], for each source s and each target t, the share
// of the shortest paths from s to t that have v inside. For each source it counts
// paths level by level, and then goes back up the levels:
//
//	(level[d+1], σ)⟨¬visited⟩ = σ⟨level[d]⟩ +.first A
//	δ⟨level[d]⟩ = σ × (((1 + δ) / σ)⟨level[d+1]⟩ +.first Aᵀ)
//
// A backend may fuse the steps; on any other they run one by one, on batches that
// fit the memory budget. The counts σ may be of any size. The sums are floats, so
// their last digits depend on the backend and on the order of the work.
func SumDependencies(ctx context.Context, a *Matrix, d Dependencies) error {
	return named("SumDependencies", sumDependencies(ctx, a, d))
}

func sumDependencies(ctx context.Context, a *Matrix, d Dependencies) error {
	if err := a.hold(); err != nil {
		return err
	}
	defer a.leave()
	walk := backend.Walk{Sources: d.Sources}
	if err := completeWalk(&walk, a, nil, d.MaxDepth); err != nil {
		return err
	}
	n := a.rows.Len()
	if len(d.Sums) != n {
		return fmt.Errorf("%w: Sums has length %d, not %d", ErrSize, len(d.Sums), n)
	}
	if err := ctx.Err(); err != nil || len(d.Sources) == 0 {
		return err
	}
	r, err := reductionForDependencies(ctx, a, d)
	if err != nil {
		return err
	}
	if r != nil && r.Nodes != nil {
		// The reduction takes memory that the plain searches would not lack.
		if err := foldedDependencies(ctx, a, r, d); !errors.Is(err, ErrMemory) {
			return err
		}
	} else if r != nil {
		d.Sources = inSequence(d.Sources, r.Sequence)
	}
	ones := slices.Repeat([]float64{1}, max(n, len(d.Sources)))
	return weightedDependencies(ctx, a, fastpath.Dependencies{
		Sources: d.Sources, Weights: ones[:len(d.Sources)], Targets: ones[:n], Copies: ones[:n], MaxDepth: walk.MaxDepth,
		Sums: d.Sums, Reach: make([]float64, len(d.Sources)), Arrivals: make([]float64, n), Progress: d.Progress,
	})
}

func weightedDependencies(ctx context.Context, a *Matrix, d fastpath.Dependencies) error {
	impl, err := a.loaded(ctx)
	if err != nil {
		return err
	}
	if fuser, ok := impl.(fastpath.DependencyFuser); ok {
		if err := fuser.SumDependencies(ctx, d); !errors.Is(err, backend.ErrSkip) {
			return err
		}
	}
	return dependenciesBySteps(ctx, a, &d)
}
