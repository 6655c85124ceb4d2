package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// sum is a way to add up numbers of one size.
type sum struct {
	name        string
	size        int
	instruction func(...Op)
	inAVX2      bool
}

// The fields of a term, and its size.
const toField, fromField, lanesField, oldField, termBytes = 0, 8, 16, 24, 32

// bit32 and bit64 have 1<<k in element k, for eight elements.
var bit32, bit64 Mem

func carries() {
	bit32 = GLOBL("bit32", RODATA|NOPTR)
	for k := range 8 {
		DATA(4*k, U32(1<<k))
	}
	bit64 = GLOBL("bit64", RODATA|NOPTR)
	for k := range 8 {
		DATA(8*k, U64(1<<k))
	}
	for _, s := range []sum{
		{"Add32", 4, VPADDD, true}, {"Add64", 8, VPADDQ, true},
		{"MinInt32", 4, VPMINSD, true}, {"MaxInt32", 4, VPMAXSD, true},
		{"MinUint32", 4, VPMINUD, true}, {"MaxUint32", 4, VPMAXUD, true},
		{"MinInt64", 8, VPMINSQ, false}, {"MaxInt64", 8, VPMAXSQ, false},
		{"MinUint64", 8, VPMINUQ, false}, {"MaxUint64", 8, VPMAXUQ, false},
		{"AddFloat64", 8, VADDPD, true}, {"MinFloat64", 8, VMINPD, true}, {"MaxFloat64", 8, VMAXPD, true},
	} {
		if s.inAVX2 {
			s.carry("AVX2", 8, s.blockAVX2)
		}
		s.carry("AVX512", 16, s.blockAVX512)
	}
}

// carry emits a kernel that takes each term in blocks of some lanes, and skips the
// blocks that have none.
func (s sum) carry(set string, blockLanes int, block func(y, x Mem, lanes, old reg.GPVirtual)) {
	begin("carry"+s.name+set, "func(terms []struct{to, from int; lanes, old uint64}, y, x []byte)")
	terms, y, x := base("terms"), base("y"), base("x")
	address := func(array reg.Register, field int) reg.Register {
		r := GP64()
		MOVQ(Mem{Base: terms, Disp: field}, r)
		LEAQ(Mem{Base: array, Index: r, Scale: uint8(s.size)}, r)
		return r
	}
	forEach("terms", func(reg.Register) {
		const ahead = lookAhead * termBytes
		lowest, highest := GP64(), GP64()
		TZCNTQ(Mem{Base: terms, Disp: ahead + lanesField}, lowest)
		MOVQ(lowest, highest)
		BSRQ(Mem{Base: terms, Disp: ahead + lanesField}, highest)
		for _, row := range []reg.Register{address(y, ahead+toField), address(x, ahead+fromField)} {
			PREFETCHT0(Mem{Base: row, Index: lowest, Scale: uint8(s.size)})
			PREFETCHT0(Mem{Base: row, Index: highest, Scale: uint8(s.size)})
		}
	}, func(reg.Register) {
		to, from, rest := address(y, toField), address(x, fromField), GP64()
		MOVQ(Mem{Base: terms, Disp: lanesField}, rest)
		TESTQ(rest, rest)
		JEQ(LabelRef("next"))
		Label("block")
		first, lanes, old, later := GP64(), GP64(), GP64(), GP64()
		TZCNTQ(rest, first)
		ANDQ(I8(-blockLanes), first)
		SHRXQ(first, rest, lanes)
		SHRXQ(first, Mem{Base: terms, Disp: oldField}, old)
		block(Mem{Base: to, Index: first, Scale: uint8(s.size)}, Mem{Base: from, Index: first, Scale: uint8(s.size)}, lanes, old)
		MOVQ(I32(-1<<blockLanes), later)
		SHLXQ(first, later, later)
		ANDQ(later, rest)
		JNE(LabelRef("block"))
		Label("next")
		ADDQ(U8(termBytes), terms)
	})
	finish()
}

func (s sum) blockAVX512(y, x Mem, lanes, old reg.GPVirtual) {
	moving, summing := K(), K()
	KMOVW(lanes.As32(), moving)
	KMOVW(old.As32(), summing)
	load, store := VMOVDQU32_Z, VMOVDQU32
	if s.size == 8 {
		load, store = VMOVDQU64_Z, VMOVDQU64
	}
	for offset := 0; offset < 16*s.size; offset += 64 {
		if offset > 0 {
			KSHIFTRW(U8(8), moving, moving)
			KSHIFTRW(U8(8), summing, summing)
		}
		value := ZMM()
		load(x.Offset(offset), moving, value)
		s.instruction(y.Offset(offset), value, summing, value)
		store(value, moving, y.Offset(offset))
	}
}

func (s sum) blockAVX2(y, x Mem, lanes, old reg.GPVirtual) {
	bit, equal, move := bit32, VPCMPEQD, VPMASKMOVD
	if s.size == 8 {
		bit, equal, move = bit64, VPCMPEQQ, VPMASKMOVQ
	}
	spread := func(bits reg.GPVirtual) reg.VecVirtual {
		all := YMM()
		VMOVD(bits.As32(), all.AsX())
		VPBROADCASTD(all.AsX(), all)
		return all
	}
	allLanes, allOld := spread(lanes), spread(old)
	for offset := 0; offset < 8*s.size; offset += 32 {
		own, moving, summing, value, total := YMM(), YMM(), YMM(), YMM(), YMM()
		VMOVDQU(bit.Offset(offset), own)
		VPAND(own, allLanes, moving)
		equal(own, moving, moving)
		VPAND(own, allOld, summing)
		equal(own, summing, summing)
		move(x.Offset(offset), moving, value)
		move(y.Offset(offset), summing, total)
		s.instruction(total, value, total)
		VPBLENDVB(summing, total, value, value)
		move(value, moving, y.Offset(offset))
	}
}
