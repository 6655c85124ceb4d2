package main

import (
	"fmt"
	"math/bits"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// shape is the number of words in a line, and the instruction set for it.
type shape struct {
	words  int
	avx512 bool
}

// line is the registers that hold a line: two for eight words on AVX2, and
// otherwise one. A line of one word leaves the upper half of its register zero.
type line []reg.VecVirtual

// nibbleCounts has the number of bits in 0 to 15, and lowNibbles 16 times 0x0f.
// window has eight 32-bit words of ones and then eight of zeros.
var nibbleCounts, lowNibbles, window Mem

func declareConstants() {
	nibbleCounts = GLOBL("nibbleCounts", RODATA|NOPTR)
	DATA(0, U64(0x0302020102010100))
	DATA(8, U64(0x0403030203020201))
	lowNibbles = GLOBL("lowNibbles", RODATA|NOPTR)
	DATA(0, U64(0x0f0f0f0f0f0f0f0f))
	DATA(8, U64(0x0f0f0f0f0f0f0f0f))
	window = GLOBL("window", RODATA|NOPTR)
	for k := range 8 {
		DATA(8*k, I64(k/4-1))
	}
}

func (s shape) begin(name, signature string) {
	set := "AVX2"
	if s.avx512 {
		set = "AVX512"
	}
	begin(fmt.Sprint(name, s.words, set), signature)
}

func (s shape) vector() reg.VecVirtual {
	switch {
	case s.avx512:
		return ZMM()
	case s.words > 2:
		return YMM()
	}
	return XMM()
}

func (s shape) registers() line {
	if s.words == 8 && !s.avx512 {
		return line{YMM(), YMM()}
	}
	return line{s.vector()}
}

func (s shape) move(src, dst Op) {
	switch {
	case s.avx512:
		VMOVDQU64(src, dst)
	case s.words == 1:
		VMOVQ(src, dst)
	default:
		VMOVDQU(src, dst)
	}
}

func (s shape) load(m Mem) line {
	l := s.registers()
	for k := range l {
		s.move(m.Offset(32*k), l[k])
	}
	return l
}

func (s shape) store(l line, m Mem) {
	for k := range l {
		s.move(l[k], m.Offset(32*k))
	}
}

// scale turns the number of a line into an index for at.
func (s shape) scale(v reg.Register) reg.Register {
	if s.words == 1 {
		return v
	}
	index := GP64()
	if s.words == 2 {
		LEAQ(Mem{Base: v, Index: v, Scale: 1}, index)
	} else {
		RORXQ(U8(64-bits.TrailingZeros(uint(s.words))), v, index)
	}
	return index
}

func at(table, index reg.Register) Mem { return Mem{Base: table, Index: index, Scale: 8} }

func (s shape) bitwise(avx512 func(...Op), avx2 func(a, b, dst Op), a, b, dst line) {
	for k := range dst {
		if s.avx512 {
			avx512(a[k], b[k], dst[k])
		} else {
			avx2(a[k], b[k], dst[k])
		}
	}
}

func (s shape) or(a, b, dst line)  { s.bitwise(VPORQ, VPOR, a, b, dst) }
func (s shape) and(a, b, dst line) { s.bitwise(VPANDQ, VPAND, a, b, dst) }
func (s shape) xor(a, b, dst line) { s.bitwise(VPXORQ, VPXOR, a, b, dst) }

// andNot sets dst to a &^ b.
func (s shape) andNot(a, b, dst line) { s.bitwise(VPANDNQ, VPANDN, a, b, dst) }

// testEmpty sets the zero flag if l has no bit.
func (s shape) testEmpty(l line) {
	switch {
	case s.avx512:
		k := K()
		VPTESTMQ(l[0], l[0], k)
		KORTESTB(k, k)
	case len(l) == 2:
		both := YMM()
		VPOR(l[0], l[1], both)
		VPTEST(both, both)
	default:
		VPTEST(l[0], l[0])
	}
}

// appendIf stores v at list[n], and counts it if l passes a test: SETEQ for an
// empty line, or SETNE. It does not branch.
func (s shape) appendIf(test func(Op), l line, v reg.GPVirtual, list, n reg.Register) {
	MOVL(v.As32(), Mem{Base: list, Index: n, Scale: 4})
	passed := zeroed()
	s.testEmpty(l)
	test(passed.As8())
	ADDQ(passed, n)
}

// mask reads the parameters mask, pick and flip.
type mask struct {
	shape
	lines reg.Register
	pick  Mem
	flip  line
}

func (s shape) newMask() mask {
	flip := s.vector()
	VPBROADCASTQ(onStack(Load(Param("flip"), GP64())), flip)
	return mask{s, base("mask"), onStack(Load(Param("pick"), GP64())), line{flip, flip}}
}

func (m mask) place(v reg.Register) Mem {
	picked := GP64()
	MOVQ(m.pick, picked)
	ANDQ(v, picked)
	return at(m.lines, m.scale(picked))
}

func (m mask) allowed(v reg.Register) line {
	l := m.load(m.place(v))
	m.xor(l, m.flip, l)
	return l
}

// counter adds up the bits of lines. Short lines use POPCNT, and long ones look
// up each four bits in a table (Muła, Kurz and Lemire, "Faster Population Counts
// Using AVX2 Instructions", 2018).
type counter struct {
	shape
	total                  reg.Register
	sums, table, low, zero reg.VecVirtual
}

func (s shape) newCounter() counter {
	if s.words <= 2 {
		return counter{shape: s, total: zeroed()}
	}
	c := counter{s, nil, s.vector(), s.vector(), s.vector(), s.vector()}
	if s.avx512 {
		VBROADCASTI32X4(nibbleCounts, c.table)
		VBROADCASTI32X4(lowNibbles, c.low)
	} else {
		VBROADCASTI128(nibbleCounts, c.table)
		VBROADCASTI128(lowNibbles, c.low)
	}
	s.xor(line{c.low, c.low}, line{c.low, c.low}, line{c.sums, c.zero})
	return c
}

func (c counter) add(l line) {
	if c.total != nil {
		for k := range c.words {
			word := GP64()
			if k == 0 {
				VMOVQ(l[0], word)
			} else {
				VPEXTRQ(U8(1), l[0], word)
			}
			POPCNTQ(word, word)
			ADDQ(word, c.total)
		}
		return
	}
	for _, part := range l {
		low, high := c.vector(), c.vector()
		VPSRLW(U8(4), part, high)
		c.and(line{part, high}, line{c.low, c.low}, line{low, high})
		VPSHUFB(low, c.table, low)
		VPSHUFB(high, c.table, high)
		VPADDB(low, high, low)
		VPSADBW(low, c.zero, low)
		VPADDQ(low, c.sums, c.sums)
	}
}

// close returns the total as the result called count.
func (c counter) close() {
	if c.total == nil {
		spilled := AllocLocal(64)
		c.move(c.sums, spilled)
		c.total = zeroed()
		for k := range int(c.sums.Size()) / 8 {
			ADDQ(spilled.Offset(8*k), c.total)
		}
	}
	Store(c.total, Return("count"))
}
