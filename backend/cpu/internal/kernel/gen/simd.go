package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// tier emits one algorithm for either vector width. A lane mask is a mask
// register in AVX-512, and the sign bits of a vector in AVX2.
type tier struct {
	name  string
	lanes int
}

var (
	avx2   = tier{"AVX2", 8}
	avx512 = tier{"AVX512", 16}
)

var laneNumbers, laneBits, shortBits Mem

func declareConstants() {
	laneNumbers = GLOBL("laneNumbers", RODATA|NOPTR)
	for i := range 16 {
		DATA(4*i, U32(i))
	}
	laneBits = GLOBL("laneBits", RODATA|NOPTR)
	for i := range 8 {
		DATA(4*i, U32(31-i))
	}
	shortBits = GLOBL("shortBits", RODATA|NOPTR)
	for i := range 16 {
		DATA(2*i, U16(1<<i))
	}
}

func (t tier) text(name, signature string) {
	TEXT(name+t.name, NOSPLIT, signature)
	Pragma("noescape")
}

func base(name string) reg.Register   { return Load(Param(name).Base(), GP64()) }
func length(name string) reg.Register { return Load(Param(name).Len(), GP64()) }

func at(base, index reg.Register, scale uint8) Mem {
	return Mem{Base: base, Index: index, Scale: scale}
}

func zero() reg.GPVirtual {
	r := GP64()
	XORL(r.As32(), r.As32())
	return r
}

func copyOf(from Op) reg.GPVirtual {
	r := GP64()
	MOVQ(from, r)
	return r
}

func finish(results ...reg.Register) {
	for i, r := range results {
		Store(r, ReturnIndex(i))
	}
	VZEROUPPER()
	RET()
}

// eitherWay emits body twice, without and with the optional slice named param,
// so that the loops do not test for it. Each body ends in finish.
func eitherWay(param string, body func(optional reg.Register, label func(string) string)) {
	CMPQ(length(param), Imm(0))
	JNE(LabelRef(param))
	body(nil, func(s string) string { return s })
	Label(param)
	body(base(param), prefixed(param))
}

// prefixed returns a function that makes labels unique within a kernel.
func prefixed(prefix string) func(string) string {
	return func(s string) string { return prefix + "_" + s }
}

// eachIndex emits a loop from 0 to count.
func eachIndex(name string, count Op, body func(i reg.GPVirtual)) {
	i := zero()
	JMP(LabelRef(name + "_test"))
	Label(name)
	body(i)
	INCQ(i)
	Label(name + "_test")
	CMPQ(i, count)
	JL(LabelRef(name))
}

// eachWordOf emits body for each word of the slice named param, with its address and index.
func eachWordOf(param string, label func(string) string, body func(word Mem, i reg.Register)) {
	words := base(param)
	eachIndex(label("loop"), argumentLength(param), func(i reg.GPVirtual) { body(at(words, i, 8), i) })
}

// argument returns the address of a parameter, for a loop that is short of registers.
func argument(name string) Mem { return addressOf(Param(name)) }

func argumentBase(name string) Mem { return addressOf(Param(name).Base()) }

func argumentLength(name string) Mem { return addressOf(Param(name).Len()) }

func addressOf(c gotypes.Component) Mem {
	p, err := c.Resolve()
	if err != nil {
		panic(err)
	}
	return p.Addr
}

func element(list, i reg.Register) reg.GPVirtual {
	r := GP64()
	MOVL(at(list, i, 4), r.As32())
	return r
}

func (t tier) vec() reg.VecVirtual {
	if t == avx512 {
		return ZMM()
	}
	return YMM()
}

func (t tier) move(from, to Op) {
	if t == avx512 {
		VMOVDQU32(from, to)
	} else {
		VMOVDQU(from, to)
	}
}

func (t tier) load(m Mem) reg.VecVirtual {
	v := t.vec()
	t.move(m, v)
	return v
}

func (t tier) cleared() reg.VecVirtual {
	v := t.vec()
	if t == avx512 {
		VPXORD(v, v, v)
	} else {
		VPXOR(v, v, v)
	}
	return v
}

func (t tier) broadcast(r reg.GPVirtual) reg.VecVirtual {
	v := t.vec()
	if t == avx512 {
		VPBROADCASTD(r.As32(), v)
	} else {
		VMOVD(r.As32(), v.AsX())
		VPBROADCASTD(v.AsX(), v)
	}
	return v
}

func (t tier) constant(c uint32) reg.VecVirtual {
	r := GP64()
	MOVL(U32(c), r.As32())
	return t.broadcast(r)
}

// firstLanes masks the lanes below n, which may exceed their number.
func (t tier) firstLanes(n reg.GPVirtual) reg.Register {
	var mask reg.Register = YMM()
	if t == avx512 {
		mask = K()
	}
	VPCMPGTD(laneNumbers, t.broadcast(n), mask)
	return mask
}

// lanesOf masks the lanes whose bits are set in the low end of r.
func (t tier) lanesOf(r reg.GPVirtual) reg.Register {
	if t == avx512 {
		k := K()
		KMOVW(r.As32(), k)
		return k
	}
	v := t.broadcast(r)
	VPSLLVD(laneBits, v, v)
	return v
}

func (t tier) bitsOf(mask reg.Register) reg.GPVirtual {
	r := GP64()
	if t == avx512 {
		KMOVW(mask, r.As32())
	} else {
		VMOVMSKPS(mask, r.As32())
	}
	return r
}

// loadMasked touches no memory in the lanes outside mask.
func (t tier) loadMasked(m Mem, mask reg.Register) reg.VecVirtual {
	v := t.vec()
	if t == avx512 {
		VMOVDQU32_Z(m, mask, v)
	} else {
		VPMASKMOVD(m, mask, v)
	}
	return v
}

// blendInto rewrites the whole vector at m, since AVX2's masked store is slow.
func (t tier) blendInto(v, mask reg.Register, m Mem) {
	if t == avx512 {
		VMOVDQU32(v, mask, m)
		return
	}
	old := t.load(m)
	VBLENDVPS(mask, v, old, old)
	VMOVDQU(old, m)
}

// gatherEight loads the 32-bit table[places[k]] into lane k. It uses plain loads, since
// the gather instruction took about 30 cycles on the Ice Lake server that was measured.
func gatherEight(table reg.Register, places Mem) reg.VecVirtual {
	halves := [2]reg.VecVirtual{YMM(), YMM()}
	for k := range 8 {
		place, half := GP64(), halves[k%2]
		MOVL(places.Offset(4*k), place.As32())
		if k < 2 {
			VPBROADCASTD(at(table, place, 4), half)
			continue
		}
		element := YMM()
		VPBROADCASTD(at(table, place, 4), element)
		VPBLENDD(Imm(1<<k), element, half, half)
	}
	VPBLENDD(Imm(0xaa), halves[1], halves[0], halves[0])
	return halves[0]
}

// bitTester looks vertices up in a bitmap.
type bitTester struct {
	bitmap, lowBits reg.Register
	places          Mem // eight of them, on the stack
}

func newTester(bitmap reg.Register, places Mem) bitTester {
	return bitTester{bitmap, avx2.constant(31), places}
}

// test returns the bits of eight vertices, in the signs of a vector.
func (b bitTester) test(vertices reg.Register) reg.VecVirtual {
	v := YMM()
	VPSRLD(Imm(5), vertices, v)
	VMOVDQU(v, b.places)
	words := gatherEight(b.bitmap, b.places)
	VPANDN(b.lowBits, vertices, v)
	VPSLLVD(v, words, words)
	return words
}

// testWord writes the bits of 64 vertices to out, which may overlap the first eight.
func (b bitTester) testWord(vertices, out Mem) {
	for group := range 8 {
		bits := avx2.bitsOf(b.test(avx2.load(vertices.Offset(32 * group))))
		MOVB(bits.As8(), out.Offset(group))
	}
}

// alignedLocal returns stack memory for one vector, which crosses no cache line.
func alignedLocal() Mem {
	r := GP64()
	LEAQ(AllocLocal(64).Offset(31), r)
	ANDQ(I8(-32), r)
	return Mem{Base: r}
}

// lowLanes returns the low end of a word: one bit for each lane.
func (t tier) lowLanes(word reg.GPVirtual) reg.GPVirtual {
	bits := GP64()
	if t == avx512 {
		MOVWLZX(word.As16(), bits.As32())
	} else {
		MOVBLZX(word.As8(), bits.As32())
	}
	return bits
}

// packer returns a function that moves to the front of a vector the lanes whose
// bits are set.
func (t tier) packer(bits reg.GPVirtual) func(v reg.Register) reg.VecVirtual {
	if t == avx512 {
		mask := t.lanesOf(bits)
		return func(v reg.Register) reg.VecVirtual {
			packed := ZMM()
			VPCOMPRESSD_Z(v, mask, packed)
			return packed
		}
	}
	table, order := GP64(), YMM()
	LEAQ(NewDataAddr(Symbol{Name: "·setBitPlaces"}, 0), table)
	VPMOVZXBD(at(table, bits, 8), order)
	return func(v reg.Register) reg.VecVirtual {
		packed := YMM()
		VPERMD(v, order, packed)
		return packed
	}
}
