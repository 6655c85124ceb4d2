package backendtest

import (
	"slices"

	"github.com/boolblas/boolblas/semiring"
)

// reader is what vectors and batches share of reading a frontier.
type reader interface {
	AppendIndices(dst []uint32) ([]uint32, error)
	First(from uint32) (uint32, error)
	Close() error
}

// checkExtras covers fastpath.Extras and the features, between products that leave
// the operands in each of the backend's forms.
func checkExtras(t *trial) {
	c := t.newChain(inTurn(t, 0, pick(t, widths...)))
	for range 12 {
		c.advance(c.IntN(productModes))
		s := pick(t, c.rows, c.cols)
		o := pick(t, s.operands...)
		pick(t, c.remove, c.remove, c.fill, c.reopen)(s, o)
		c.witness()
		t.verifyReading(o)
		t.verify(o)
	}
}

func (c chain) remove(s *side, o *operand) {
	set := o.want.indices()
	lane, indices := c.IntN(o.want.width), append(c.indices(3, s.space.Len()), set[:pick(c.trial, len(set), c.IntN(len(set)+1))]...)
	c.step("%s.Unset(lane %d, %d indices)", o.name, lane, len(indices))
	for _, i := range indices {
		o.want.at(i)[lane/64] &^= 1 << (lane % 64)
	}
	if b, ok := o.Operand.(*semiring.Batch); ok {
		c.must(b.Unset(lane, indices...))
	} else {
		c.must(o.vector().Unset(indices...))
	}
}

func (c chain) fill(s *side, o *operand) {
	w := maskedWrite{writeMode(c.IntN(writeModes)), c.mask(s)}
	c.step("Fill(%s%v)", o.name, w)
	c.must(semiring.Fill(o.Operand, w.options(w.mask.Operand)...))
	o.want = w.apply(o.want, w.table(o.want.width), fullTable(o.want.n, o.want.width), or)
}

// witness checks a product that may stop at its first bit.
func (c chain) witness() {
	p := c.newProduct(productMode(c.IntN(productModes)))
	p.write.writeMode = pick[writeMode](c.trial, 0, 6, 6, 10) // each replaces the output whole
	options := append(p.write.options(p.write.mask.Operand), semiring.Force(p.direction()), semiring.Witness())
	if p.transposed() {
		options = append(options, semiring.Transposed())
	}
	c.step("VxM(%s, %s, matrix %d%v, Witness, transposed %t)", p.out.name, p.u.name, p.matrix, p.write, p.transposed())
	c.must(semiring.VxM(c.ctx, p.out.Operand, p.u.Operand, c.matrices[p.matrix], options...))
	whole := p.write.apply(p.out.want, p.mask, times(p.in, p.edges, or), or)
	p.out.want = c.read(p.out)
	gotLanes, wantLanes := make([]uint64, whole.stride()), make([]uint64, whole.stride())
	for k, word := range p.out.want.words {
		if word&^whole.words[k] != 0 {
			c.failf("%s has a bit at index %d that the product lacks", p.out.name, k/whole.stride())
		}
		gotLanes[k%whole.stride()] |= word
		wantLanes[k%whole.stride()] |= whole.words[k]
	}
	expectEqual(c.trial, "the lanes that have a bit", gotLanes, wantLanes)
}

// reopen closes an operand and makes another, which may take over its memory.
func (c chain) reopen(s *side, o *operand) {
	c.step("%s.Close, and a new one", o.name)
	c.must(o.Operand.(reader).Close())
	width := 0
	if b, ok := o.Operand.(*semiring.Batch); ok {
		width = b.Width()
	}
	*o = *c.operand(o.name, s.space, width)
}

func (t *trial) verifyReading(o *operand) {
	const mark = 0xdead
	r, want := o.Operand.(reader), o.want.indices()
	got, err := r.AppendIndices([]uint32{mark})
	t.must(err)
	slices.Sort(got[min(1, len(got)):])
	expectEqual(t, "what "+o.name+".AppendIndices gives", got, append([]uint32{mark}, want...))

	for _, from := range append(t.indices(3, o.want.n), 0, uint32(o.want.n)) {
		first, err := r.First(from)
		t.must(err)
		at, _ := slices.BinarySearch(want, from)
		if next := append(want, semiring.NoVertex)[at]; first != next {
			t.failf("%s.First(%d) is %d, want %d", o.name, from, first, next)
		}
	}

	if b, ok := o.Operand.(*semiring.Batch); ok {
		got, want := slices.Repeat([]int{mark}, b.Width()), make([]int, b.Width())
		t.must(b.CountLanes(got))
		for _, lane := range o.want.all {
			want[lane]++
		}
		expectEqual(t, "what "+o.name+".CountLanes gives", got, want)
	}
}
