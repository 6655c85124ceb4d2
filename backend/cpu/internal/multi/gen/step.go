package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// output appends vertices and their new lanes to found and fresh.
type output struct {
	tier
	found, fresh, count reg.Register
	grew                line
}

func (t tier) newOutput(found string) output {
	o := output{t, base(found), base("fresh"), GP64(), t.load(t.at(Mem{Base: Load(Param("grew"), GP64())}))}
	XORQ(o.count, o.count)
	return o
}

// add keeps v if lanes is not empty. It does not branch.
func (o output) add(v reg.GPVirtual, lanes line) {
	place, some := GP64(), GP64()
	MOVL(v.As32(), Mem{Base: o.found, Index: o.count, Scale: 4})
	MOVQ(o.count, place)
	o.move(lanes, o.lineOf(o.fresh, place))
	o.or(lanes, o.grew, o.grew)
	XORL(some.As32(), some.As32())
	o.testEmpty(lanes)
	SETNE(some.As8())
	ADDQ(some, o.count)
}

func (o output) close() {
	o.move(o.grew, o.at(Mem{Base: Load(Param("grew"), GP64())}))
	Store(o.count, Return("count"))
}

// row loads the range of v's arcs.
func row(v reg.Register) (first, end reg.Register) {
	first, end = GP64(), base("offsets")
	MOVQ(Mem{Base: end, Index: v, Scale: 8}, first)
	MOVQ(Mem{Base: end, Index: v, Scale: 8, Disp: 8}, end)
	return first, end
}

// How far the kernels prefetch, in arcs and in listed vertices. A prefetch
// retires at once, so more misses overlap than the loads alone would allow.
const arcsAhead, verticesAhead = 48, 32

// lookAhead returns an emitter that shows visit the count elements of a list of
// vertices from index at plus distance, unless that passes the list's end.
func lookAhead(name string, list reg.Register, distance, count int) func(at reg.Register, visit func(v reg.Register)) {
	limit, length, labels := AllocLocal(8), Load(Param(name).Len(), GP64()), 0
	SUBQ(U8(distance+count), length)
	MOVQ(length, limit)
	return func(at reg.Register, visit func(v reg.Register)) {
		labels++
		label := fmt.Sprint(name, "Fetched", labels)
		CMPQ(at, limit)
		JGT(LabelRef(label))
		for k := range count {
			visit(vertexAt(Mem{Base: list, Index: at, Scale: 4, Disp: 4 * (distance + k)}))
		}
		Label(label)
	}
}

// prefetch returns a visitor that prefetches a vertex's line of each table.
func prefetch(tables ...reg.Register) func(v reg.Register) {
	return func(v reg.Register) {
		SHLQ(U8(lineShift), v)
		for _, table := range tables {
			PREFETCHT0(Mem{Base: table, Index: v, Scale: 1})
		}
	}
}

// eachListed emits body for each vertex of a list, prefetching lines of tables.
func eachListed(name string, tables []reg.Register, body func(v reg.GPVirtual)) {
	list, at, end := base(name), GP64(), AllocLocal(8)
	MOVQ(Load(Param(name).Len(), GP64()), end)
	ahead := lookAhead(name, list, verticesAhead, 1)
	MOVQ(I32(-verticesAhead), at)
	Label("vertex")
	ahead(at, prefetch(tables...))
	TESTQ(at, at)
	JS(LabelRef("onward"))
	CMPQ(at, end)
	JGE(LabelRef("done"))
	body(vertexAt(Mem{Base: list, Index: at, Scale: 4}))
	Label("onward")
	INCQ(at)
	JMP(LabelRef("vertex"))
	Label("done")
}

func (t tier) pull() {
	t.begin("pull", "func(offsets []int64, indices []uint32, seen, next []line, pending, found []uint32, "+
		"fresh []line, live, grew *line) (count, kept int, keptArcs int64)")
	ones, dead := t.splat(1<<64-1), t.registers()
	t.xor(t.at(Mem{Base: Load(Param("live"), GP64())}), ones, dead)
	out := t.newOutput("found")
	indices, seen, keep, keptArcs := base("indices"), base("seen"), base("pending"), GP64()
	XORQ(keptArcs, keptArcs)
	ahead := lookAhead("indices", indices, arcsAhead, 4)
	at, end := span("pending", 2)
	spilledEnd := AllocLocal(8)
	MOVQ(end, spilledEnd)
	walk("vertex", at, spilledEnd, 4, func() {
		v := vertexAt(Mem{Base: at})
		arc, last := row(v)
		old, sum := t.load(t.lineOf(seen, v)), t.registers()
		t.or(dead, old, sum)
		gather := func(arc reg.Register, k int) {
			t.or(t.lineOf(seen, vertexAt(Mem{Base: indices, Index: arc, Scale: 4, Disp: 4 * k})), sum, sum)
		}

		Comment("Four arcs at a time while more than four are left; arc is the last of the four.")
		DECQ(last)
		ADDQ(U8(3), arc)
		CMPQ(arc, last)
		JGE(LabelRef("tail"))
		Label("four")
		ahead(arc, prefetch(seen))
		for k := -3; k <= 0; k++ {
			gather(arc, k)
		}
		t.testFull(sum, ones)
		JCS(LabelRef("gathered"))
		ADDQ(U8(4), arc)
		CMPQ(arc, last)
		JLT(LabelRef("four"))

		Comment("One to four arcs without a branch: reading the last one again does no harm.")
		Label("tail")
		ahead(arc, prefetch(seen))
		gather(arc, -3)
		for k := -2; k < 0; k++ {
			clamped := GP64()
			LEAQ(Mem{Base: arc, Disp: k}, clamped)
			CMPQ(clamped, last)
			CMOVQGT(last, clamped)
			gather(clamped, 0)
		}
		gather(last, 0)

		Label("gathered")
		lanes := t.registers()
		t.andNot(sum, dead, lanes)
		t.andNot(lanes, old, lanes)
		t.or(lanes, old, old)
		t.move(old, t.at(Mem{Base: base("next"), Index: v, Scale: 1}))
		SHRQ(U8(lineShift), v)
		out.add(v, lanes)

		Comment("Keep the vertex unless it has every live lane.")
		first, degree := row(v)
		SUBQ(first, degree)
		MOVL(v.As32(), Mem{Base: keep})
		open := GP64()
		XORL(open.As32(), open.As32())
		t.testFull(sum, ones)
		SETCC(open.As8())
		LEAQ(Mem{Base: keep, Index: open, Scale: 4}, keep)
		IMULQ(open, degree)
		ADDQ(degree, keptArcs)
	})
	out.close()
	SUBQ(base("pending"), keep)
	SHRQ(U8(2), keep)
	Store(keep, Return("kept"))
	Store(keptArcs, Return("keptArcs"))
	finish()
}

func (t tier) push() {
	t.begin("push", "func(offsets []int64, indices []uint32, seen, next []line, active []uint32, "+
		"closed []uint8, touched []uint32) (count int)")
	indices, next, closed, touched, count := base("indices"), base("next"), base("closed"), base("touched"), GP64()
	XORQ(count, count)
	seen := base("seen")
	eachListed("active", []reg.Register{seen}, func(u reg.GPVirtual) {
		arc, stop := row(u)
		lanes := t.load(t.lineOf(seen, u))
		walk("arc", arc, stop, 1, func() {
			v, first := vertexAt(Mem{Base: indices, Index: arc, Scale: 4}), GP64()
			MOVL(v.As32(), Mem{Base: touched, Index: count, Scale: 4})
			MOVBQZX(Mem{Base: closed, Index: v, Scale: 1}, first)
			MOVB(U8(1), Mem{Base: closed, Index: v, Scale: 1})
			XORQ(U8(1), first)
			ADDQ(first, count)
			target, sum := t.lineOf(next, v), t.registers()
			t.or(target, lanes, sum)
			t.move(sum, target)
		})
	})
	Store(count, Return("count"))
	finish()
}

func (t tier) settle() {
	t.begin("settle", "func(seen, next []line, closed []uint8, touched []uint32, fresh []line, grew *line) (count int)")
	out := t.newOutput("touched")
	seen, next, closed := base("seen"), base("next"), base("closed")
	eachListed("touched", []reg.Register{seen, next}, func(v reg.GPVirtual) {
		offset := GP64()
		MOVB(U8(0), Mem{Base: closed, Index: v, Scale: 1})
		MOVQ(v, offset)
		home := t.lineOf(seen, offset)
		old, lanes := t.load(home), t.registers()
		t.andNot(t.at(Mem{Base: next, Index: offset, Scale: 1}), old, lanes)
		t.or(lanes, old, old)
		t.move(old, home)
		out.add(v, lanes)
	})
	out.close()
	finish()
}
