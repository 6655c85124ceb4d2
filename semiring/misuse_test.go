package semiring_test

import (
	"context"
	"fmt"
	"math"
	"testing"

	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/matrix"
	. "github.com/boolblas/boolblas/semiring" //nolint:revive // the tables below would be twice as wide
	"github.com/boolblas/boolblas/vector"
)

// expectAll names a failing case by its place in the list.
func expectAll(t *testing.T, want error, got ...error) {
	t.Helper()
	for k, err := range got {
		expectError(t, fmt.Sprint("case ", k), err, want)
	}
}

func TestAWrongVectorInAnyRole(t *testing.T) {
	ctx, b := t.Context(), cpu.New()
	a, gone := load(t, b, path(5, 5)), load(t, b, path(5, 5))
	w, closed, orphan := a.NewVector(1, 3), a.NewVector(), gone.NewVector()
	expectAll(t, nil, closed.Close(), gone.Close())
	for name, c := range map[string]struct {
		v    *Vector
		want error
	}{
		"nil":             {nil, ErrArgument},
		"zero":            {new(Vector), ErrArgument},
		"closed":          {closed, ErrClosed},
		"born failed":     {a.NewVector(5), ErrIndex},
		"too long":        {load(t, b, path(6, 6)).NewVector(), ErrSize},
		"another matrix":  {load(t, b, path(5, 5)).NewVector(), ErrForeign},
		"another backend": {load(t, new(spy), path(5, 5)).NewVector(), ErrForeign},
	} {
		t.Run(name, func(t *testing.T) {
			v := c.v
			expectAll(t, c.want,
				VxM(ctx, v, w, a), VxM(ctx, w, v, a), VxM(ctx, w, w, a, Mask(v)), MxV(ctx, w, a, v), MxV(ctx, w, a, w, Not(v)),
				Or(v, w, w), And(w, v, w), Xor(w, w, v), AndNot(w, w, w, Mask(v)),
				Fill(w, Not(v)), Extract(w, w, nil, Mask(v)), Assign(w, w, nil, Mask(v)), Diagonal(w, a, Mask(v)),
				ReduceRows(ctx, v, a), ReduceCols(ctx, w, a, Mask(v)))
			if v != nil {
				expectAll(t, c.want, errorOf(FixedPoint(ctx, a, Search{Blocked: v})), errorOf(FixedPoint(ctx, a, Search{Visited: v})),
					FixedPointEach(ctx, a, Searches{Blocked: v}))
			}
			expectIndices(t, w, 1, 3)
		})
	}
	for v, want := range map[*Vector]error{nil: ErrArgument, new(Vector): ErrArgument, closed: ErrClosed, orphan: ErrClosed} {
		expectAll(t, want, v.Err(), v.Set(0), v.Clear(), v.Write(must(vector.New(5))), errorOf(v.Count()), errorOf(v.Has(0)),
			errorOf(v.Indices()), errorOf(v.Read()), Fill(v), Extract(w, v, nil), Assign(w, v, nil), Diagonal(v, a),
			errorOf(DiagonalMatrix(ctx, v)))
		expectAll(t, nil, v.Close())
	}
}

func TestAWrongMatrixInAnyRole(t *testing.T) {
	ctx, b := t.Context(), cpu.New()
	a, closed := load(t, b, path(5, 5)), load(t, b, path(5, 5))
	w := a.NewVector()
	expectAll(t, nil, closed.Close())
	for m, want := range map[*Matrix]error{
		nil: ErrArgument, new(Matrix): ErrArgument, closed: ErrClosed,
		load(t, b, path(6, 4)): ErrSize, load(t, cpu.New(), path(5, 5)): ErrForeign,
	} {
		expectAll(t, want, VxM(ctx, w, w, m), MxV(ctx, w, m, w), ReduceRows(ctx, w, m),
			errorOf(MxM(ctx, a, m)), errorOf(MxM(ctx, m, a)), errorOf(MxM(ctx, a, a, Mask(m))), errorOf(MxM(ctx, a, a, Onto(m))),
			errorOf(MxMSum(ctx, a, a, Not(m))), errorOf(a.Or(ctx, m)), errorOf(m.Xor(ctx, a)), errorOf(a.Assign(ctx, m, nil, nil)),
			errorOf(a.Transpose(ctx, Mask(m))), errorOf(a.Lower(ctx, 0, Onto(m))), errorOf(a.Permute(ctx, nil, nil, Not(m))),
			errorOf(a.Extract(ctx, nil, nil, Mask(m))), errorOf(Kronecker(ctx, a, load(t, b, path(1, 1)), Onto(m))))
	}
	for m, want := range map[*Matrix]error{nil: ErrArgument, new(Matrix): ErrArgument, closed: ErrClosed} {
		expectAll(t, want, m.NewVector().Err(), m.NewBatch(2).Err(), errorOf(m.Rows().NewValues(1, 0).Read(0)), Diagonal(w, m),
			errorOf(FixedPoint(ctx, m, Search{})), FixedPointEach(ctx, m, Searches{}), errorOf(m.Upper(ctx, 0)), errorOf(m.Transpose(ctx)),
			errorOf(m.Extract(ctx, nil, nil)), errorOf(m.Permute(ctx, nil, nil)), errorOf(m.Assign(ctx, a, nil, nil)), errorOf(Kronecker(ctx, a, m)))
		expectAll(t, nil, m.Close())
	}
}

func TestWrongIndices(t *testing.T) {
	ctx, a := t.Context(), load(t, cpu.New(), path(5, 5))
	w, batch, one := a.NewVector(2), a.NewBatch(3), must(a.Extract(ctx, []uint32{0}, []uint32{1}))
	for _, i := range []uint32{5, math.MaxInt32, math.MaxUint32} {
		list := []uint32{i}
		expectAll(t, ErrIndex,
			w.Set(0, i), errorOf(w.Has(i)), batch.Set(0, i), errorOf(batch.Has(0, i)), a.NewVector(i).Err(), a.NewBatch(2, 0, i).Err(),
			errorOf(FixedPoint(ctx, a, Search{Sources: list})), errorOf(FixedPoint(ctx, a, Search{Target: &i})),
			FixedPointEach(ctx, a, Searches{Sources: list}), Extract(one.NewVector(), w, list), Assign(w, one.NewVector(), list),
			errorOf(a.Extract(ctx, list, nil)), errorOf(a.Extract(ctx, nil, list)),
			errorOf(a.Assign(ctx, one, list, []uint32{0})), errorOf(a.Assign(ctx, one, []uint32{0}, list)))
	}
	for _, lane := range []int{-1, 3} {
		expectAll(t, ErrIndex, batch.Set(lane, 0), errorOf(batch.Has(lane, 0)), errorOf(a.Rows().NewValues(3, 0).Read(lane)))
	}
	expectIndices(t, w, 2)
}

func TestWrongSizes(t *testing.T) {
	ctx, b := t.Context(), cpu.New()
	a, wide, huge := load(t, b, path(5, 5)), load(t, b, path(5, 7)), load(t, b, path(1, 1<<16))
	w, batch, order := a.NewVector(), a.NewBatch(3), must(matrix.NewOrder("", []uint32{1, 0}))
	expectAll(t, ErrSize,
		VxM(ctx, w, batch, a), VxM(ctx, w, w, a, Mask(batch)), Or(batch, batch, a.NewBatch(4)), Extract(batch, w, nil),
		VxM(ctx, wide.NewVector(), wide.NewVector(), wide), VxM(ctx, batch, batch, a, PlusAnd(a.Rows().NewValues(1, 0))),
		a.NewBatch(0).Err(), a.NewBatch(-1).Err(), a.NewBatch(1, 0, 1).Err(), errorOf(a.Rows().NewValues(0, 0).Read(0)),
		w.Write(must(vector.New(4))), batch.Write(must(vector.NewBatch(5, 4))),
		errorOf(FixedPoint(ctx, wide, Search{})), errorOf(FixedPoint(ctx, a, Search{Levels: make([]int32, 4)})),
		errorOf(FixedPoint(ctx, a, Search{Parents: []uint32{}})),
		FixedPointEach(ctx, a, Searches{Sources: []uint32{0}, BySource: Sums{Farness: make([]uint64, 5)}}),
		FixedPointEach(ctx, a, Searches{Sources: []uint32{0}, ByTarget: Sums{Reached: make([]uint32, 1)}}),
		Extract(w, w, []uint32{0}), Assign(w, w, []uint32{0}), Diagonal(wide.Cols().NewVector(), wide),
		errorOf(a.Permute(ctx, order, nil)), errorOf(a.Assign(ctx, a, []uint32{0}, nil)), errorOf(Kronecker(ctx, huge, huge)),
		errorOf(Load(ctx, b, path(5, 5), WithOrder(order))), errorOf(Load(ctx, b, path(4, 5), Over(a.Rows(), nil))))
}

func TestWrongArguments(t *testing.T) {
	ctx, b := t.Context(), cpu.New()
	a := load(t, b, path(2, 2))
	w, values := a.NewVector(), a.Rows().NewValues(1, 0)
	_, _, countsOnto := MxMCounts(ctx, a, a, Onto(a))
	_, _, parentsOverXor := MxMParents(ctx, a, a, XorAnd())
	expectAll(t, ErrArgument,
		VxM(ctx, nil, w, a), VxM(ctx, w, nil, a), VxM(ctx, w, w, a, Mask(nil)), VxM(ctx, w, w, a, Mask(w), Not(w)),
		VxM(ctx, w, w, a, XorAnd(), PlusAnd(values)), VxM(ctx, w, w, a, Force(Push), Force(Pull)), VxM(ctx, w, w, a, Force(9)),
		VxM(ctx, w, w, a, PlusAnd(nil)), VxM(ctx, w, w, a, AnyParent(new(Values))), VxM(ctx, w, w, a, Mask(a)), VxM(ctx, w, w, a, Onto(a)),
		Or(w, w, w, XorAnd()), Or(w, w, w, Transposed()), Fill(w, Force(Push)), Fill(nil), Assign(w, w, []uint32{1, 1}),
		w.Write(nil), a.NewBatch(2).Write(nil),
		errorOf(FixedPoint(ctx, a, Search{MaxDepth: new(-1)})), FixedPointEach(ctx, a, Searches{Direction: 9}),
		errorOf(MxM(ctx, a, a, Mask(w))), errorOf(MxM(ctx, a, a, Mask(nil))), errorOf(MxM(ctx, a, a, Accumulate())),
		errorOf(MxM(ctx, a, a, Transposed())), errorOf(MxM(ctx, a, a, PlusAnd(values))), errorOf(MxM(ctx, a, a, Force(9))),
		errorOf(MxM(ctx, a, a, Onto(a), Onto(a))), countsOnto, parentsOverXor, errorOf(MxMSum(ctx, a, a, Onto(a))),
		errorOf(a.Or(ctx, a, XorAnd())), errorOf(a.Select(ctx, nil)), errorOf(a.Assign(ctx, a, nil, nil, Onto(a))),
		errorOf(a.Assign(ctx, a, []uint32{0, 0}, nil)),
		errorOf(Load(ctx, nil, path(2, 2))), errorOf(Load(ctx, b, nil)), errorOf(Load(ctx, b, path(2, 2), WithMaxMemory(-1))),
		errorOf(Load(ctx, b, path(2, 2), ExpectSearches(-1))), errorOf(Load(ctx, b, path(2, 2), WithOrder(nil), Over(a.Rows(), a.Rows()))))

	twoSpaces := load(t, b, path(2, 2), Over(a.Rows(), nil))
	expectAll(t, ErrForeign, errorOf(Load(ctx, cpu.New(), path(2, 2), Over(a.Rows(), a.Rows()))), errorOf(FixedPoint(ctx, twoSpaces, Search{})),
		VxM(ctx, w, w, a, PlusAnd(twoSpaces.Cols().NewValues(1, 0))))
	expectAll(t, nil, values.Close())
	expectAll(t, ErrClosed, errorOf(values.Read(0)), VxM(ctx, w, w, a, PlusAnd(values)))
}

func TestWorkBeyondTheBudget(t *testing.T) {
	const n = 2000
	ctx, edges := t.Context(), matrix.Builder{Undirected: true}
	for v := range uint32(n) {
		edges.Add(0, v)
	}
	star := load(t, cpu.New(), must(edges.Build(ctx, n, n)), WithMaxMemory(1<<20))
	derived := must(star.Upper(ctx, -n))
	expectAll(t, ErrMemory, errorOf(MxM(ctx, star, star)), errorOf(MxM(ctx, derived, star, XorAnd())), errorOf(Kronecker(ctx, star, star)),
		star.NewBatch(1<<20).Err(), errorOf(star.Rows().NewValues(1<<20, 0).Read(0)))
	if c := must(MxM(ctx, star, star, Mask(star))); c.Count() != star.Count() {
		t.Errorf("under a mask, the product is a %v", c.Host())
	}
	if sum := must(MxMSum(ctx, star, star)); sum != n*n+n-1 {
		t.Errorf("the product that is not built has %d terms", sum)
	}
}

func TestAnEndedContext(t *testing.T) {
	a := load(t, cpu.New(), path(5, 5))
	w := a.NewVector(1)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	expectAll(t, context.Canceled, errorOf(Load(ctx, cpu.New(), a.Host())), VxM(ctx, w, w, a), ReduceRows(ctx, w, a),
		errorOf(FixedPoint(ctx, a, Search{})), FixedPointEach(ctx, a, Searches{}),
		errorOf(MxM(ctx, a, a)), errorOf(a.Transpose(ctx)), errorOf(DiagonalMatrix(ctx, w)))
	expectIndices(t, w, 1)
}

func TestAnyLetsALoopFindTheError(t *testing.T) {
	a := load(t, cpu.New(), path(5, 5))
	frontier, turns := a.NewVector(99), 0
	for ; frontier.Any() && turns < 3; turns++ {
		expectAll(t, ErrIndex, VxM(t.Context(), frontier, frontier, a))
	}
	if turns != 1 {
		t.Errorf("the loop ran %d times", turns)
	}
}
