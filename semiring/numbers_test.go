package semiring_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/backendtest"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/backend/reference"
	"github.com/boolblas/boolblas/matrix"
	. "github.com/boolblas/boolblas/semiring" //nolint:revive // the tables below would be twice as wide
)

// released hides each optional interface of the reference backend but its
// vectors', of which there are none. Its values can only be read whole.
type released struct{ backend.Backend }

func (b released) NewValues(s backend.Space, width int, fill uint32) (backend.Values, error) {
	return spyValues{must(b.Backend.NewValues(s, width, fill)), new(spy)}, nil
}

func (b released) Load(ctx context.Context, m *matrix.Matrix, layout backend.Layout) (backend.Matrix, error) {
	return releasedMatrix{must(b.Backend.Load(ctx, m, layout))}, nil
}

type releasedMatrix struct{ backend.Matrix }

func (m releasedMatrix) Multiply(ctx context.Context, p backend.Product) (backend.Kernel, error) {
	if p.Values != nil {
		p.Values = p.Values.(spyValues).Values
	}
	return m.Matrix.Multiply(ctx, p)
}

// The spy embeds a Calculator and wraps its vectors, as a user's backend may.
func TestNumbersOnBackendsThatKnowNone(t *testing.T) {
	for _, b := range []backend.Backend{released{reference.New()}, new(spy)} {
		if err := backendtest.Check(t.Context(), b, backendtest.Options{Only: []string{"extras", "numbers", "lanes"}, Effort: 0.2}); err != nil {
			t.Error(err)
		}
	}
}

func onBackends(t *testing.T, m *matrix.Matrix, do func(t *testing.T, a *Matrix)) {
	for name, b := range map[string]backend.Backend{"cpu": cpu.New(), "reference": reference.New(), "host": released{reference.New()}} {
		t.Run(name, func(t *testing.T) { do(t, load(t, b, m)) })
	}
}

func written[T Number](a *Matrix, values ...T) *Numbers[T] {
	x := NewNumbers(a.Rows(), 1, T(0))
	if err := x.Write(0, values); err != nil {
		panic(err)
	}
	return x
}

func expectNumbers[T Number](t *testing.T, x *Numbers[T], want ...T) {
	t.Helper()
	if got, err := x.Read(0); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}

// The conformance suite takes these rules from package backend, so they need written answers.
func TestTheCornersOfArithmetic(t *testing.T) {
	onBackends(t, path(4, 4), func(t *testing.T, a *Matrix) {
		x, y := written[int32](a, 7, -7, math.MinInt32, math.MaxInt32), written[int32](a, 0, 2, -1, 1)
		w, wide := NewNumbers(a.Rows(), 1, int32(0)), NewNumbers(a.Rows(), 1, uint64(0))
		for operator, want := range map[Arithmetic][]int32{
			Plus: {7, -5, math.MaxInt32, math.MinInt32}, Minus: {7, -9, math.MinInt32 + 1, math.MaxInt32 - 1},
			Times: {0, -14, math.MinInt32, math.MaxInt32}, DividedBy: {0, -3, math.MinInt32, math.MaxInt32},
			Min: {0, -7, math.MinInt32, 1}, Max: {7, 2, -1, math.MaxInt32},
		} {
			expectAll(t, nil, Compute(w, x, operator, y))
			expectNumbers(t, w, want...)
		}
		floats := written(a, -2.9, math.NaN(), 1e30, math.Inf(-1))
		expectAll(t, nil, Put(w, floats), Put(wide, floats))
		expectNumbers(t, w, -2, 0, math.MaxInt32, math.MinInt32)
		expectNumbers(t, wide, 0, 0, math.MaxUint64, 0)
		expectAll(t, nil, Put(wide, y))
		expectNumbers(t, wide, 0, 2, math.MaxUint64, 1)

		bits := a.NewVector()
		for relation, want := range map[Relation][]uint32{
			Equal: {0}, NotEqual: {1, 2, 3}, Less: {3}, AtMost: {0, 3}, Greater: {2}, AtLeast: {0, 2},
		} {
			expectAll(t, nil, Compare(bits, floats, relation, Const(-2.9)))
			expectIndices(t, bits, want...)
		}

		none := Mask(a.NewVector())
		for want, got := range map[string]Scalar{
			"2147483647": must(Reduce(Min, x, none)), "-Inf": must(Reduce(Max, floats, none)), "0": must(Reduce(Plus, x, none)),
			"-1": must(Reduce(Plus, x)), "18446744073709551615": must(Reduce(Max, wide)),
		} {
			if got.String() != want {
				t.Errorf("a reduction gave %v, want %s", got, want)
			}
		}
	})
}

func TestPathCountsOfADiamond(t *testing.T) {
	diamond := must(matrix.FromEdges(5, 5, []matrix.Edge{{From: 0, To: 1}, {From: 0, To: 2}, {From: 1, To: 3}, {From: 2, To: 3}, {From: 3, To: 0}}))
	onBackends(t, diamond, func(t *testing.T, a *Matrix) {
		frontier, visited, paths := a.NewVector(0), a.NewVector(), written[uint64](a, 3, 9, 9, 9, 9)
		loop := NewLoop(t.Context())
		for loop.Any(frontier) {
			loop.Or(visited, visited, frontier)
			loop.VxM(frontier, frontier, a, Not(visited).Replace(), PlusFirst(paths, paths))
		}
		expectAll(t, nil, loop.Err())
		expectNumbers(t, paths, 3, 3, 3, 6, 9)
		if got := must(paths.At(0, 3)); got != 6 {
			t.Errorf("At gives %d", got)
		}
	})
}

func TestAScalarMustFitExactly(t *testing.T) {
	a := load(t, cpu.New(), path(1, 1))
	i32, u32 := NewNumbers(a.Rows(), 1, int32(0)), NewNumbers(a.Rows(), 1, uint32(0))
	i64, u64 := NewNumbers(a.Rows(), 1, int64(0)), NewNumbers(a.Rows(), 1, uint64(0))
	expectAll(t, ErrArgument,
		Put(i32, Const(int64(1<<31))), Put(i32, Const(int64(-1<<31-1))), Put(u32, Const(-1)), Put(u32, Const(int64(1<<32))), Put(u64, Const(-1)),
		Put(i64, Const(uint64(1<<63))), Put(i64, Const(0x1p63)), Put(u64, Const(0x1p64)), Put(i32, Const(2.5)), Put(i32, Const(math.NaN())))
	expectAll(t, nil, Put(i32, Const(-1<<31)), Put(u32, Const(NoVertex)), Put(i64, Const(-0x1p63)), Put(u64, Const(uint64(math.MaxUint64))))
	expectNumbers(t, i32, math.MinInt32)
	expectNumbers(t, u32, math.MaxUint32)
	expectNumbers(t, i64, math.MinInt64)
	expectNumbers(t, u64, math.MaxUint64)
}

func TestWrongNumbersInAnyRole(t *testing.T) {
	ctx, b := t.Context(), cpu.New()
	a := load(t, b, path(3, 3))
	w, bits, closed := written(a, 1.0, 2, 3), a.NewVector(1), NewNumbers(a.Rows(), 1, 0.0)
	expectAll(t, nil, closed.Close(), closed.Close())
	for x, want := range map[*Numbers[float64]]error{
		nil: ErrArgument, new(Numbers[float64]): ErrArgument, closed: ErrClosed, NewNumbers(nil, 1, 0.0): ErrArgument,
		NewNumbers(a.Rows(), 0, 0.0): ErrSize, NewNumbers(a.Rows(), 2, 0.0): ErrSize, NewNumbers(load(t, b, path(4, 4)).Rows(), 1, 0.0): ErrSize,
		NewNumbers(load(t, b, path(3, 3)).Rows(), 1, 0.0): ErrForeign,
	} {
		expectAll(t, want, Put(w, x), Compute(w, w, Plus, x), Compute(w, x, Plus, w), Compare(bits, x, Less, w), Compare(bits, Const(0), Less, x),
			ReduceLanes(x, Plus, w), VxM(ctx, bits, bits, a, PlusFirst(w, x)), VxM(ctx, bits, bits, a, MinFirst(x, w)))
	}
	ints := NewNumbers(a.Rows(), 1, int32(0))
	expectAll(t, ErrArgument,
		Put(nil, w), Put(w, nil), Compute(w, w, Plus, ints), Compute(w, w, DividedBy+1, w), Compare(bits, w, Less, ints),
		Compare(bits, w, AtLeast+1, w), Compare(bits, Const(1), Less, Const(2)), Compare(bits, w, Less, w, Transposed()),
		Put(w, w, Mask(bits).Replace()), Put(w, w, Accumulate()), Put(w, w, Mask(a)), errorOf(Reduce(Times, w)), errorOf(Reduce(Plus, nil)),
		ReduceLanes(ints, Plus, w), VxM(ctx, bits, bits, a, PlusFirst(w, ints)), VxM(ctx, bits, bits, a, PlusFirst(w, w), XorAnd()),
		Or(bits, bits, bits, PlusFirst(w, w)), errorOf(MxM(ctx, a, a, PlusFirst(w, w))), errorOf(w.Gather(nil, nil)), a.NewBatch(2).AppendEntries(nil))
	expectAll(t, ErrSize,
		w.Write(0, []float64{1}), w.ReadInto(0, nil), w.ReduceEach(nil, Plus), Put(w, w, Mask(a.NewBatch(2))),
		a.NewBatch(2).CountLanes(make([]int, 3)), a.NewBatch(2).SetEntries(Entries{Indices: []uint32{0}}))
	expectAll(t, ErrIndex,
		errorOf(w.At(1, 0)), errorOf(w.At(0, 3)), w.Write(-1, []float64{0, 0, 0}), bits.Unset(1, 3),
		w.Scatter(Element[float64]{Index: 0}, Element[float64]{Index: 3}), w.Scatter(Element[float64]{Lane: 1}),
		a.NewBatch(2).SetEntries(Entries{Indices: []uint32{0}, Lanes: []uint64{4}}), a.NewBatch(2).SetEntries(Entries{Indices: []uint32{3}, Lanes: []uint64{1}}))
	expectNumbers(t, w, 1, 2, 3)
	expectIndices(t, bits, 1)
}

// A closed vector's memory goes to the next, which must not show through it.
func TestAClosedOperandStaysClosed(t *testing.T) {
	a := load(t, cpu.New(), path(3, 3))
	old, numbers := a.NewVector(0), NewNumbers(a.Rows(), 1, 5.0)
	kept := Mask(old)
	expectAll(t, nil, old.Close(), numbers.Close())
	v, x := a.NewVector(2), NewNumbers(a.Rows(), 1, 7.0)
	expectAll(t, nil, old.Close(), numbers.Close())
	expectAll(t, ErrClosed, old.Set(1), Or(v, v, v, kept), Put(numbers, Const(1)))
	expectIndices(t, a.NewVector(1), 1)
	expectIndices(t, v, 2)
	expectNumbers(t, x, 7, 7, 7)
	expectAll(t, nil, v.Close(), a.Close())
	expectAll(t, ErrClosed, a.NewVector().Err(), x.Err())
}

func TestALoopStopsAtItsFirstError(t *testing.T) {
	a := load(t, cpu.New(), path(9, 9))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	loop, frontier, untouched, steps := NewLoop(ctx), a.NewVector(0), a.NewVector(), 0
	for ; loop.Any(frontier); steps++ {
		if steps == 2 {
			cancel()
		}
		loop.VxM(frontier, frontier, a)
	}
	loop.Fill(untouched)
	loop.Set(untouched, 99)
	loop.Check(ErrSize)
	expectError(t, "the loop", loop.Err(), context.Canceled)
	expectIndices(t, untouched)
	if steps != 3 || loop.Has(frontier, 2) || loop.First(frontier, 0) != NoVertex {
		t.Errorf("after %d steps, the loop still reports a vertex", steps)
	}
}

func TestLongListsOfIndicesRise(t *testing.T) {
	for _, n := range []int{200, 5000, 70_000} {
		toOld := make([]uint32, n)
		for k := range toOld {
			toOld[k] = uint32(k * 7919 % n)
		}
		a := load(t, cpu.New(), path(n, n), WithOrder(must(matrix.NewOrder("", toOld))))
		expectIndices(t, a.NewVector(toOld[:n/2]...), slices.Sorted(slices.Values(toOld[:n/2]))...)
	}
}
