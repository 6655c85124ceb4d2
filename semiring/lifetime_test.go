package semiring_test

import (
	"errors"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/boolblas/boolblas/semiring"
)

func expectOpen(t *testing.T, b *spy, want int64) {
	t.Helper()
	if got := b.open.Load(); got != want {
		t.Errorf("%d things are open on the backend, want %d", got, want)
	}
}

func TestTheLastMatrixFreesItsSpace(t *testing.T) {
	b := new(spy)
	first := load(t, b, path(4, 4))
	second := load(t, b, path(4, 4).Transpose(), semiring.Over(first.Rows(), first.Cols()))
	v, batch, values := first.NewVector(2), first.NewBatch(2), first.Rows().NewValues(1, 0)
	expectAll(t, nil, first.Close(), first.Close(), semiring.VxM(t.Context(), v, v, second), batch.Close(), batch.Close())
	expectIndices(t, v, 1)
	expectOpen(t, b, 3)
	expectAll(t, nil, second.Close(), v.Close(), values.Close())
	expectOpen(t, b, 0)
	expectError(t, "Over a space that has ended", errorOf(semiring.Load(t.Context(), b, path(4, 4), semiring.Over(first.Rows(), nil))), semiring.ErrClosed)
	if !first.Host().Equal(path(4, 4)) {
		t.Error("Host did not outlive Close")
	}
}

func TestCloseLetsARunningOperationFinish(t *testing.T) {
	b := new(spy)
	a := load(t, b, path(4, 4))
	v := a.NewVector(0)
	b.onMultiply = func() {
		expectAll(t, nil, a.Close())
		expectOpen(t, b, 2)
	}
	expectAll(t, nil, semiring.VxM(t.Context(), v, v, a))
	expectOpen(t, b, 0)
}

func TestCloseRacesWithOperations(t *testing.T) {
	for range 20 {
		b := new(spy)
		a := load(t, b, path(9, 9))
		var users sync.WaitGroup
		for range 3 {
			users.Go(func() {
				v := a.NewVector(0)
				square, err := semiring.MxM(t.Context(), a, a)
				if err == nil {
					err = errors.Join(semiring.VxM(t.Context(), v, v, square), square.Close())
				}
				if err != nil {
					expectError(t, "an operation", err, semiring.ErrClosed)
				}
			})
		}
		runtime.Gosched()
		expectAll(t, nil, a.Close())
		users.Wait()
		awaitOpen(t, b, 0)
	}
}

// awaitOpen gives the collector's cleanups time to run.
func awaitOpen(t *testing.T, b *spy, want int64) {
	t.Helper()
	for try := 0; try < 1000 && b.open.Load() != want; try++ {
		runtime.GC()
		time.Sleep(10 * time.Millisecond)
	}
	expectOpen(t, b, want)
}

func TestForgottenVectorsAreFreed(t *testing.T) {
	b := new(spy)
	a := load(t, b, path(4, 4))
	for range 10 {
		a.NewVector(1)
		a.NewBatch(2)
		a.Rows().NewValues(1, 0)
	}
	awaitOpen(t, b, 1)
}

// A backend may be closed as soon as its matrices are.
func TestCloseLeavesNothingToTheCollector(t *testing.T) {
	b := new(spy)
	a := load(t, b, path(4, 4))
	kept := a.NewVector()
	var begun atomic.Bool
	b.onFree = func() {
		if !begun.Swap(true) {
			time.Sleep(50 * time.Millisecond)
		}
	}
	a.NewVector()
	for !begun.Load() {
		runtime.GC()
	}
	expectAll(t, nil, a.Close())
	expectOpen(t, b, 0)
	runtime.KeepAlive(kept)
}

func TestAResultReachesTheBackendOnceAndLate(t *testing.T) {
	b := new(spy)
	a := load(t, b, path(6, 6))
	v := a.NewVector(0)
	square := must(semiring.MxM(t.Context(), a, a))
	if expectAll(t, nil, a.Close()); b.loads.Load() != 1 {
		t.Errorf("%d loads before a vector met the result", b.loads.Load())
	}
	b.failAt.Store(1)
	expectError(t, "a load that fails", semiring.VxM(t.Context(), v, v, square), errDevice)
	expectAll(t, nil, semiring.VxM(t.Context(), v, v, square), semiring.VxM(t.Context(), v, v, square))
	if expectIndices(t, v, 4); b.loads.Load() != 3 {
		t.Errorf("%d loads, want the first, the failed one and one more", b.loads.Load())
	}
	expectAll(t, nil, square.Close())
	expectOpen(t, b, 0)
}

func TestAFailedAllocationLeaksNothing(t *testing.T) {
	ctx, sources := t.Context(), []uint32{0, 1}
	for name, operation := range map[string]func(*semiring.Matrix, *semiring.Vector) error{
		"FixedPoint": func(a *semiring.Matrix, _ *semiring.Vector) error {
			return errorOf(semiring.FixedPoint(ctx, a, semiring.Search{Sources: sources, Parents: make([]uint32, 4)}))
		},
		"FixedPointEach": func(a *semiring.Matrix, _ *semiring.Vector) error {
			return semiring.FixedPointEach(ctx, a, semiring.Searches{Sources: sources})
		},
		"ReduceRows": func(a *semiring.Matrix, w *semiring.Vector) error { return semiring.ReduceRows(ctx, w, a) },
		"Fill":       func(_ *semiring.Matrix, w *semiring.Vector) error { return semiring.Fill(w) },
	} {
		b := new(spy)
		a := load(t, b, path(4, 4))
		w := a.NewVector()
		for at := int64(1); ; at++ {
			b.failAt.Store(at)
			err := operation(a, w)
			if expectOpen(t, b, 2); b.failAt.Load() > 0 { // it made fewer allocations
				expectError(t, name, err, nil)
				break
			}
			expectError(t, name, err, errDevice)
		}
		runtime.KeepAlive(w)
	}
}
