package semiring_test

import (
	"math"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/boolblas/boolblas/backend/backendtest"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
	"github.com/boolblas/boolblas/vector"
)

// What each operation computes is checked by package backendtest.

func TestDeclinedCallsFallBack(t *testing.T) {
	b := new(spy)
	o := backendtest.Options{Seed: 2, Effort: 0.1, Only: []string{"known", "search", "each", "matrix", "subvector", "cancel"}}
	if err := backendtest.Check(t.Context(), b, o); err != nil || b.declined.Load() == 0 {
		t.Errorf("%v, with %d calls declined", err, b.declined.Load())
	}
	awaitOpen(t, b, 0)
}

func TestTheFallbackBatchesWithinTheBudget(t *testing.T) {
	const n = 50
	var last []int32
	s := semiring.Searches{Sources: []uint32{0, 1, 2, 3, 4}, Levels: func(_ int, levels []int32) error {
		last = append(last, levels[n-1])
		return nil
	}}
	expectError(t, "no room", semiring.FixedPointEach(t.Context(), load(t, new(spy), path(n, n), semiring.WithMaxMemory(4*n-1)), s), semiring.ErrMemory)
	expectError(t, "room for two", semiring.FixedPointEach(t.Context(), load(t, new(spy), path(n, n), semiring.WithMaxMemory(8*n)), s), nil)
	if want := []int32{49, 48, 47, 46, 45}; !slices.Equal(last, want) {
		t.Errorf("got %v, want %v", last, want)
	}
}

func TestAStepAllocatesNothing(t *testing.T) {
	ctx, a := t.Context(), load(t, cpu.New(), path(1000, 1000))
	frontier, visited := a.NewVector(0), a.NewVector(0)
	allocations := testing.AllocsPerRun(500, func() {
		if !frontier.Any() || semiring.VxM(ctx, frontier, frontier, a, semiring.Not(visited).Replace(), semiring.Force(semiring.Push)) != nil ||
			semiring.Or(visited, visited, frontier) != nil {
			t.Fatal("the step failed")
		}
	})
	if expectIndices(t, frontier, 501); allocations != 0 || frontier.Kernel() == "" {
		t.Errorf("%v allocations, in kernel %q", allocations, frontier.Kernel())
	}
}

func TestPlainValuesGoInAndOut(t *testing.T) {
	a := load(t, cpu.New(), path(70, 70))
	v, plain := a.NewVector(5), must(vector.New(70, 0, 64, 69))
	if err := v.Write(plain); err != nil || !must(v.Read()).Equal(plain) || must(v.Has(5)) {
		t.Errorf("wrote %v, and read %v: %v", plain, must(v.Read()), err)
	}
	batch, lanes := a.NewBatch(65, 1, 2), must(vector.NewBatch(70, 65))
	expectAll(t, nil, lanes.Set(64, 69, true))
	lanes.BitSet().Set(127) // beyond the width
	if err := batch.Write(lanes); err != nil || must(batch.Count()) != 1 || !must(batch.Has(64, 69)) || !must(batch.Read()).Equal(lanes) {
		t.Errorf("the batch has %d bits: %v", must(batch.Count()), err)
	}
}

func TestTheSpacesOfAResult(t *testing.T) {
	ctx, b := t.Context(), cpu.New()
	a, apart, wide := load(t, b, path(3, 3)), load(t, b, path(3, 3)), load(t, b, path(3, 4))
	order, square := must(matrix.NewOrder("", []uint32{2, 0, 1})), a.Rows()
	for k, c := range []struct {
		result     *semiring.Matrix
		rows, cols *semiring.Space // nil for a new one
	}{
		{must(semiring.MxM(ctx, a, apart)), square, square},
		{must(semiring.MxM(ctx, a, wide)), square, wide.Cols()},
		{must(semiring.MxM(ctx, a, a, semiring.Onto(apart))), apart.Rows(), apart.Rows()},
		{must(a.Or(ctx, apart)), square, square},
		{must(wide.Transpose(ctx)), wide.Cols(), wide.Rows()},
		{must(a.Extract(ctx, nil, []uint32{0})), square, nil},
		{must(a.Permute(ctx, order, nil)), nil, square},
		{must(a.Permute(ctx, order, order)), nil, nil},
		{must(semiring.Kronecker(ctx, a, a)), nil, nil},
		{must(semiring.DiagonalMatrix(ctx, a.NewVector(1))), square, square},
	} {
		suits := func(got, want *semiring.Space) bool { return got == want || want == nil && got != square }
		rows, cols := c.result.Rows(), c.result.Cols()
		if !suits(rows, c.rows) || !suits(cols, c.cols) || c.rows == c.cols && rows != cols {
			t.Errorf("case %d is over the wrong spaces", k)
		}
		expectAll(t, nil, c.result.Close())
	}
}

func TestFarDiagonals(t *testing.T) {
	ctx, a := t.Context(), load(t, cpu.New(), path(4, 4))
	got := []int64{
		must(a.Lower(ctx, math.MaxInt)).Count(), must(a.Lower(ctx, math.MinInt)).Count(),
		must(a.Upper(ctx, math.MaxInt)).Count(), must(a.Upper(ctx, math.MinInt)).Count(),
	}
	if want := []int64{3, 0, 0, 3}; !slices.Equal(got, want) {
		t.Errorf("got %v entries, want %v", got, want)
	}
}

func TestMatrixOperationsKeepToTheBackendsThreads(t *testing.T) {
	var running, overlaps atomic.Int64
	must(load(t, &spy{threads: 1}, path(5000, 5000)).Select(t.Context(), func(_, _ uint32) bool {
		overlaps.Add(running.Add(1) - 1)
		runtime.Gosched()
		return running.Add(-1) == 0
	}))
	if overlaps.Load() != 0 {
		t.Error("a backend of one thread got several")
	}
}
