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

const termType = "struct{to, from int; lanes, old uint64}"

func (s shape) reach() {
	s.begin("reach", "func(targets, owners []uint32, in, mask []uint64, pick, flip uint64, terms []"+termType+") (n int)")
	targets, owners, in, terms := base("targets"), base("owners"), base("in"), base("terms")
	m := mask{shape: s, lines: base("mask"), pick: onStack(Load(Param("pick"), GP64()))}
	flip, n := Load(Param("flip"), GP64()), zeroed()
	Comment("n counts in units of 8 bytes, so that it can be an index.")
	forEach("targets", func(reg.Register) {}, func(k reg.Register) {
		v, owner, lanes, next := element(targets, k, 0), element(owners, k, 0), GP64(), GP64()
		MOVQ(m.place(v), lanes)
		XORQ(flip, lanes)
		ANDQ(at(in, s.scale(owner)), lanes)
		MOVQ(v, at(terms, n).Offset(toField))
		MOVQ(owner, at(terms, n).Offset(fromField))
		MOVQ(lanes, at(terms, n).Offset(lanesField))
		LEAQ(Mem{Base: n, Disp: termBytes / 8}, next)
		CMOVQNE(next, n)
	})
	SHRQ(U8(2), n)
	Store(n, Return("n"))
	RET()
}

func (s shape) address() {
	s.begin("address", "func(terms []"+termType+", sums []uint64, targets, sources []uint32, "+
		"how *struct{toPitch, toFirst, fromPitch, fromFirst int; kept uint64})")
	terms, sums, how := base("terms"), base("sums"), pointee("how")
	type end struct {
		name         string
		list, length reg.Register
		field, pitch int
	}
	ends := []end{
		{"targets", base("targets"), Load(Param("targets").Len(), GP64()), toField, 0},
		{"sources", base("sources"), Load(Param("sources").Len(), GP64()), fromField, 16},
	}
	forEach("terms", func(reg.Register) {}, func(reg.Register) {
		to, lanes, old := GP64(), GP64(), GP64()
		MOVQ(Mem{Base: terms, Disp: toField}, to)
		MOVQ(Mem{Base: terms, Disp: lanesField}, lanes)
		sum := at(sums, s.scale(to))
		MOVQ(sum, old)
		ORQ(lanes, sum)
		ORQ(how.Offset(32), old)
		ANDQ(lanes, old)
		MOVQ(old, Mem{Base: terms, Disp: oldField})
		for _, e := range ends {
			v := GP64()
			MOVQ(Mem{Base: terms, Disp: e.field}, v)
			TESTQ(e.length, e.length)
			JEQ(LabelRef(e.name + "Found"))
			MOVL(Mem{Base: e.list, Index: v, Scale: 4}, v.As32())
			Label(e.name + "Found")
			IMULQ(how.Offset(e.pitch), v)
			ADDQ(how.Offset(e.pitch+8), v)
			MOVQ(v, Mem{Base: terms, Disp: e.field})
		}
		ADDQ(U8(termBytes), terms)
	})
	RET()
}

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
	begin("carry"+s.name+set, "func(terms []"+termType+", y, x []byte)")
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
		ANDQ(I8(-min(int8(blockLanes), int8(64/s.size))), first)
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

// blockAVX512 takes two registers for 64-bit numbers. If the second has no lane, it is
// pointed at the first one's memory, since even a load of nothing fetches its cache line.
func (s sum) blockAVX512(y, x Mem, lanes, old reg.GPVirtual) {
	moving, summing, value := K(), K(), ZMM()
	KMOVW(lanes.As32(), moving)
	KMOVW(old.As32(), summing)
	if s.size == 4 {
		VMOVDQU32_Z(x, moving, value)
		s.instruction(y, value, summing, value)
		VMOVDQU32(value, moving, y)
		return
	}
	upper, upperMoving, upperSumming, upperValue := GP64(), K(), K(), ZMM()
	LEAQ(Mem{Base: y.Index, Disp: 8}, upper)
	TESTL(U32(0xff00), lanes.As32())
	CMOVQEQ(y.Index, upper)
	upperY, upperX := y.Idx(upper, 8), x.Idx(upper, 8)
	KSHIFTRW(U8(8), moving, upperMoving)
	KSHIFTRW(U8(8), summing, upperSumming)
	VMOVDQU64_Z(x, moving, value)
	VMOVDQU64_Z(upperX, upperMoving, upperValue)
	s.instruction(y, value, summing, value)
	s.instruction(upperY, upperValue, upperSumming, upperValue)
	VMOVDQU64(value, moving, y)
	VMOVDQU64(upperValue, upperMoving, upperY)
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
