package main

import (
	. "github.com/mmcloughlin/avo/build"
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
	body(base(param), func(s string) string { return param + "_" + s })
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

func (t tier) gather(from Mem, mask reg.Register) reg.VecVirtual {
	v := t.cleared()
	t.gatherInto(v, from, mask)
	return v
}

// gatherInto works on a copy of mask, which the instruction clears.
func (t tier) gatherInto(v reg.VecVirtual, from Mem, mask reg.Register) {
	if t == avx512 {
		k := K()
		KMOVW(mask, k)
		VPGATHERDD(from, k, v)
	} else {
		k := YMM()
		VMOVDQA(mask, k)
		VPGATHERDD(k, from, v)
	}
}

// bitTester looks vertices up in a bitmap.
type bitTester struct {
	tier
	bitmap, constant, flip reg.Register
}

func (t tier) tester(bitmap, flip reg.Register) bitTester {
	if t == avx512 {
		return bitTester{t, bitmap, t.constant(1), flip}
	}
	return bitTester{t, bitmap, t.constant(31), flip}
}

// test masks the lanes of mask whose vertex has its bit set, after any flip.
func (b bitTester) test(vertices, mask reg.Register) reg.Register {
	index := b.vec()
	VPSRLD(Imm(5), vertices, index)
	words := b.gather(at(b.bitmap, index, 4), mask)
	if b.tier == avx512 {
		if b.flip != nil {
			VPXORD(b.flip, words, words)
		}
		hits := K()
		VPRORVD(vertices, words, words)
		VPTESTMD(b.constant, words, mask, hits)
		return hits
	}
	if b.flip != nil {
		VPXOR(b.flip, words, words)
	}
	VPANDN(b.constant, vertices, index)
	VPSLLVD(index, words, words)
	VPAND(mask, words, words)
	return words
}

// packer returns a function that moves the masked lanes of a vector to its
// front. bits is bitsOf(mask).
func (t tier) packer(mask reg.Register, bits reg.GPVirtual) func(v reg.Register) reg.VecVirtual {
	if t == avx512 {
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
