package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const lineBytes, lineShift = 64, 6

// tier is an instruction set, with the size of its vector registers.
type tier struct {
	name  string
	bytes int
}

// line is the operands that hold 512 bits: one for AVX-512, two for AVX2.
type line []Op

func (t tier) wide() bool { return t.bytes == lineBytes }

func (t tier) vector() reg.VecVirtual {
	if t.wide() {
		return ZMM()
	}
	return YMM()
}

// registers returns a line of new registers.
func (t tier) registers() (l line) {
	for range lineBytes / t.bytes {
		l = append(l, t.vector())
	}
	return l
}

// at returns the line in memory at m.
func (t tier) at(m Mem) (l line) {
	for offset := 0; offset < lineBytes; offset += t.bytes {
		l = append(l, m.Offset(offset))
	}
	return l
}

// splat returns a line with word in each of its words.
func (t tier) splat(word uint64) line {
	scalar, low, v := GP64(), XMM(), t.vector()
	MOVQ(U64(word), scalar)
	VMOVQ(scalar, low)
	VPBROADCASTQ(low, v)
	return line{v, v}[:lineBytes/t.bytes]
}

// load returns a copy of src in new registers.
func (t tier) load(src line) line {
	dst := t.registers()
	t.move(src, dst)
	return dst
}

func (t tier) move(src, dst line) {
	for k := range dst {
		if t.wide() {
			VMOVDQU64(src[k], dst[k])
		} else {
			VMOVDQU(src[k], dst[k])
		}
	}
}

// apply emits a three-operand instruction for each part of the lines.
func apply(instruction func(...Op), a, b, dst line) {
	for k := range dst {
		instruction(a[k], b[k], dst[k])
	}
}

// shift emits a shift by a constant for each part of the lines.
func shift(instruction func(...Op), by int, src, dst line) {
	for k := range dst {
		instruction(U8(by), src[k], dst[k])
	}
}

func (t tier) either(avx512 func(...Op), avx2 func(a, b, dst Op)) func(...Op) {
	if t.wide() {
		return avx512
	}
	return func(o ...Op) { avx2(o[0], o[1], o[2]) }
}

func (t tier) or(a, b, dst line)  { apply(t.either(VPORQ, VPOR), a, b, dst) }
func (t tier) and(a, b, dst line) { apply(t.either(VPANDQ, VPAND), a, b, dst) }
func (t tier) xor(a, b, dst line) { apply(t.either(VPXORQ, VPXOR), a, b, dst) }

// andNot sets dst to a &^ b.
func (t tier) andNot(a, b, dst line) { apply(t.either(VPANDNQ, VPANDN), a, b, dst) }

// testEmpty sets the zero flag if l has no bit.
func (t tier) testEmpty(l line) {
	if t.wide() {
		k := K()
		VPTESTMQ(l[0], l[0], k)
		KORTESTB(k, k)
		return
	}
	both := YMM()
	VPOR(l[0], l[1], both)
	VPTEST(both, both)
}

// testFull sets the carry flag if l equals ones, which has all bits.
func (t tier) testFull(l, ones line) {
	if t.wide() {
		k := K()
		VPCMPEQQ(l[0], ones[0], k)
		KORTESTB(k, k)
		return
	}
	both := YMM()
	VPAND(l[0], l[1], both)
	VPTEST(ones[0], both)
}

// base loads the address of a slice parameter.
func base(name string) reg.Register { return Load(Param(name).Base(), GP64()) }

// span loads the bounds of a slice parameter with elements of 1<<shift bytes.
func span(name string, shift int) (start, end reg.Register) {
	start, end = base(name), Load(Param(name).Len(), GP64())
	SHLQ(U8(shift), end)
	ADDQ(start, end)
	return start, end
}

// walk emits body for each step bytes from at, which it advances, to end.
func walk(label string, at reg.Register, end Op, step int, body func()) {
	CMPQ(at, end)
	JAE(LabelRef(label + "Done"))
	Label(label)
	body()
	ADDQ(U32(step), at)
	CMPQ(at, end)
	JB(LabelRef(label))
	Label(label + "Done")
}

// vertexAt loads the vertex at m.
func vertexAt(m Mem) reg.GPVirtual {
	v := GP64()
	MOVL(m, v.As32())
	return v
}

// lineOf turns v into the offset of its line, and returns that line of table.
func (t tier) lineOf(table, v reg.Register) line {
	SHLQ(U8(lineShift), v)
	return t.at(Mem{Base: table, Index: v, Scale: 1})
}
