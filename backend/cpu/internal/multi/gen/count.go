package main

import (
	"math/bits"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// table returns a register with the 32 bytes that entry gives.
func table(name string, entry func(k int) uint8) reg.VecVirtual {
	data := GLOBL(name, RODATA|NOPTR)
	for word := range 4 {
		var value uint64
		for k := range 8 {
			value |= uint64(entry(8*word+k)) << (8 * k)
		}
		DATA(8*word, U64(value))
	}
	v := YMM()
	VMOVDQU(data, v)
	return v
}

// popCounter returns an emitter that overwrites a line and gives a register
// whose words add up to the line's number of bits.
func (t tier) popCounter(kernel string) func(line) Op {
	if t.wide() {
		return func(l line) Op {
			VPOPCNTQ(l[0], l[0])
			return l[0]
		}
	}
	// Muła's method: look up the count of each half byte.
	counts := table(kernel+"NibbleCounts", func(k int) uint8 { return uint8(bits.OnesCount(uint(k % 16))) })
	lookUp, nibbles, zero := line{counts, counts}, t.splat(0x0f0f0f0f0f0f0f0f), t.splat(0)
	return func(low line) Op {
		high := t.registers()
		shift(VPSRLQ, 4, low, high)
		for _, half := range []line{low, high} {
			t.and(nibbles, half, half)
			apply(VPSHUFB, half, lookUp, half)
		}
		apply(VPADDB, high, low, low)
		VPADDB(low[1], low[0], low[0])
		VPSADBW(zero[0], low[0], low[0])
		return low[0]
	}
}

// addWords leaves the sum of a register's words in its lowest.
func (t tier) addWords(sum reg.VecVirtual) {
	other := YMM()
	if t.wide() {
		VEXTRACTI64X4(U8(1), sum, other)
		VPADDQ(other, sum.AsY(), sum.AsY())
	}
	VEXTRACTI128(U8(1), sum.AsY(), other.AsX())
	VPADDQ(other.AsX(), sum.AsX(), sum.AsX())
	VPSHUFD(U8(0xee), sum.AsX(), other.AsX())
	VPADDQ(other.AsX(), sum.AsX(), sum.AsX())
}

func (t tier) weigh() {
	t.begin("weigh", "func(fresh, weights []line, counts []uint32)")
	popCount := t.popCounter("weigh")
	counts := base("counts")
	weights, weightsEnd := span("weights", lineShift)
	at, end := span("fresh", lineShift)
	walk("vertex", at, end, lineBytes, func() {
		lanes, masked, sum, plane := t.load(t.at(Mem{Base: at})), t.registers(), t.vector(), GP64()
		t.and(t.at(Mem{Base: weights}), lanes, masked)
		t.move(line{popCount(masked)}, line{sum})
		LEAQ(Mem{Base: weights, Disp: lineBytes}, plane)
		walk("plane", plane, weightsEnd, lineBytes, func() {
			t.and(t.at(Mem{Base: plane}), lanes, masked)
			VPADDQ(sum, sum, sum)
			VPADDQ(popCount(masked), sum, sum)
		})
		t.addWords(sum)
		VMOVD(sum.AsX(), Mem{Base: counts})
		ADDQ(U8(4), counts)
	})
	finish()
}

func (t tier) countLanes() {
	t.begin("countLanes", "func(fresh []line, counts *[8]line)")
	counts, lowBits, zero := Load(Param("counts"), GP64()), t.splat(0x0101010101010101)[:1], t.splat(0)[:1]
	// AVX2 has registers for the counters of half a line.
	for part, label := range []string{"low", "high"}[:lineBytes/t.bytes] {
		var sums [8]line
		for bit := range sums {
			sums[bit] = line{t.vector()}
			t.move(zero, sums[bit])
		}
		at, end := span("fresh", lineShift)
		walk(label, at, end, lineBytes, func() {
			lanes := line{t.vector()}
			t.move(line{Mem{Base: at, Disp: part * t.bytes}}, lanes)
			for bit, sum := range sums {
				one := line{t.vector()}
				shift(VPSRLQ, bit, lanes, one)
				t.and(lowBits, one, one)
				apply(VPADDB, one, sum, sum)
			}
		})
		for bit, sum := range sums {
			t.move(sum, line{Mem{Base: counts, Disp: bit*lineBytes + part*t.bytes}})
		}
	}
	finish()
}
