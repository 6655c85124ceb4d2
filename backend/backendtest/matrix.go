package backendtest

import (
	"slices"

	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

// definition is a matrix operation, and what each entry of its result means.
type definition struct {
	name       string
	rows, cols int
	entry      func(i, j uint32) bool
	run        func(options ...semiring.Option) (*semiring.Matrix, error)
	// sum is what accumulates, if not ∨.
	sum func(a, b uint64) uint64
	// old is the old output, if the operation has its own.
	old *semiring.Matrix
}

var smallSizes = []int{0, 1, 2, 7, 7, 20, 20, 63, 64, 65}

// checkMatrix runs each operation under one way of writing. They run on the
// host; what a backend can get wrong is to load their results, over shared spaces.
func checkMatrix(t *trial) {
	w := writeMode(t.number % writeModes)
	rows := pick(t, smallSizes...)
	a := t.anyMatrix(rows, pick(t, rows, pick(t, smallSizes...)))
	for _, d := range slices.Concat(t.products(a), t.elementwise(a), t.rearrangements(a)) {
		t.checkDefinition(d, w)
	}
	t.checkValuedProducts(a, w&^3)
}

// anyMatrix loads a matrix, and leaves it out of the report.
func (t *trial) anyMatrix(rows, cols int) *semiring.Matrix {
	defer func(setting string) { t.setting = setting }(t.setting)
	if rows == cols {
		return t.loadSquare(t.rectangle(rows, cols))
	}
	return t.load(t.rectangle(rows, cols))
}

// dense has a lane for each column, of which there may be none.
func dense(rows, cols int, entry func(i, j uint32) bool) table {
	b := newTable(rows, cols)
	for i := range uint32(rows) {
		for j := range uint32(cols) {
			if entry(i, j) {
				b.set(int(j), i)
			}
		}
	}
	return b
}

func denseOf(m *matrix.Matrix) table {
	b := newTable(m.Rows(), m.Cols())
	for i, j := range m.All() {
		b.set(int(j), i)
	}
	return b
}

func (t *trial) checkDefinition(d definition, w writeMode) {
	mask, old, want := t.anyMatrix(d.rows, d.cols), d.old, newTable(d.rows, d.cols)
	options := w.options(mask)
	if old == nil && (w.accumulates() || t.oneIn(2)) {
		old = t.anyMatrix(d.rows, d.cols)
		options = append(options, semiring.Onto(old))
	}
	if old != nil {
		want = denseOf(old.Host())
	}
	if d.sum == nil {
		d.sum = or
	}
	t.setting = d.name + w.describe("a "+mask.Host().String()) + ", where a lane is a column; "
	t.steps = nil
	c, err := d.run(options...)
	t.expectMatrix(c, err, w.apply(want, denseOf(mask.Host()), dense(d.rows, d.cols, d.entry), d.sum))
	chain := t.chainOver(pick(t, 0, 0, 65), c)
	chain.multiply(productMode(t.IntN(productModes)))
	chain.verifyAll()
}

func (t *trial) expectMatrix(c *semiring.Matrix, err error, want table) {
	t.must(err)
	t.closers = append(t.closers, c.Close)
	if c.Rows().Len() != want.n || c.Cols().Len() != want.width || c.Count() != want.count() {
		t.failf("the result is a %v, want %d×%d with %d", c.Host(), want.n, want.width, want.count())
	}
	t.expectBits("the result", denseOf(c.Host()), want)
}

func termsOf(a, b *semiring.Matrix) func(i, j uint32) uint32 {
	right := denseOf(b.Host())
	return func(i, j uint32) (terms uint32) {
		for _, k := range a.Host().Row(i) {
			if right.has(int(j), k) {
				terms++
			}
		}
		return terms
	}
}

func (t *trial) products(a *semiring.Matrix) []definition {
	rows, inner := a.Rows().Len(), a.Cols().Len()
	b, small := t.anyMatrix(inner, pick(t, inner, pick(t, smallSizes...))), t.anyMatrix(t.IntN(4), t.IntN(4))
	terms, p, q := termsOf(a, b), uint32(small.Rows().Len()), uint32(small.Cols().Len())
	times := func(more ...semiring.Option) func(...semiring.Option) (*semiring.Matrix, error) {
		return func(o ...semiring.Option) (*semiring.Matrix, error) {
			return semiring.MxM(t.ctx, a, b, append(append(o, more...), semiring.Force(semiring.Direction(t.IntN(3))))...)
		}
	}
	return []definition{{
		name: "MxM", rows: rows, cols: b.Cols().Len(), run: times(),
		entry: func(i, j uint32) bool { return terms(i, j) > 0 },
	}, {
		name: "MxM, XorAnd", rows: rows, cols: b.Cols().Len(), run: times(semiring.XorAnd()), sum: xor,
		entry: func(i, j uint32) bool { return terms(i, j)%2 == 1 },
	}, {
		name: "Kronecker", rows: rows * int(p), cols: inner * int(q),
		entry: func(i, j uint32) bool { return a.Host().Has(i/p, j/q) && small.Host().Has(i%p, j%q) },
		run:   func(o ...semiring.Option) (*semiring.Matrix, error) { return semiring.Kronecker(t.ctx, a, small, o...) },
	}}
}

func (t *trial) checkValuedProducts(a *semiring.Matrix, w writeMode) {
	rows, cols := a.Rows().Len(), pick(t, smallSizes...)
	b, mask := t.anyMatrix(a.Cols().Len(), cols), t.anyMatrix(rows, cols)
	terms, options := termsOf(a, b), append(w.options(mask), semiring.Force(semiring.Direction(t.IntN(3))))
	want := w.apply(newTable(rows, cols), denseOf(mask.Host()), dense(rows, cols, func(i, j uint32) bool { return terms(i, j) > 0 }), or)
	t.setting, t.steps = "MxMCounts, MxMParents and MxMSum"+w.describe("a "+mask.Host().String()), nil
	c, counts, err := semiring.MxMCounts(t.ctx, a, b, options...)
	t.expectMatrix(c, err, want)
	c, parents, err := semiring.MxMParents(t.ctx, a, b, options...)
	t.expectMatrix(c, err, want)
	var wantCounts []uint32
	var wantSum int64
	for i, j := range c.Host().All() {
		if k := parents[len(wantCounts)]; !a.Host().Has(i, k) || !b.Host().Has(k, j) {
			t.failf("the parent of (%d, %d) is %d, which is not one of its terms", i, j, k)
		}
		wantCounts, wantSum = append(wantCounts, terms(i, j)), wantSum+int64(terms(i, j))
	}
	expectEqual(t, "the counts", counts, wantCounts)
	sum, err := semiring.MxMSum(t.ctx, a, b, options...)
	if t.must(err); sum != wantSum {
		t.failf("the sum is %d, want %d", sum, wantSum)
	}
}

func (t *trial) elementwise(a *semiring.Matrix) []definition {
	rows, cols, has := a.Rows().Len(), a.Cols().Len(), a.Host().Has
	b, k := pick(t, a, t.anyMatrix(rows, cols), t.anyMatrix(rows, cols)), pick(t, 0, 1, -1, 5, -70)
	keep := func(i, j uint32) bool { return (i+2*j)%3 == 0 }
	all := []definition{{
		name: "Select", entry: func(i, j uint32) bool { return has(i, j) && keep(i, j) },
		run: func(o ...semiring.Option) (*semiring.Matrix, error) { return a.Select(t.ctx, keep, o...) },
	}, {
		name: "Lower", entry: func(i, j uint32) bool { return has(i, j) && int(j)-int(i) <= k },
		run: func(o ...semiring.Option) (*semiring.Matrix, error) { return a.Lower(t.ctx, k, o...) },
	}, {
		name: "Upper", entry: func(i, j uint32) bool { return has(i, j) && int(j)-int(i) >= k },
		run: func(o ...semiring.Option) (*semiring.Matrix, error) { return a.Upper(t.ctx, k, o...) },
	}}
	x, y := denseOf(a.Host()), denseOf(b.Host())
	for _, op := range operators {
		all = append(all, definition{
			name:  "Matrix." + op.name,
			entry: func(i, j uint32) bool { return op.onWord(x.at(i)[j/64], y.at(i)[j/64])>>(j%64)&1 != 0 },
			run:   func(o ...semiring.Option) (*semiring.Matrix, error) { return op.onMatrix(a, t.ctx, b, o...) },
		})
	}
	for d := range all {
		all[d].rows, all[d].cols = rows, cols
	}
	return all
}

// list draws indices below n as an operation takes them, and written out.
func (t *trial) list(n int, repeats bool) (given, meant []uint32) {
	meant = t.permutation(n)
	switch {
	case t.oneIn(4):
		slices.Sort(meant)
		return nil, meant
	case repeats && t.oneIn(2):
		meant = append([]uint32{}, t.indices(t.IntN(n+5), n)...)
	default:
		meant = meant[:t.IntN(n+1)]
	}
	return slices.Clone(meant), meant
}

func (t *trial) rearrangements(a *semiring.Matrix) []definition {
	rows, cols, has := a.Rows().Len(), a.Cols().Len(), a.Host().Has
	rowOrder, colOrder := pick(t, nil, t.order(rows), t.order(rows)), pick(t, nil, t.order(cols), t.order(cols))
	givenRows, fromRows := t.list(rows, true)
	givenCols, fromCols := t.list(cols, true)
	return []definition{{
		name: "Transpose", rows: cols, cols: rows, entry: func(i, j uint32) bool { return has(j, i) },
		run: func(o ...semiring.Option) (*semiring.Matrix, error) { return a.Transpose(t.ctx, o...) },
	}, {
		name: "Permute", rows: rows, cols: cols, entry: func(i, j uint32) bool { return has(rowOrder.Old(i), colOrder.Old(j)) },
		run: func(o ...semiring.Option) (*semiring.Matrix, error) {
			return a.Permute(t.ctx, rowOrder, colOrder, o...)
		},
	}, {
		name: "Matrix.Extract", rows: len(fromRows), cols: len(fromCols),
		entry: func(i, j uint32) bool { return has(fromRows[i], fromCols[j]) },
		run: func(o ...semiring.Option) (*semiring.Matrix, error) {
			return a.Extract(t.ctx, givenRows, givenCols, o...)
		},
	}, t.assignment(a)}
}

func (t *trial) assignment(a *semiring.Matrix) definition {
	givenRows, toRows := t.list(a.Rows().Len(), false)
	givenCols, toCols := t.list(a.Cols().Len(), false)
	b := t.anyMatrix(len(toRows), len(toCols))
	return definition{
		name: "Matrix.Assign", rows: a.Rows().Len(), cols: a.Cols().Len(), old: a,
		entry: func(i, j uint32) bool {
			if p, q := slices.Index(toRows, i), slices.Index(toCols, j); p >= 0 && q >= 0 {
				return b.Host().Has(uint32(p), uint32(q))
			}
			return a.Host().Has(i, j)
		},
		run: func(o ...semiring.Option) (*semiring.Matrix, error) {
			return a.Assign(t.ctx, b, givenRows, givenCols, o...)
		},
	}
}
