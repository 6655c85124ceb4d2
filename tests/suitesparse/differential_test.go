package suitesparse

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/backend/reference"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

var (
	cases = flag.Int("cases", 30_000, "the number of random cases")
	seed  = flag.Uint64("seed", 1, "the seed of the random cases")
)

var operations = []struct {
	name string
	run  func(*trial)
}{
	{"VxM and MxV", vectorProduct}, {"counts", vectorCounts}, {"element-wise", vectorElementwise},
	{"Extract", vectorExtract}, {"Assign and Fill", vectorAssign}, {"reduce", reduce}, {"diagonal", diagonal},
	{"MxM", matrixProduct}, {"MxMCounts and MxMSum", matrixCounts}, {"Kronecker", kronecker},
	{"Matrix element-wise", matrixElementwise}, {"Transpose", transpose}, {"Lower, Upper and Select", selection},
	{"Matrix.Extract", matrixExtract}, {"Matrix.Assign", matrixAssign}, {"Permute", permute},
	{"products of numbers", numberProduct}, {"Put and Compute", computation}, {"Compare", comparison}, {"Reduce", numberReduction},
}

func TestAgreesWithGraphBLAS(t *testing.T) {
	backends := []backend.Backend{cpu.New(), cpu.New(), reference.New()}
	for k := range *cases {
		op := operations[k%len(operations)]
		c := &trial{T: t, Rand: rand.New(rand.NewPCG(*seed, uint64(k))), name: fmt.Sprintf("case %d, %s", k, op.name)}
		c.backend = backends[c.IntN(len(backends))]
		c.run(op.run)
	}
	t.Logf("%d cases agree with release %d", *cases, Release())
}

// multiply runs a product of a vector or batch in both libraries.
func (t *trial) multiply(w semiring.Operand, u operandPair, a matrixPair, backwards bool, options []semiring.Option, c Call, s Semiring) {
	asMxV := t.IntN(2) == 0
	if options = append(options, t.force()); asMxV != backwards {
		options = append(options, semiring.Transposed())
	}
	if asMxV {
		t.must(semiring.MxV(t.Context(), w, a.ours, u.ours, options...))
	} else {
		t.must(semiring.VxM(t.Context(), w, u.ours, a.ours, options...))
	}
	if asMxV || u.theirs.vector == nil {
		c.TransposeFirst = !backwards
		c.Multiply(s, a.theirs, u.theirs)
	} else {
		c.TransposeSecond = backwards
		c.Multiply(s, u.theirs, a.theirs)
	}
}

func (t *trial) edges() (a matrixPair, from, to *semiring.Space, backwards bool) {
	a = t.matrix(t.size(), t.size())
	from, to = a.ours.Rows(), a.ours.Cols()
	if backwards = t.IntN(2) == 0; backwards {
		from, to = to, from
	}
	return a, from, to, backwards
}

func vectorProduct(t *trial) {
	a, from, to, backwards := t.edges()
	width, ours, theirs, sum := t.width(), semiring.Option{}, OrAnd, Or
	switch t.IntN(4) {
	case 0:
		ours, theirs, sum = semiring.XorAnd(), XorAnd, Xor
	case 1: // the bits alone: GraphBLAS may choose another parent
		ours = semiring.AnyParent(to.NewValues(max(width, 1), 0))
	}
	w, options, c := t.writeOperand(to, width, sum)
	u := t.operand(from, width)
	if from == to && t.IntN(2) == 0 {
		u = w
	}
	t.multiply(w.ours, u, a, backwards, append(options, ours), c, theirs)
	t.agreeOnOperand(w)
}

// counts makes integers that start equal in both libraries.
func (t *trial) counts(s *semiring.Space, width int) (*semiring.Values, *Object) {
	start, theirs := t.IntN(2), t.object(Int64, s.Len(), width)
	if start == 1 {
		Call{Out: theirs}.Assign(nil, nil, nil)
	}
	return s.NewValues(max(width, 1), uint32(start)), theirs
}

func vectorCounts(t *trial) {
	a, from, to, backwards := t.edges()
	width := t.width()
	w, options, c := t.writeOperand(to, width, Plus)
	var ours *semiring.Values
	ours, c.Out = t.counts(to, width)
	t.multiply(w.ours, t.operand(from, width), a, backwards, append(options, semiring.PlusAnd(ours)), c, PlusTimes)
	t.agreeOnValues(ours, c.Out)
}

var operators = []struct {
	onVectors  func(w, u, v semiring.Operand, options ...semiring.Option) error
	onMatrices func(*semiring.Matrix, context.Context, *semiring.Matrix, ...semiring.Option) (*semiring.Matrix, error)
	theirs     Operator
}{
	{semiring.Or, (*semiring.Matrix).Or, Or}, {semiring.And, (*semiring.Matrix).And, And},
	{semiring.AndNot, (*semiring.Matrix).AndNot, AndNot}, {semiring.Xor, (*semiring.Matrix).Xor, Xor},
}

func vectorElementwise(t *trial) {
	s, width, op := t.space(t.size()), t.width(), operators[t.IntN(len(operators))]
	u, v := t.operand(s, width), t.operand(s, width)
	w, options, c := t.writeOperand(s, width, Or)
	t.must(op.onVectors(w.ours, u.ours, v.ours, options...))
	c.Combine(op.theirs, u.theirs, v.theirs)
	t.agreeOnOperand(w)
}

func vectorExtract(t *trial) {
	width := t.width()
	u := t.operand(t.space(t.size()), width)
	list, n := t.list(u.theirs.rows, true)
	w, options, c := t.writeOperand(t.space(n), width, Or)
	t.must(semiring.Extract(w.ours, u.ours, list, options...))
	c.Extract(u.theirs, list, nil)
	t.agreeOnOperand(w)
}

func vectorAssign(t *trial) {
	width := t.width()
	w, options, c := t.writeOperand(t.space(t.size()), width, Or)
	if t.IntN(4) == 0 {
		t.must(semiring.Fill(w.ours, options...))
		c.Assign(nil, nil, nil)
	} else {
		list, n := t.list(w.theirs.rows, false)
		u := t.operand(t.space(n), width)
		t.must(semiring.Assign(w.ours, u.ours, list, options...))
		c.Assign(u.theirs, list, nil)
	}
	t.agreeOnOperand(w)
}

func reduce(t *trial) {
	a, _, to, byRow := t.edges()
	kind := t.IntN(3)
	w, options, c := t.writeOperand(to, 0, []Operator{Or, Xor, Plus}[kind])
	counts, theirCounts := t.counts(to, 0)
	options = append(options, []semiring.Option{{}, semiring.XorAnd(), semiring.PlusAnd(counts)}[kind])
	if byRow {
		t.must(semiring.ReduceRows(t.Context(), w.ours.(*semiring.Vector), a.ours, options...))
	} else {
		t.must(semiring.ReduceCols(t.Context(), w.ours.(*semiring.Vector), a.ours, options...))
	}
	if c.TransposeFirst = !byRow; kind == 2 {
		c.Out = theirCounts
		c.Reduce(PlusMonoid, a.theirs)
		t.agreeOnValues(counts, theirCounts)
	} else {
		c.Reduce([]Monoid{OrMonoid, XorMonoid}[kind], a.theirs)
		t.agreeOnOperand(w)
	}
	if got, want := a.ours.Count(), a.theirs.Sum(); got != want {
		t.Fatalf("%s: Count is %d, want %d", t.name, got, want)
	}
}

func diagonal(t *trial) {
	a := t.matrix(t.size(), t.size())
	w, options, c := t.writeOperand(t.space(min(a.theirs.rows, a.theirs.cols)), 0, Or)
	t.must(semiring.Diagonal(w.ours.(*semiring.Vector), a.ours, options...))
	c.Assign(t.keep(a.theirs.Diagonal()), nil, nil)
	t.agreeOnOperand(w)
	t.agreeOnMatrix(must(semiring.DiagonalMatrix(t.Context(), w.ours.(*semiring.Vector))), nil, t.keep(w.theirs.Diagonal()))
}

func matrixProduct(t *trial) {
	rows, inner, cols := t.size(), t.size(), t.size()
	a, b := t.matrix(rows, inner), t.matrix(inner, cols)
	ours, theirs, sum := semiring.Option{}, OrAnd, Or
	if t.IntN(2) == 0 {
		ours, theirs, sum = semiring.XorAnd(), XorAnd, Xor
	}
	options, c := t.writeMatrix(rows, cols, sum)
	c.Multiply(theirs, a.theirs, b.theirs)
	t.agreeOnMatrix(must(semiring.MxM(t.Context(), a.ours, b.ours, append(options, ours, t.force())...)), nil, c.Out)
}

func matrixCounts(t *trial) {
	rows, inner, cols := t.size(), t.size(), t.size()
	a, b, mask := t.matrix(rows, inner), t.matrix(inner, cols), t.matrix(rows, cols)
	options, c := t.write(t.keep(NewMatrix(Int64, rows, cols)), mask.ours, mask.theirs, nil)
	options = append(options, t.force())
	c.Multiply(PlusTimes, a.theirs, b.theirs)
	product, counts, err := semiring.MxMCounts(t.Context(), a.ours, b.ours, options...)
	t.must(err)
	t.agreeOnMatrix(product, counts, c.Out)
	if got, want := must(semiring.MxMSum(t.Context(), a.ours, b.ours, options...)), c.Out.Sum(); got != want {
		t.Fatalf("%s: the sum is %d, want %d", t.name, got, want)
	}
}

func kronecker(t *trial) {
	a, b := t.matrix(t.IntN(8), t.IntN(8)), t.matrix(t.IntN(8), t.IntN(8))
	options, c := t.writeMatrix(a.theirs.rows*b.theirs.rows, a.theirs.cols*b.theirs.cols, Or)
	c.Kronecker(a.theirs, b.theirs)
	t.agreeOnMatrix(must(semiring.Kronecker(t.Context(), a.ours, b.ours, options...)), nil, c.Out)
}

func matrixElementwise(t *trial) {
	rows, cols, op := t.size(), t.size(), operators[t.IntN(len(operators))]
	a, b := t.matrix(rows, cols), t.matrix(rows, cols)
	options, c := t.writeMatrix(rows, cols, Or)
	c.Combine(op.theirs, a.theirs, b.theirs)
	t.agreeOnMatrix(must(op.onMatrices(a.ours, t.Context(), b.ours, options...)), nil, c.Out)
}

func transpose(t *trial) {
	a := t.matrix(t.size(), t.size())
	options, c := t.writeMatrix(a.theirs.cols, a.theirs.rows, Or)
	c.Transpose(a.theirs)
	t.agreeOnMatrix(must(a.ours.Transpose(t.Context(), options...)), nil, c.Out)
}

func selection(t *trial) {
	a, k := t.matrix(t.size(), t.size()), t.IntN(21)-10
	options, c := t.writeMatrix(a.theirs.rows, a.theirs.cols, Or)
	var ours *semiring.Matrix
	switch t.IntN(3) {
	case 0:
		c.Select(Lower, a.theirs, k)
		ours = must(a.ours.Lower(t.Context(), k, options...))
	case 1:
		c.Select(Upper, a.theirs, k)
		ours = must(a.ours.Upper(t.Context(), k, options...))
	default:
		c.Select(ColumnsTo, a.theirs, k)
		ours = must(a.ours.Select(t.Context(), func(_, j uint32) bool { return int(j) <= k }, options...))
	}
	t.agreeOnMatrix(ours, nil, c.Out)
}

func matrixExtract(t *trial) {
	a := t.matrix(t.size(), t.size())
	rows, height := t.list(a.theirs.rows, true)
	cols, width := t.list(a.theirs.cols, true)
	options, c := t.writeMatrix(height, width, Or)
	c.Extract(a.theirs, rows, cols)
	t.agreeOnMatrix(must(a.ours.Extract(t.Context(), rows, cols, options...)), nil, c.Out)
}

func matrixAssign(t *trial) {
	a := t.matrix(t.size(), t.size())
	rows, height := t.list(a.theirs.rows, false)
	cols, width := t.list(a.theirs.cols, false)
	b, mask := t.matrix(height, width), t.matrix(a.theirs.rows, a.theirs.cols)
	options, c := t.write(a.theirs, mask.ours, mask.theirs, Or)
	c.Assign(b.theirs, rows, cols)
	t.agreeOnMatrix(must(a.ours.Assign(t.Context(), b.ours, rows, cols, options...)), nil, c.Out)
}

func permute(t *trial) {
	a := t.matrix(t.size(), t.size())
	rows := must(matrix.NewOrder("random", t.permutation(a.theirs.rows)))
	cols := must(matrix.NewOrder("random", t.permutation(a.theirs.cols)))
	options, c := t.writeMatrix(a.theirs.rows, a.theirs.cols, Or)
	c.Extract(a.theirs, rows.ToOld(), cols.ToOld())
	t.agreeOnMatrix(must(a.ours.Permute(t.Context(), rows, cols, options...)), nil, c.Out)
}
