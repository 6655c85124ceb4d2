package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// tier is an instruction set.
type tier string

func (t tier) wide() bool { return t == "AVX512" }

// line is the registers of eight floats: one for AVX-512, and two for AVX2.
type line []reg.VecVirtual

func (t tier) line() line {
	if t.wide() {
		return line{ZMM()}
	}
	return line{YMM(), YMM()}
}

func (t tier) load(m Mem) line {
	l := t.line()
	for k := range l {
		VMOVUPD(m.Offset(32*k), l[k])
	}
	return l
}

func (l line) store(m Mem) {
	for k := range l {
		VMOVUPD(l[k], m.Offset(32*k))
	}
}

func (t tier) broadcast(m Mem) line {
	l := t.line()
	VBROADCASTSD(m, l[0])
	return line{l[0], l[0]}[:len(l)]
}

func (t tier) zero() line {
	l := t.line()
	VXORPD(reg.X0, reg.X0, l[0].AsX())
	return line{l[0], l[0]}[:len(l)]
}

// apply sets l to l op other, and returns it.
func (l line) apply(op func(...Op), other line) line {
	for k := range l {
		op(other[k], l[k], l[k])
	}
	return l
}

// mask is eight lanes: a mask register, or two vectors of ones and zeros.
type mask struct {
	bits    reg.OpmaskVirtual
	vectors line
}

// masker returns a function that makes the mask for the low byte of a register.
func (t tier) masker() func(lanes reg.GPVirtual) mask {
	if t.wide() {
		return func(lanes reg.GPVirtual) mask {
			k := K()
			KMOVB(lanes.As32(), k)
			return mask{bits: k}
		}
	}
	table := address(laneMasks)
	return func(lanes reg.GPVirtual) mask {
		l := t.line()
		for k := range l {
			nibble := GP64()
			RORXL(U8((32-2+4*k)%32), lanes.As32(), nibble.As32())
			ANDL(U8(15<<2), nibble.As32())
			VMOVUPD(Mem{Base: table, Index: nibble, Scale: 8}, l[k])
		}
		return mask{vectors: l}
	}
}

// keep zeroes the lanes of l that m lacks.
func (m mask) keep(l line) line {
	if m.bits == nil {
		return l.apply(VANDPD, m.vectors)
	}
	VMOVAPD_Z(l[0], m.bits, l[0])
	return l
}

// add adds the lanes of more that m has to sum. It may change more.
func (m mask) add(sum, more line) line {
	if m.bits == nil {
		return sum.apply(VADDPD, m.keep(more))
	}
	VADDPD(more[0], sum[0], m.bits, sum[0])
	return sum
}

// blend copies the lanes of from that m has into l.
func (m mask) blend(l, from line) line {
	for k := range l {
		if m.bits == nil {
			VBLENDVPD(m.vectors[k], from[k], l[k], l[k])
		} else {
			VMOVAPD(from[k], m.bits, l[k])
		}
	}
	return l
}

// The fields of a vertex.
const targetsField, copiesField, sumField = 0, 8, 16

// How many elements of a list ahead the kernels prefetch.
const visitsAhead, termsAhead = 8, 24

// times32 turns the number of a vertex into an index for lineAt and vertexAt.
func times32(v reg.Register) reg.Register {
	index := GP64()
	RORXQ(U8(64-5), v, index)
	return index
}

func lineAt(lines array, index reg.Register) Mem {
	return Mem{Base: lines.start, Index: index, Scale: 2}
}

func vertexAt(vertices array, index reg.Register, field int) Mem {
	return Mem{Base: vertices.start, Index: index, Scale: 1, Disp: field}
}

// visitOf returns the index of the line of a tag's visit.
func visitOf(tag reg.GPVirtual) reg.GPVirtual {
	index := GP64()
	RORXL(U8(8-5), tag.As32(), index.As32())
	ANDL(U32(255<<5), index.As32())
	return index
}

// eachVisit emits body for each of the parameter visited, with the index of its vertex.
func eachVisit(counts, vertices array, body func(k, index reg.Register)) {
	visited := slice("visited", 4)
	loop("visited", visitsAhead, func(k reg.Register) {
		index := times32(visited.get(k, visitsAhead))
		PREFETCHT0(lineAt(counts, index))
		PREFETCHT0(vertexAt(vertices, index, 0))
	}, func(k reg.Register) { body(k, times32(visited.get(k, 0))) })
}

// eachTerm emits body for each of the parameters to and tags.
func eachTerm(counts array, body func(k reg.Register, v, tag reg.GPVirtual)) {
	to, tags := slice("to", 4), slice("tags", 2)
	loop("to", termsAhead, func(k reg.Register) {
		PREFETCHT0(lineAt(counts, times32(to.get(k, termsAhead))))
	}, func(k reg.Register) { body(k, to.get(k, 0), tags.get(k, 0)) })
}

func pointee(name string) Mem { return Mem{Base: Load(Param(name), GP64())} }

func (t tier) weigh() {
	kernel("weigh"+string(t), "func(visited []uint32, counts []LINE, vertices []VERTEX, carried []LINE, most *LINE)", func() {
		counts, vertices, carried, most := slice("counts", 0), slice("vertices", 0), slice("carried", 0), t.load(pointee("most"))
		eachVisit(counts, vertices, func(k, index reg.Register) {
			paths := t.load(lineAt(counts, index)).apply(VMULPD, t.broadcast(vertexAt(vertices, index, copiesField)))
			paths.store(lineAt(carried, times32(k)))
			most.apply(VMAXPD, paths)
		})
		most.store(pointee("most"))
	})
}

func (t tier) spread() {
	kernel("spread"+string(t), "func(to []uint32, tags []uint16, carried, counts []LINE, next, had []uint8, found []uint32) (n int)", func() {
		carried, counts, next, had := slice("carried", 0), slice("counts", 0), slice("next", 1), slice("had", 1)
		maskOf := t.masker()
		eachTerm(counts, func(k reg.Register, v, tag reg.GPVirtual) {
			home := lineAt(counts, times32(v))
			maskOf(tag).add(t.load(home), t.load(lineAt(carried, visitOf(tag)))).store(home)
			old := next.get(v, 0)
			MOVB(old.As8(), had.at(k, 0))
			ORL(old.As32(), tag.As32())
			MOVB(tag.As8(), next.at(v, 0))
		})
		to, found, k, n, end := slice("to", 4), slice("found", 4), counter(), counter(), Load(Param("to").Len(), GP64())
		JMP(LabelRef("more"))
		Label("list")
		MOVL(to.get(k, 0).As32(), found.at(n, 0))
		CMPB(had.at(k, 0), U8(1))
		ADCQ(U8(0), n)
		INCQ(k)
		Label("more")
		CMPQ(k, end)
		JLT(LabelRef("list"))
		Store(n, Return("n"))
	})
}

func (t tier) collect() {
	kernel("collect"+string(t), "func(to []uint32, tags []uint16, counts, below []LINE)", func() {
		counts, below, last, maskOf := slice("counts", 0), slice("below", 0), GP64(), t.masker()
		sum := t.load(Mem{Base: below.start})
		MOVQ(I32(-1), last)
		eachTerm(counts, func(_ reg.Register, v, tag reg.GPVirtual) {
			Comment("The sum of a visit stays in a register, as a load would wait for the last store.")
			visit, same := visitOf(tag), GP64()
			XORQ(visit, last)
			CMPQ(last, U8(1))
			SBBQ(last, last)
			MOVQ(last, same)
			MOVQ(visit, last)
			now := maskOf(same).add(maskOf(tag).keep(t.load(lineAt(counts, times32(v)))), sum)
			now.store(lineAt(below, visit))
			for k := range now {
				VMOVAPD(now[k], sum[k])
			}
		})
	})
}

func (t tier) settle() {
	kernel("settle"+string(t), "func(visited []uint32, lanes []uint8, counts []LINE, vertices []VERTEX, below []LINE, "+
		"weights *LINE, weightOf *[256]float64, reach *LINE)", func() {
		lanes, counts, vertices, below := slice("lanes", 1), slice("counts", 0), slice("vertices", 0), slice("below", 0)
		weights, weightOf := pointee("weights"), array{Load(Param("weightOf"), GP64()), 8}
		reach, zero, maskOf := t.load(pointee("reach")), t.zero(), t.masker()
		eachVisit(counts, vertices, func(k, index reg.Register) {
			bits, home, own := lanes.get(k, 0), lineAt(counts, index), lineAt(below, times32(k))
			m := maskOf(bits)
			sum := m.keep(t.load(own)).apply(VMULPD, t.broadcast(vertexAt(vertices, index, copiesField)))
			zero.store(own)

			Comment("The other lanes divide the targets by themselves, which is quick and harmless.")
			targets, paths := t.line(), t.line()
			for j := range targets {
				VBROADCASTSD(vertexAt(vertices, index, targetsField), targets[j])
				VMOVAPD(targets[j], paths[j])
			}
			old := t.load(home)
			m.blend(paths, old)
			shares := t.line()
			for j := range shares {
				VDIVPD(paths[j], targets[j], shares[j])
			}
			m.blend(old, shares.apply(VADDPD, sum)).store(home)
			m.add(reach, targets)

			pair := t.total(sum.apply(VMULPD, paths).apply(VMULPD, t.load(weights)))
			VMOVHPD(weightOf.at(bits, 0), pair, pair)
			VADDPD(vertexAt(vertices, index, sumField), pair, pair)
			VMOVUPD(pair, vertexAt(vertices, index, sumField))
		})
		reach.store(pointee("reach"))
	})
}

// total returns a register whose first float is the sum of l's.
func (t tier) total(l line) reg.VecVirtual {
	four, two, upper := YMM(), XMM(), XMM()
	if t.wide() {
		VEXTRACTF64X4(U8(1), l[0], four)
		VADDPD(l[0].AsY(), four, four)
	} else {
		VADDPD(l[0], l[1], four)
	}
	VEXTRACTF128(U8(1), four, two)
	VADDPD(four.AsX(), two, two)
	VUNPCKHPD(two, two, upper)
	VADDSD(upper, two, two)
	return two
}
