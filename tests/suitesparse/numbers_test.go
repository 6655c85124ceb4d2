package suitesparse

import (
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

// numbersPair is numbers, and a GraphBLAS object with an entry in each place.
// They are small and not zero, so each type holds them and any can divide.
type numbersPair struct {
	ours   semiring.Array
	read   func(lane int) []int64
	theirs *Object
}

func drawNumbers[T semiring.Number](t *trial, s *semiring.Space, width int) numbersPair {
	ours, theirs := semiring.NewNumbers(s, max(width, 1), T(0)), t.object(Int64, s.Len(), width)
	for lane := range uint32(theirs.cols) {
		for i := range uint32(s.Len()) {
			value := (1 + t.Int64N(9)) * (1 - 2*t.Int64N(2))
			theirs.Set(i, lane, value)
			t.must(ours.Scatter(semiring.Element[T]{Index: i, Lane: lane, Value: T(value)}))
		}
	}
	read := func(lane int) (values []int64) {
		for _, value := range must(ours.Read(lane)) {
			values = append(values, int64(value))
		}
		return values
	}
	return numbersPair{ours, read, theirs}
}

// numberTypes ends with the one whose quotients are not integers.
var numberTypes = []func(*trial, *semiring.Space, int) numbersPair{drawNumbers[int32], drawNumbers[int64], drawNumbers[float64]}

// arithmetics starts with the three that are sums.
var arithmetics = []struct {
	ours    semiring.Arithmetic
	theirs  Operator
	monoid  Monoid
	product func(semiring.Array, semiring.Term) semiring.Option
	second  Semiring
}{
	{semiring.Plus, Plus, PlusMonoid, semiring.PlusFirst, PlusSecond},
	{semiring.Min, Min, MinMonoid, semiring.MinFirst, MinSecond},
	{semiring.Max, Max, MaxMonoid, semiring.MaxFirst, MaxSecond},
	{ours: semiring.Minus, theirs: Minus}, {ours: semiring.Times, theirs: Times}, {ours: semiring.DividedBy, theirs: Divide},
}

func (t *trial) agreeOnNumbers(x numbersPair) {
	ours := map[matrix.Edge]int64{}
	for lane := range x.theirs.cols {
		for i, value := range x.read(lane) {
			if value != 0 {
				ours[matrix.Edge{From: uint32(i), To: uint32(lane)}] = value
			}
		}
	}
	t.agree(ours, x.theirs)
}

// region draws a mask for an operation on numbers alone.
func (t *trial) region(s *semiring.Space, width int) (semiring.Option, Call) {
	mask := t.operand(s, width)
	switch t.IntN(3) {
	case 0:
		return semiring.Mask(mask.ours), Call{Mask: mask.theirs}
	case 1:
		return semiring.Not(mask.ours), Call{Mask: mask.theirs, Complement: true}
	}
	return semiring.Option{}, Call{}
}

// sparse returns the entries of x that the mask of c allows.
func (t *trial) sparse(x numbersPair, width int, c Call) *Object {
	c.Out = t.object(Int64, x.theirs.rows, width)
	c.Assign(x.theirs, nil, nil)
	return c.Out
}

func numberProduct(t *trial) {
	a, from, to, backwards := t.edges()
	width, draw, sum := t.width(), numberTypes[t.IntN(len(numberTypes))], arithmetics[t.IntN(3)]
	w, options, bits := t.writeOperand(to, width, Or)
	u, x, y := t.operand(from, width), draw(t, from, width), draw(t, to, width)
	if from == to && t.IntN(2) == 0 {
		x = y
	}
	// A stored false would count as an edge. An accumulator keeps the numbers that get no term.
	edges := t.keep(NewMatrix(Bool, a.theirs.rows, a.theirs.cols))
	Call{Out: edges, Mask: a.theirs}.Assign(nil, nil, nil)
	numbers := Call{Out: y.theirs, Mask: bits.Mask, Complement: bits.Complement, Accumulate: Second, TransposeFirst: !backwards}
	if bits.Accumulate != nil {
		numbers.Accumulate = sum.theirs
	}
	numbers.Multiply(sum.second, edges, t.sparse(x, width, Call{Mask: u.theirs}))
	t.multiply(w.ours, u, a, backwards, append(options, sum.product(y.ours, x.ours)), bits, OrAnd)
	t.agreeOnOperand(w)
	t.agreeOnNumbers(y)
}

// combine computes x op y into the output of c. Release 10.5 must go through a new
// object: it leaves an output's entries equal if they are all present and equal.
// Release 7 must not, as it crashes on some of those assignments.
func (t *trial) combine(c Call, of Type, width int, op Operator, x, y numbersPair) {
	if Release() < 10 {
		c.Combine(op, x.theirs, y.theirs)
		return
	}
	result := Call{Out: t.object(of, x.theirs.rows, width)}
	result.Combine(op, x.theirs, y.theirs)
	c.Assign(result.Out, nil, nil)
}

func computation(t *trial) {
	s, width, op := t.space(t.size()), t.width(), arithmetics[t.IntN(len(arithmetics))]
	draw := numberTypes[t.IntN(len(numberTypes))]
	if op.ours == semiring.DividedBy {
		draw = numberTypes[t.IntN(len(numberTypes)-1)]
	}
	w, x, y := draw(t, s, width), draw(t, s, width), draw(t, s, width)
	mask, c := t.region(s, width)
	c.Out = w.theirs
	if t.IntN(4) == 0 {
		x = numberTypes[t.IntN(len(numberTypes))](t, s, width)
		t.must(semiring.Put(w.ours, x.ours, mask))
		c.Assign(x.theirs, nil, nil)
	} else {
		t.must(semiring.Compute(w.ours, x.ours, op.ours, y.ours, mask))
		t.combine(c, Int64, width, op.theirs, x, y)
	}
	t.agreeOnNumbers(w)
}

func comparison(t *trial) {
	s, width, draw := t.space(t.size()), t.width(), numberTypes[t.IntN(len(numberTypes))]
	x, y, k := draw(t, s, width), draw(t, s, width), t.IntN(len(Relations))
	w, options, c := t.writeOperand(s, width, Or)
	relation := []semiring.Relation{semiring.Equal, semiring.NotEqual, semiring.Less, semiring.AtMost, semiring.Greater, semiring.AtLeast}[k]
	t.must(semiring.Compare(w.ours, x.ours, relation, y.ours, options...))
	t.combine(c, Bool, width, Relations[k], x, y)
	t.agreeOnOperand(w)
}

func numberReduction(t *trial) {
	s, width := t.space(t.size()), max(t.width(), 1)
	draw, sum := numberTypes[t.IntN(len(numberTypes))], arithmetics[t.IntN(3)]
	w, x := draw(t, s, 0), draw(t, s, width)
	mask, c := t.region(s, width)
	terms := t.sparse(x, width, c)
	t.must(semiring.ReduceLanes(w.ours, sum.ours, x.ours, mask))
	Call{Out: w.theirs, Accumulate: sum.theirs}.Reduce(sum.monoid, terms)
	t.agreeOnNumbers(w)
	if got, want := must(semiring.Reduce(semiring.Plus, x.ours, mask)).Int64(), terms.Sum(); got != want {
		t.Fatalf("%s: the sum is %d, want %d", t.name, got, want)
	}
}
