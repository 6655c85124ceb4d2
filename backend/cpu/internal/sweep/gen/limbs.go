package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// sumLimbs looks up a row in a window of 64 distances at a time, which two
// registers hold for each limb.
func (s shape) sumLimbs() {
	const limbs, window = 4, 64
	begin("sumLimbs"+s.tier, "func(sums *[4]int32, row []uint16, table []int16, nearest, farthest int)")
	row, table, stride := base("row"), base("table"), length("table")
	first, farthest := GP64(), Load(Param("farthest"), GP64())
	Load(Param("nearest"), first)
	SHRQ(operand.U8(1), stride) // bytes in a quarter
	ones, size := s.splat(0x00010001), s.splat(window<<16|window)
	var sums, low, high [limbs]vector
	for limb := range limbs {
		sums[limb], low[limb], high[limb] = s.splat(0), ZMM(), ZMM()
	}

	Label("window")
	origin, digits := ZMM(), GP64()
	VPBROADCASTW(first.As32(), origin)
	LEAQ(operand.Mem{Base: table, Index: first, Scale: 2}, digits)
	for limb := range limbs {
		s.move(at(digits, 0), low[limb])
		s.move(at(digits, s.vectorBytes), high[limb])
		ADDQ(stride, digits)
	}
	for k := range s.vectors {
		index, inside := ZMM(), K()
		s.move(at(row, k*s.vectorBytes), index)
		VPSUBW(origin, index, index)
		VPCMPUW(operand.U8(1), size, index, inside)
		for limb := range limbs {
			t := ZMM()
			s.move(index, t)
			VPERMI2W_Z(high[limb], low[limb], inside, t)
			VPMADDWD(ones, t, t)
			VPADDD(t, sums[limb], sums[limb])
		}
	}
	ADDQ(operand.U8(window), first)
	CMPQ(first, farthest)
	JLE(to("window"))

	out := Load(Param("sums"), GP64())
	for limb, sum := range sums {
		MOVL(s.fold(sum, VPADDD), at(out, 4*limb))
	}
	finish()
}
