package backendtest

import (
	"fmt"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/semiring"
)

// calculation is a chain that also keeps numbers of one type on each side.
type calculation struct {
	chain
	typ   backend.Type
	width int
	// On each side, the first two have the chain's width and the third one lane.
	arrays map[*side][]*numbers
}

var (
	arithmeticNames = []string{"Plus", "Min", "Max", "Minus", "Times", "DividedBy"}
	relationNames   = []string{"Equal", "NotEqual", "Less", "AtMost", "Greater", "AtLeast"}
	sums            = []func(semiring.Array, semiring.Term) semiring.Option{semiring.PlusFirst, semiring.MinFirst, semiring.MaxFirst}
)

func checkNumbers(t *trial) { t.newChain(0).calculate(inTurn(t, types...), 48) }
func checkBatchNumbers(t *trial) {
	t.newChain(pick(t, 1, 2, 3, 8, 32, 64, 65, 130)).calculate(inTurn(t, types...), 24)
}

func (c chain) calculate(typ backend.Type, steps int) {
	calc := calculation{chain: c, typ: typ, width: c.rows.operands[0].want.width, arrays: map[*side][]*numbers{}}
	for _, s := range slices.Compact([]*side{c.rows, c.cols}) {
		for k, width := range []int{calc.width, calc.width, 1} {
			x := c.numbers(s.operands[k].name+"s", s.space, width, typ)
			if !c.oneIn(3) {
				c.redraw(x)
			}
			calc.arrays[s] = append(calc.arrays[s], x)
		}
	}
	operations := []func(*side){
		calc.carry, calc.carry, calc.carry, calc.compute, calc.compute, calc.compare, calc.compare,
		calc.put, calc.convert, calc.reduce, calc.reduceLanes, calc.move, calc.renew, calc.count,
	}
	for range steps {
		s := pick(c.trial, c.rows, c.cols)
		pick(c.trial, operations...)(s)
		c.stir(s)
	}
	for _, s := range []*side{c.rows, c.cols} {
		for _, x := range calc.arrays[s] {
			c.verifyNumbers(x)
		}
	}
	c.verifyAll()
}

// settle checks an output, and keeps its later sums exact.
func (c calculation) settle(x *numbers) {
	c.verifyNumbers(x)
	if x.inexact() {
		c.redraw(x)
	}
}

func (c calculation) output(s *side) *numbers { return c.arrays[s][c.IntN(2)] }

// input is a term, and a copy of what it holds.
type input struct {
	semiring.Term
	name string
	at   func(i uint32, lane int) backend.Word
}

func (x *numbers) input() input {
	want := slices.Clone(x.want)
	return input{x.Array, x.name, func(i uint32, lane int) backend.Word { return want[int(i)*x.width+lane%x.width] }}
}

func (c calculation) input(s *side) input {
	if !c.oneIn(3) {
		return pick(c.trial, c.output(s), c.output(s), c.arrays[s][2]).input()
	}
	constant := pick(c.trial, 0, c.drawNumber(c.typ), c.drawNumber(c.typ))
	return input{c.arrays[s][0].constant(constant), show(c.typ, constant), func(uint32, int) backend.Word { return constant }}
}

// region draws a mask for an operation on numbers alone, and yields its places.
func (c calculation) region(s *side) (maskedWrite, func(yield func(i uint32, lane int) bool)) {
	w := maskedWrite{pick[writeMode](c.trial, 0, 4, 4, 8), c.mask(s)}
	return w, w.apply(newTable(s.space.Len(), c.width), w.table(c.width), fullTable(s.space.Len(), c.width), or).all
}

func (c calculation) put(s *side) {
	out, x := c.output(s), c.input(s)
	w, places := c.region(s)
	c.step("Put(%s, %s%v)", out.name, x.name, w)
	c.must(semiring.Put(out.Array, x.Term, w.options(w.mask.Operand)...))
	for i, lane := range places {
		out.want[int(i)*c.width+lane] = x.at(i, lane)
	}
	c.settle(out)
}

func (c calculation) convert(s *side) {
	out, other := c.output(s), c.numbers("other", s.space, pick(c.trial, 1, c.width), pick(c.trial, types...))
	c.redraw(other)
	w, places := c.region(s)
	c.step("Put(%s, other%v)", out.name, w)
	c.must(semiring.Put(out.Array, other.Array, w.options(w.mask.Operand)...))
	x := other.input()
	for i, lane := range places {
		out.want[int(i)*c.width+lane] = c.typ.Convert(other.typ, x.at(i, lane))
	}
	c.must(other.Close())
	c.settle(out)
}

func (c calculation) compute(s *side) {
	out, x, y := c.output(s), c.input(s), c.input(s)
	operator := semiring.Arithmetic(c.IntN(len(arithmeticNames)))
	w, places := c.region(s)
	c.step("Compute(%s, %s, %s, %s%v)", out.name, x.name, arithmeticNames[operator], y.name, w)
	c.must(semiring.Compute(out.Array, x.Term, operator, y.Term, w.options(w.mask.Operand)...))
	for i, lane := range places {
		out.want[int(i)*c.width+lane] = operator.Apply(c.typ, x.at(i, lane), y.at(i, lane))
	}
	c.verifyNumbers(out)
	// The sign of a zero is not promised, and would decide that of an infinity.
	if c.typ == backend.Float64 && operator >= semiring.Times || out.inexact() {
		c.redraw(out)
	}
}

func (c calculation) compare(s *side) {
	out, x, y := pick(c.trial, s.operands...), pick(c.trial, c.arrays[s]...).input(), c.input(s)
	if c.oneIn(2) {
		x, y = y, x
	}
	relation := semiring.Relation(c.IntN(len(relationNames)))
	w := maskedWrite{writeMode(c.IntN(writeModes)), c.mask(s)}
	c.step("Compare(%s, %s, %s, %s%v)", out.name, x.name, relationNames[relation], y.name, w)
	c.must(semiring.Compare(out.Operand, x.Term, relation, y.Term, w.options(w.mask.Operand)...))
	result := newTable(s.space.Len(), c.width)
	for i, lane := range fullTable(result.n, c.width).all {
		if relation.Holds(c.typ, x.at(i, lane), y.at(i, lane)) {
			result.set(lane, i)
		}
	}
	out.want = w.apply(out.want, w.table(c.width), result, or)
	c.verify(out)
}

func (c calculation) reduce(s *side) {
	x, operator := c.output(s), semiring.Arithmetic(c.IntN(len(sums)))
	w, places := c.region(s)
	c.step("ReduceEach(%s, %s%v)", arithmeticNames[operator], x.name, w)
	got, err := x.reduceEach(c.width, operator, w.options(w.mask.Operand))
	c.must(err)
	want := slices.Repeat([]backend.Word{operator.Identity(c.typ)}, c.width)
	for i, lane := range places {
		want[lane] = operator.Apply(c.typ, want[lane], x.want[int(i)*c.width+lane])
	}
	for lane := range want {
		c.expectNumber(fmt.Sprint("the result for lane ", lane), c.typ, got[lane], want[lane])
	}
}

func (c calculation) reduceLanes(s *side) {
	out, x, operator := c.arrays[s][2], c.output(s), semiring.Arithmetic(c.IntN(len(sums)))
	w, places := c.region(s)
	c.step("ReduceLanes(%s, %s, %s%v)", out.name, arithmeticNames[operator], x.name, w)
	c.must(semiring.ReduceLanes(out.Array, operator, x.Array, w.options(w.mask.Operand)...))
	for i, lane := range places {
		out.want[i] = operator.Apply(c.typ, out.want[i], x.want[int(i)*c.width+lane])
	}
	c.settle(out)
}

// move scatters a few numbers, and gathers those under a mask.
func (c calculation) move(s *side) {
	x, mask := c.output(s), c.mask(s)
	for _, i := range c.indices(3, s.space.Len()) {
		e := backend.Element{Index: i, Lane: c.Uint32N(uint32(c.width)), Value: c.drawNumber(c.typ)}
		c.step("%s.Scatter(index %d, lane %d, %s)", x.name, i, e.Lane, show(c.typ, e.Value))
		c.must(x.scatter(e))
		x.want[int(i)*c.width+int(e.Lane)] = e.Value
	}
	c.step("%s.Gather(%s)", x.name, mask.name)
	elements, err := x.gather(mask.Operand)
	c.must(err)
	if want := mask.want.count() * int64(c.width/mask.want.width); int64(len(elements)) != want {
		c.failf("it gave %d elements, want %d", len(elements), want)
	}
	for _, e := range elements {
		if want := x.want[int(e.Index)*c.width+int(e.Lane)]; e.Value != want {
			c.expectNumber(fmt.Sprintf("index %d of lane %d", e.Index, e.Lane), c.typ, e.Value, want)
		}
	}
}

// renew closes numbers and makes others, which may take over their memory.
func (c calculation) renew(s *side) {
	x := pick(c.trial, c.arrays[s]...)
	c.must(x.Close())
	*x = *c.numbers(x.name, s.space, x.width, c.typ)
	c.settle(x)
}

// count runs a product over PlusAnd or AnyParent on numbers that other
// operations read and write.
func (c calculation) count(*side) {
	if c.typ != backend.Uint32 {
		return
	}
	mode := productMode(c.IntN(productModes))
	for mode.semiring() != backend.PlusAnd && mode.semiring() != backend.AnyParent {
		mode = productMode(c.IntN(productModes))
	}
	p := c.newProduct(mode)
	y := c.output(p.to)
	v := &values{Values: y.Array.(*semiring.Values)}
	for lane := range c.width {
		want := make([]uint32, p.to.space.Len())
		for i := range want {
			want[i] = uint32(y.want[i*c.width+lane])
		}
		v.lanes, v.want = append(v.lanes, lane), append(v.want, want)
	}
	c.multiplyBits(p, v)
	for lane, want := range v.want {
		for i, value := range want {
			y.want[i*c.width+lane] = backend.Word(value)
		}
	}
}

// carry runs a product over (Plus, first), (Min, first) or (Max, first).
func (c calculation) carry(*side) {
	p := c.newProduct(productMode(c.IntN(productModes)))
	y, x, sum := c.output(p.to), c.input(p.from), semiring.Arithmetic(c.IntN(len(sums)))
	c.run(p, fmt.Sprintf("%sFirst(%s, %s)", arithmeticNames[sum], y.name, x.name), sums[sum](y.Array, x.Term), or)
	hit := newTable(p.to.space.Len(), c.width)
	for i, lane := range p.in.all {
		for _, j := range p.edges.Row(i) {
			if !p.allows(lane, j) {
				continue
			}
			at := &y.want[int(j)*c.width+lane]
			if !hit.has(lane, j) && !p.write.accumulates() {
				*at = sum.Identity(c.typ)
			}
			hit.set(lane, j)
			*at = sum.Apply(c.typ, *at, x.at(i, lane))
		}
	}
	c.settle(y)
}
