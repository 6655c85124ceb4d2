package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func pointee(name string) Mem { return Mem{Base: Load(Param(name), GP64())} }

func (s shape) push() {
	s.begin("push", "func(targets, owners []uint32, in, table []uint64, marks []uint8, touched []uint32) (n int)")
	targets, owners, in, table := base("targets"), base("owners"), base("in"), base("table")
	marks, touched, n := base("marks"), base("touched"), zeroed()
	forEach("targets", func(k reg.Register) {
		PREFETCHT0(at(table, s.scale(element(targets, k, lookAhead))))
	}, func(k reg.Register) {
		v, marked := element(targets, k, 0), GP64()
		MOVBLZX(Mem{Base: marks, Index: v, Scale: 1}, marked.As32())
		MOVB(U8(1), Mem{Base: marks, Index: v, Scale: 1})
		home := at(table, s.scale(v))
		sum := s.load(home)
		s.or(s.load(at(in, s.scale(element(owners, k, 0)))), sum, sum)
		s.store(sum, home)
		MOVL(marked.As32(), Mem{Base: owners, Index: k, Scale: 4})
	})
	k, end := zeroed(), Load(Param("targets").Len(), GP64())
	JMP(LabelRef("test"))
	Label("list")
	MOVL(element(targets, k, 0).As32(), Mem{Base: touched, Index: n, Scale: 4})
	CMPL(Mem{Base: owners, Index: k, Scale: 4}, U8(1))
	ADCQ(U8(0), n)
	INCQ(k)
	Label("test")
	CMPQ(k, end)
	JLT(LabelRef("list"))
	Store(n, Return("n"))
	finish()
}

// arcsAhead is how far a pull prefetches along the matrix.
const arcsAhead = 48

func (s shape) pull() {
	s.begin("pull", "func(offsets []int64, indices, vertices []uint32, in, mask []uint64, pick, flip uint64, "+
		"live *[8]uint64, table []uint64, lanes *[8]uint64) (n, count int)")
	m, bits, union := s.newMask(), s.newCounter(), s.load(pointee("lanes"))
	indices, vertices, in, n := base("indices"), base("vertices"), base("in"), zeroed()
	limit := Load(Param("indices").Len(), GP64())
	SUBQ(U8(arcsAhead+4), limit)
	lastFetch := onStack(limit)
	forEach("vertices", func(reg.Register) {}, func(k reg.Register) {
		v := element(vertices, k, 0)
		want := m.allowed(v)
		s.and(s.load(pointee("live")), want, want)
		s.testEmpty(want)
		JEQ(LabelRef("next"))
		arc, last := GP64(), base("offsets")
		MOVQ(Mem{Base: last, Index: v, Scale: 8}, arc)
		MOVQ(Mem{Base: last, Index: v, Scale: 8, Disp: 8}, last)
		DECQ(last)
		CMPQ(arc, last)
		JGT(LabelRef("next"))
		source := func(arc reg.Register, ahead int) Mem { return at(in, s.scale(element(indices, arc, ahead))) }
		sum := s.load(source(last, 0))

		Comment("Four arcs at a time while more than four are left; arc is the last of the four.")
		ADDQ(U8(3), arc)
		CMPQ(arc, last)
		JGE(LabelRef("tail"))
		Label("four")
		if s.words > 2 {
			CMPQ(arc, lastFetch)
			JGT(LabelRef("gather"))
			for j := range 4 {
				PREFETCHT0(source(arc, arcsAhead+j))
			}
			Label("gather")
		}
		for j := -3; j <= 0; j++ {
			s.or(s.load(source(arc, j)), sum, sum)
		}
		lacks := s.registers()
		s.andNot(want, sum, lacks)
		s.testEmpty(lacks)
		JEQ(LabelRef("gathered"))
		ADDQ(U8(4), arc)
		CMPQ(arc, last)
		JLT(LabelRef("four"))

		Comment("Up to three more without a branch: reading the last one again does no harm.")
		Label("tail")
		s.or(s.load(source(arc, -3)), sum, sum)
		for j := -2; j < 0; j++ {
			clamped := GP64()
			LEAQ(Mem{Base: arc, Disp: j}, clamped)
			CMPQ(clamped, last)
			CMOVQGT(last, clamped)
			s.or(s.load(source(clamped, 0)), sum, sum)
		}

		Label("gathered")
		s.and(want, sum, sum)
		s.store(sum, at(base("table"), s.scale(v)))
		s.or(sum, union, union)
		bits.add(sum)
		s.appendIf(SETNE, sum, v, vertices, n)
		Label("next")
	})
	s.store(union, pointee("lanes"))
	Store(n, Return("n"))
	bits.close()
	finish()
}

func (s shape) sift() {
	s.begin("sift", "func(vertices, places []uint32, in, mask []uint64, pick, flip uint64, "+
		"kept []uint32, packed []uint64, lanes *[8]uint64) (n, count int)")
	m, bits, union := s.newMask(), s.newCounter(), s.load(pointee("lanes"))
	vertices, places, in, kept, packed, n := base("vertices"), base("places"), base("in"), base("kept"), base("packed"), zeroed()
	forEach("vertices", func(k reg.Register) {
		PREFETCHT0(m.place(element(vertices, k, lookAhead)))
		PREFETCHT0(at(in, s.scale(element(places, k, lookAhead))))
	}, func(k reg.Register) {
		l := s.load(at(in, s.scale(element(places, k, 0))))
		v := element(vertices, k, 0)
		s.and(m.allowed(v), l, l)
		s.store(l, at(packed, s.scale(n)))
		s.or(l, union, union)
		bits.add(l)
		s.appendIf(SETNE, l, v, kept, n)
	})
	s.store(union, pointee("lanes"))
	Store(n, Return("n"))
	bits.close()
	finish()
}

// update emits a kernel that changes lines of a table. Change turns the line l
// into the bits that differ, and returns the line to store and the one to test.
func (s shape) update(name string, change func(old, l line) (now, tested line)) {
	s.begin(name, "func(vertices, places []uint32, in, table []uint64, listed []uint32) (n, count int)")
	bits := s.newCounter()
	vertices, places, in, table, listed, n := base("vertices"), base("places"), base("in"), base("table"), base("listed"), zeroed()
	forEach("vertices", func(k reg.Register) {
		PREFETCHT0(at(table, s.scale(element(vertices, k, lookAhead))))
	}, func(k reg.Register) {
		l := s.load(at(in, s.scale(element(places, k, 0))))
		v := element(vertices, k, 0)
		home := at(table, s.scale(v))
		now, tested := change(s.load(home), l)
		s.store(now, home)
		bits.add(l)
		s.appendIf(SETEQ, tested, v, listed, n)
	})
	Store(n, Return("n"))
	bits.close()
	finish()
}

func (s shape) unite() {
	s.update("unite", func(old, l line) (now, tested line) {
		now = s.registers()
		s.andNot(l, old, l)
		s.or(l, old, now)
		return now, old
	})
}

func (s shape) subtract() {
	s.update("subtract", func(old, l line) (now, tested line) {
		s.and(l, old, l)
		s.xor(l, old, old)
		return old, old
	})
}

func expand() {
	begin("expandAVX2", "func(spans []struct{first int64; length, owner uint32}, indices, targets, owners []uint32)")
	spans, indices, targets, owners := base("spans"), base("indices"), base("targets"), base("owners")
	ones := GP64()
	LEAQ(window, ones)
	forEach("spans", func(reg.Register) {
		first := GP64()
		MOVQ(Mem{Base: spans, Disp: 16 * lookAhead}, first)
		PREFETCHT0(Mem{Base: indices, Index: first, Scale: 4})
	}, func(reg.Register) {
		row, left, owner, eight := GP64(), GP64(), YMM(), YMM()
		MOVQ(Mem{Base: spans}, row)
		LEAQ(Mem{Base: indices, Index: row, Scale: 4}, row)
		MOVL(Mem{Base: spans, Disp: 8}, left.As32())
		VPBROADCASTD(Mem{Base: spans, Disp: 12}, owner)
		ADDQ(U8(16), spans)
		CMPQ(left, U8(8))
		JLE(LabelRef("tail"))
		Label("eight")
		VMOVDQU(Mem{Base: row}, eight)
		VMOVDQU(eight, Mem{Base: targets})
		VMOVDQU(owner, Mem{Base: owners})
		for _, pointer := range []reg.Register{row, targets, owners} {
			ADDQ(U8(32), pointer)
		}
		SUBQ(U8(8), left)
		CMPQ(left, U8(8))
		JGT(LabelRef("eight"))

		Comment("A masked load reads nothing past the row.")
		Label("tail")
		back := GP64()
		MOVQ(left, back)
		NEGQ(back)
		VMOVDQU(Mem{Base: ones, Index: back, Scale: 4, Disp: 32}, eight)
		VPMASKMOVD(Mem{Base: row}, eight, eight)
		VMOVDQU(eight, Mem{Base: targets})
		VMOVDQU(owner, Mem{Base: owners})
		LEAQ(Mem{Base: targets, Index: left, Scale: 4}, targets)
		LEAQ(Mem{Base: owners, Index: left, Scale: 4}, owners)
	})
	finish()
}
