package backendtest

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

func checkLarge(t *trial) {
	n := 20_000 + t.IntN(100)
	a := t.loadSquare(t.graph(inTurn(t, skewed, uniform), n))
	t.loop(a, 0)
	for round := range 4 {
		t.must(t.search(t.ctx, a, t.walk(a, round == 0)))
	}
	t.must(t.each(t.ctx, a, t.walk(a, t.oneIn(2)), t.indices(pick(t, 9, 33), n)))
	for _, width := range []int{0, 3} {
		c := t.chainOver(width, a)
		for range chainProducts / (1 + width) {
			c.advance(t.IntN(productModes))
		}
		c.calculate(pick(t, types...), 24/(1+width))
	}
}

// fuse is a context that ends once Err has been called a number of times, which
// cancels an operation from within, with no clock.
type fuse struct {
	context.Context
	left   atomic.Int64
	cancel context.CancelFunc
}

func (f *fuse) Err() error {
	if f.left.Add(-1) < 0 {
		f.cancel()
	}
	return f.Context.Err()
}

// interrupted runs do with a context that ends early. Finishing first is allowed.
func (t *trial) interrupted(do func(context.Context) error) {
	var f fuse
	f.Context, f.cancel = context.WithCancel(t.ctx)
	defer f.cancel()
	f.left.Store(pick[int64](t, 1, 1, 2, 3, 10))
	t.step("a context that ends on call %d of Err, for what follows", f.left.Load()+1)
	if err := do(&f); !errors.Is(err, context.Canceled) {
		t.must(err)
	}
}

func checkCancel(t *trial) {
	const n = 200
	a := t.loadSquare(t.graph(inTurn(t, families...), n))
	c := t.chainOver(pick(t, 0, 65), a)
	for range 3 {
		// Each is followed by a full run, which finds any scratch space left dirty.
		t.interrupted(func(ctx context.Context) error { return t.search(ctx, a, t.walk(a, t.oneIn(2))) })
		t.must(t.search(t.ctx, a, t.walk(a, true)))
		t.interrupted(func(ctx context.Context) error { return t.each(ctx, a, t.walk(a, t.oneIn(2)), t.indices(70, n)) })
		t.must(t.each(t.ctx, a, t.walk(a, true), t.indices(9, n)))
		out, in := c.rows.operands[0], c.rows.operands[1]
		t.interrupted(func(ctx context.Context) error {
			return semiring.VxM(ctx, out.Operand, in.Operand, a, semiring.Force(semiring.Direction(t.IntN(3))))
		})
		t.interrupted(func(ctx context.Context) error {
			y := t.numbers("y", a.Rows(), out.want.width, backend.Float64)
			defer y.Close()
			return semiring.VxM(ctx, out.Operand, in.Operand, a, semiring.PlusFirst(y.Array, y.Array), semiring.Force(semiring.Direction(t.IntN(3))))
		})
		t.refill(out)
		c.advance(t.IntN(productModes))
		c.verifyAll()
	}
	c.calculate(backend.Float64, 12)
	t.multiplyTooLate(a.Host())
	t.stopFromCallback(a)
	t.must(t.each(t.ctx, a, t.walk(a, true), t.indices(70, n)))
}

// multiplyTooLate gives products a context that has ended. It calls the backend
// directly, as package semiring would notice first.
func (t *trial) multiplyTooLate(host *matrix.Matrix) {
	space := backend.Space{Len: host.Rows()}
	m, err := t.backend.Load(t.ctx, host, backend.Layout{Hints: backend.Hints{MaxMemory: 1 << 30}, Rows: space, Cols: space})
	t.must(err)
	t.closers = append(t.closers, m.Close)
	ended, cancel := context.WithCancel(t.ctx)
	cancel()
	for _, width := range []int{1, 65} {
		v, err := t.backend.NewVector(space, width)
		t.must(err)
		t.closers = append(t.closers, v.Close)
		for direction, name := range directionNames {
			t.must(v.Insert(backend.Entries{Indices: []uint32{0}, Lanes: fullTable(1, width).words}))
			t.step("Multiply of %d lanes, %s, with a context that has ended", width, name)
			_, err = m.Multiply(ended, backend.Product{Out: v, In: v, Direction: backend.Direction(direction)})
			if !errors.Is(err, context.Canceled) {
				t.failf("it returned %q, want %q", errorText(err), context.Canceled)
			}
		}
	}
}

func (t *trial) stopFromCallback(a *semiring.Matrix) {
	sources, stopAt := t.indices(2100, a.Rows().Len()), pick(t, 0, 1, 64, 300)
	errStop := errors.New("the callback's error")
	var calls atomic.Int64
	t.step("FixedPointEach whose Levels fails for source %d", stopAt)
	err := semiring.FixedPointEach(t.ctx, a, semiring.Searches{Sources: sources, Levels: func(k int, _ []int32) error {
		if calls.Add(1); k == stopAt {
			return errStop
		}
		return nil
	}})
	if !errors.Is(err, errStop) || calls.Load() != int64(stopAt)+1 {
		t.failf("it returned %q after %d calls, want %q after %d", errorText(err), calls.Load(), errStop, stopAt+1)
	}

	ctx, cancel := context.WithCancel(t.ctx)
	defer cancel()
	t.step("FixedPointEach whose Levels cancels the context at the first of %d sources", len(sources))
	err = semiring.FixedPointEach(ctx, a, semiring.Searches{Sources: sources, Levels: func(int, []int32) error {
		cancel()
		return nil
	}})
	if !errors.Is(err, context.Canceled) {
		t.failf("it returned %q, want %q", errorText(err), context.Canceled)
	}
}

func errorText(err error) string {
	if err == nil {
		return "no error"
	}
	return err.Error()
}

// checkConcurrent starts on a fresh matrix, so that whatever a backend builds
// on first use is built under contention.
func checkConcurrent(t *trial) {
	const n, goroutines = 257, 6
	a := t.loadSquare(t.graph(inTurn(t, families...), n))
	shared := t.operand("the shared vector", a.Rows(), 0)
	t.refill(shared)
	faults := make([]error, goroutines)
	var running sync.WaitGroup
	for g := range faults {
		fork := *t
		fork.fork, fork.closers, fork.steps = g+1, nil, slices.Clone(t.steps)
		running.Go(func() { faults[g] = fork.attempt(func(t *trial) { t.mixedWork(a, shared) }) })
	}
	running.Wait()
	t.must(errors.Join(faults...))
}

func (t *trial) mixedWork(a *semiring.Matrix, shared *operand) {
	c, out := t.chainOver(pick(t, 0, 0, 65), a), t.operand("w", a.Rows(), 0)
	for _, task := range t.Perm(8) {
		switch task % 4 {
		case 0:
			c.advance(t.IntN(productModes))
		case 1:
			t.must(t.search(t.ctx, a, t.walk(a, t.oneIn(2))))
		case 2:
			w := t.walk(a, true)
			w.blocked = pick(t, nil, shared)
			t.must(t.each(t.ctx, a, w, t.indices(20, a.Rows().Len())))
		case 3:
			w, direction := writeMode(t.IntN(writeModes)), semiring.Direction(t.IntN(3))
			t.step("VxM(w, shared, a%s, %s)", w.describe("shared"), directionNames[direction])
			options := append(w.options(shared.Operand), semiring.Force(direction))
			t.must(semiring.VxM(t.ctx, out.Operand, shared.Operand, a, options...))
			out.want = w.apply(out.want, shared.want, times(shared.want, a.Host(), or), or)
			t.verify(out)
			t.verify(shared)
		}
	}
}
