package semiring

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/fastpath"
)

// Peel is the fixed point of counting. With count(v) the number of edges into v from
// other vertices, it repeats for k = 0, 1, 2 and so on
//
//	frontier⟨live, replace⟩ = count ≤ k
//	live = live ∧ ¬frontier
//	count⟨live⟩ −= frontier +.∧ A
//
// until the frontier is empty. Thresholds has an element for each vertex, which receives
// the k that removed it. A backend may fuse the steps; on any other they run one by one.
func Peel(ctx context.Context, a *Matrix, thresholds []uint32) error {
	return named("Peel", peel(ctx, a, thresholds))
}

func peel(ctx context.Context, a *Matrix, thresholds []uint32) error {
	if err := a.hold(); err != nil {
		return err
	}
	defer a.leave()
	if err := completeWalk(&backend.Walk{}, a, nil, nil); err != nil {
		return err
	}
	if len(thresholds) != a.rows.Len() {
		return fmt.Errorf("%w: the thresholds have length %d, not %d", ErrSize, len(thresholds), a.rows.Len())
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := peelFused(ctx, a, thresholds); !errors.Is(err, backend.ErrSkip) {
		return err
	}
	return peelBySteps(ctx, a, thresholds)
}

// peelFused takes the matrix as it is, since one pass would not repay an order.
func peelFused(ctx context.Context, a *Matrix, thresholds []uint32) error {
	var impl backend.Matrix
	u, err := a.holdUnordered(ctx)
	if u != nil {
		defer func() { _ = u.release() }() // see Space.leave
		impl = u.impl
	} else if err == nil {
		impl, err = a.loaded(ctx)
	}
	if err != nil {
		return err
	}
	if peeler, ok := impl.(fastpath.Peeler); ok {
		return peeler.Peel(ctx, thresholds)
	}
	return backend.ErrSkip
}

func peelBySteps(ctx context.Context, a *Matrix, thresholds []uint32) error {
	live, frontier, removed := a.NewVector(), a.NewVector(), a.NewVector()
	count := a.rows.NewValues(1, 0)
	minusOne := Const(uint32(math.MaxUint32)) // sums wrap around

	loop := NewLoop(ctx)
	loop.Fill(live)
	loop.Check(ReduceCols(ctx, frontier, a, PlusAnd(count)))
	loop.Check(Diagonal(frontier, a))
	loop.Compute(count, count, Plus, minusOne, Mask(frontier))
	for loop.Any(live) {
		k := loop.Reduce(Min, count, Mask(live))
		loop.Copy(removed, live)
		loop.Compare(frontier, count, AtMost, k, Mask(live).Replace())
		for loop.Any(frontier) {
			loop.AndNot(live, live, frontier)
			loop.VxM(frontier, frontier, a, PlusFirst(count, minusOne), Mask(live).Replace().Accumulate())
			loop.Compare(frontier, count, AtMost, k, Mask(frontier).Replace())
		}
		loop.AndNot(removed, removed, live)
		loop.Put(count, k, Mask(removed))
	}
	loop.Check(count.ReadInto(0, thresholds))
	return errors.Join(loop.Err(), live.Close(), frontier.Close(), removed.Close(), count.Close())
}
