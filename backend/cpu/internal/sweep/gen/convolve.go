package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// convolve keeps a group of sums in registers while it goes through the bins.
func (s shape) convolve() {
	const (
		group                             = 16
		sumBytes, valueBytes              = 16, 8
		offsetField, countField, binBytes = 2, 4, 8
	)
	begin("convolve"+s.tier, "func(sums [][2]uint64, values [][2]uint32, bins []uint64)")
	out, left, values := base("sums"), length("sums"), base("values")
	first, end := base("bins"), length("bins")
	IMUL3Q(operand.U8(binBytes), end, end)
	ADDQ(first, end)

	Label("group")
	sums, bin := make([]vector, group*sumBytes/s.vectorBytes), GP64()
	for k := range sums {
		sums[k] = s.vector()
		s.zero(sums[k])
	}
	MOVQ(first, bin)
	Label("bin")
	offset, count := GP64(), GP32()
	MOVWLZX(at(bin, offsetField), offset.As32())
	MOVWLZX(at(bin, countField), count)
	counts := s.broadcast(count)
	for k, sum := range sums {
		t := s.vector()
		VPMOVZXDQ(operand.Mem{Base: values, Index: offset, Scale: valueBytes, Disp: k * s.vectorBytes / 2}, t)
		VPMULUDQ(counts, t, t)
		VPADDQ(t, sum, sum)
	}
	ADDQ(operand.U8(binBytes), bin)
	CMPQ(bin, end)
	JCS(to("bin"))

	for k, sum := range sums {
		s.move(sum, at(out, k*s.vectorBytes))
	}
	ADDQ(operand.U32(group*sumBytes), out)
	ADDQ(operand.U32(group*valueBytes), values)
	SUBQ(operand.U8(group), left)
	JGT(to("group"))
	finish()
}

// lookUp adds to two sums at a time. It takes a distance as signed, so that an
// unreached lane finds the element before that of distance 0.
func lookUp() {
	const sumBytes = 16
	begin("lookUpAVX2", "func(sums [][2]uint64, distances []uint16, table [][2]uint64)")
	sums, left, distances, table := base("sums"), length("sums"), base("distances"), base("table")
	element := func(k int) operand.Mem {
		x := GP64()
		MOVWQSX(at(distances, 2*k), x)
		ADDQ(x, x) // an address can scale by 8 at most
		return operand.Mem{Base: table, Index: x, Scale: sumBytes / 2, Disp: sumBytes}
	}
	Label("group")
	for k := 0; k < keyGroup; k += 2 {
		v := YMM()
		VMOVDQU(element(k), v.AsX())
		VINSERTI128(operand.U8(1), element(k+1), v, v)
		VPADDQ(at(sums, k*sumBytes), v, v)
		VMOVDQU(v, at(sums, k*sumBytes))
	}
	ADDQ(operand.U32(keyGroup*sumBytes), sums)
	ADDQ(operand.U8(2*keyGroup), distances)
	SUBQ(operand.U8(keyGroup), left)
	JGT(to("group"))
	finish()
}
