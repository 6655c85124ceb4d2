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
		offsetField, countField, binBytes = 2, 4, 6
	)
	begin("convolve"+s.tier, "func(sums [][2]uint64, values [][2]uint32, bins []struct{ class, offset, count uint16 })")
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
