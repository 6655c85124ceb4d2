package backendtest

import (
	"context"
	"fmt"

	"github.com/boolblas/boolblas/semiring"
)

// chainProducts is the number of products in one chain.
const chainProducts = 24

// side is a space, with the operands that a chain keeps reusing so that they
// come to each operation in whatever form the last one left them.
type side struct {
	space    *semiring.Space
	operands []*operand
	narrow   *operand // a vector that masks batches
	values   *values
}

// chain is matrices from one side to another, which may be the same.
type chain struct {
	*trial
	matrices   []*semiring.Matrix
	rows, cols *side
}

func checkVectorChain(t *trial) { t.newChain(0).tryEachMode() }
func checkBatchChain(t *trial)  { t.newChain(inTurn(t, widths...)).tryEachMode() }

func (t *trial) newChain(width int) chain {
	n := inTurn(t, sizes...)
	if width > 65 && n > 130 && !t.oneIn(4) {
		n /= 8
	}
	first := t.loadSquare(t.graph(pick(t, families...), n))
	switch t.IntN(8) {
	case 0: // two spaces of its own
		return t.chainOver(width, t.load(t.rectangle(n, pick(t, n+1, n/2, 0, 1, 65))))
	case 1: // two shared spaces, each in its order
		other := t.loadSquare(t.graph(skewed, pick(t, n, pick(t, sizes...))))
		return t.chainOver(width, t.load(t.rectangle(n, other.Rows().Len()), semiring.Over(first.Rows(), other.Rows())))
	case 2, 3: // a matrix in the order that was chosen for another
		return t.chainOver(width, first, t.load(t.rectangle(n, n), semiring.Over(first.Rows(), first.Cols())))
	}
	return t.chainOver(width, first)
}

func (t *trial) chainOver(width int, matrices ...*semiring.Matrix) chain {
	if width > 0 {
		t.setting += fmt.Sprintf("batches of %d lanes", width)
	}
	newSide := func(s *semiring.Space, names ...string) *side {
		made := &side{space: s}
		for _, name := range names {
			o := t.operand(name, s, width)
			t.refill(o)
			made.operands = append(made.operands, o)
		}
		if width > 0 {
			made.narrow = t.operand("the vector", s, 0)
			t.refill(made.narrow)
		}
		return made
	}
	c := chain{trial: t, matrices: matrices, rows: newSide(matrices[0].Rows(), "u", "v", "w", "x")}
	if c.cols = c.rows; matrices[0].Cols() != c.rows.space {
		c.cols = newSide(matrices[0].Cols(), "p", "q", "r", "s")
	}
	return c
}

func (c chain) tryEachMode() {
	for k := range chainProducts {
		// A stride that is prime to the number of modes visits each once.
		const stride = 887
		c.advance((int(c.seed%productModes) + (c.number*chainProducts+k)*stride) % productModes)
	}
	c.verifyAll()
}

// advance runs the product of one mode, and some other operations.
func (c chain) advance(mode int) {
	c.multiply(productMode(mode))
	s := pick(c.trial, c.rows, c.cols)
	if c.oneIn(2) {
		c.combine(s)
	}
	c.stir(s)
}

// mask draws an operand or, for a batch, sometimes a vector.
func (c chain) mask(s *side) *operand {
	if s.narrow != nil && c.oneIn(4) {
		return s.narrow
	}
	return pick(c.trial, s.operands...)
}

// stir changes an operand. Left alone, they drift to empty or full, and then test little.
func (c chain) stir(s *side) {
	o := c.mask(s)
	if count := o.want.count(); count == 0 || count == int64(o.want.n*o.want.width) || c.oneIn(3) {
		c.verify(o)
		c.refill(o)
		c.step("%s.Write of %d bits", o.name, o.want.count())
	} else if c.oneIn(3) {
		c.insert(o)
	}
}

func (c chain) verifyAll() {
	for _, s := range []*side{c.rows, c.cols} {
		for _, o := range s.operands {
			c.verify(o)
		}
	}
}

// settle checks an output. Reading may change how a backend stores a vector, so
// it sometimes leaves that to a later operation.
func (c chain) settle(out, in *operand) {
	switch c.IntN(8) {
	case 0:
	case 1:
		c.verifyCount(out)
	case 2:
		c.verify(in)
		fallthrough
	default:
		c.verify(out)
	}
}

type operator struct {
	name     string
	onVector func(w, u, v semiring.Operand, options ...semiring.Option) error
	onMatrix func(a *semiring.Matrix, ctx context.Context, b *semiring.Matrix, options ...semiring.Option) (*semiring.Matrix, error)
	onWord   func(a, b uint64) uint64
}

var operators = []operator{
	{"Or", semiring.Or, (*semiring.Matrix).Or, or},
	{"And", semiring.And, (*semiring.Matrix).And, func(a, b uint64) uint64 { return a & b }},
	{"AndNot", semiring.AndNot, (*semiring.Matrix).AndNot, func(a, b uint64) uint64 { return a &^ b }},
	{"Xor", semiring.Xor, (*semiring.Matrix).Xor, xor},
}

func or(a, b uint64) uint64  { return a | b }
func xor(a, b uint64) uint64 { return a ^ b }

func (c chain) combine(s *side) {
	operand := func() *operand { return pick(c.trial, s.operands...) }
	op, out, a, b := pick(c.trial, operators...), operand(), operand(), operand()
	w := maskedWrite{writeMode(pick(c.trial, 0, c.IntN(writeModes), c.IntN(writeModes))), c.mask(s)}
	c.step("%s(%s, %s, %s%v)", op.name, out.name, a.name, b.name, w)
	c.must(op.onVector(out.Operand, a.Operand, b.Operand, w.options(w.mask.Operand)...))
	result := newTable(out.want.n, out.want.width)
	for k := range result.words {
		result.words[k] = op.onWord(a.want.words[k], b.want.words[k])
	}
	out.want = w.apply(out.want, w.table(out.want.width), result, or)
	c.settle(out, b)
}
