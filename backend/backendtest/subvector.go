package backendtest

import (
	"slices"

	"github.com/boolblas/boolblas/semiring"
)

// checkSubvector runs the operations that move bits between spaces, or between
// a matrix and a vector, under one way of writing.
func checkSubvector(t *trial) {
	n, width := pick(t, smallSizes...), pick(t, 0, pick(t, widths...))
	a := t.anyMatrix(n, n)
	c, mode := t.chainOver(width, a), writeMode(t.number%writeModes)
	// write runs an operation whose result has the bits that bit gives.
	write := func(name string, bit func(lane, i uint32) bool, run func(w semiring.Operand, options ...semiring.Option) error) {
		out, w := c.rows.operands[0], maskedWrite{mode, pick(t, c.rows.operands...)}
		t.refill(out)
		t.step("%s(%s%v) of length %d", name, out.name, w, out.want.n)
		result := dense(out.want.n, out.want.width, func(i, lane uint32) bool { return bit(lane, i) })
		t.must(run(out.Operand, w.options(w.mask.Operand)...))
		out.want = w.apply(out.want, w.mask.want, result, or)
		c.verifyAll()
	}
	// input is a chain's own operand if that fits, and otherwise one of another space.
	input := func(length int) *operand {
		if length == n && t.oneIn(2) {
			return pick(t, c.rows.operands...)
		}
		u := t.operand("the input", t.anyMatrix(length, length).Rows(), width)
		t.refill(u)
		return u
	}

	write("Fill", func(_, _ uint32) bool { return true }, semiring.Fill)

	u := input(pick(t, n, 1+t.IntN(70)))
	from := append([]uint32{}, t.indices(n, u.want.n)...)
	write("Extract", func(lane, i uint32) bool { return u.want.has(int(lane), from[i]) },
		func(w semiring.Operand, o ...semiring.Option) error {
			return semiring.Extract(w, u.Operand, from, o...)
		})

	given, to := t.list(n, false)
	u = input(len(to))
	write("Assign", func(lane, i uint32) bool {
		if k := slices.Index(to, i); k >= 0 {
			return u.want.has(int(lane), uint32(k))
		}
		return c.rows.operands[0].want.has(int(lane), i)
	}, func(w semiring.Operand, o ...semiring.Option) error {
		return semiring.Assign(w, u.Operand, given, o...)
	})

	c = t.chainOver(0, a)
	wide := t.load(t.rectangle(n, n+t.IntN(3)), semiring.Over(a.Rows(), nil))
	tall := t.load(t.rectangle(t.IntN(70), n), semiring.Over(nil, a.Rows()))
	write("Diagonal", func(_, i uint32) bool { return wide.Host().Has(i, i) },
		func(w semiring.Operand, o ...semiring.Option) error {
			return semiring.Diagonal(w.(*semiring.Vector), wide, o...)
		})
	write("ReduceRows", func(_, i uint32) bool { return len(wide.Host().Row(i)) > 0 },
		func(w semiring.Operand, o ...semiring.Option) error {
			return semiring.ReduceRows(t.ctx, w.(*semiring.Vector), wide, o...)
		})
	write("ReduceCols", func(_, j uint32) bool { return len(tall.Host().Transpose().Row(j)) > 0 },
		func(w semiring.Operand, o ...semiring.Option) error {
			return semiring.ReduceCols(t.ctx, w.(*semiring.Vector), tall, o...)
		})

	u = c.rows.operands[1]
	t.step("DiagonalMatrix(%s)", u.name)
	d, err := semiring.DiagonalMatrix(t.ctx, u.vector())
	t.expectMatrix(d, err, dense(n, n, func(i, j uint32) bool { return i == j && u.want.has(0, i) }))
	c.matrices = []*semiring.Matrix{d}
	c.multiply(productMode(t.IntN(productModes)))
	c.verifyAll()
}
