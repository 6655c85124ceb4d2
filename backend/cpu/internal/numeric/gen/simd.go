package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// shape is a vector width and the bytes of an element. A lane mask is a mask
// register in AVX-512, and the sign bits of a vector in AVX2.
type shape struct {
	tier string
	size int
}

// toSign holds, for each size of element, the shifts that move bit k of a word
// to the sign of lane k. sign holds the sign bit in each lane.
var toSign, sign = map[int]Mem{}, map[int]Mem{}

func declareConstants() {
	toSign[4] = GLOBL("toSign32", RODATA|NOPTR)
	for k := range 8 {
		DATA(4*k, U32(31-k))
	}
	toSign[8] = GLOBL("toSign64", RODATA|NOPTR)
	for k := range 4 {
		DATA(8*k, U64(63-k))
	}
	sign[4] = GLOBL("sign32", RODATA|NOPTR)
	for k := range 8 {
		DATA(4*k, U32(1<<31))
	}
	sign[8] = GLOBL("sign64", RODATA|NOPTR)
	for k := range 4 {
		DATA(8*k, U64(1<<63))
	}
}

func (s shape) avx512() bool { return s.tier == "AVX512" }

func (s shape) bytes() int {
	if s.avx512() {
		return 64
	}
	return 32
}

func (s shape) lanes() int { return s.bytes() / s.size }

func (s shape) vector() reg.VecVirtual {
	if s.avx512() {
		return ZMM()
	}
	return YMM()
}

// bySize returns the choice for the size of an element.
func bySize[T any](s shape, narrow, wide T) T {
	if s.size == 4 {
		return narrow
	}
	return wide
}

func (s shape) broadcast(r reg.Register) reg.VecVirtual {
	v := s.vector()
	VMOVQ(r, v.AsX())
	bySize(s, VPBROADCASTD, VPBROADCASTQ)(v.AsX(), v)
	return v
}

// lanesOf masks the lanes whose bits are set in the low end of r.
func (s shape) lanesOf(r reg.GPVirtual) reg.Register {
	if s.avx512() {
		k := K()
		KMOVW(r.As32(), k)
		return k
	}
	v := s.broadcast(r)
	bySize(s, VPSLLVD, VPSLLVQ)(toSign[s.size], v, v)
	return v
}

// load reads the lanes of mask, or all if it is nil. It touches no others.
func (s shape) load(from Mem, mask reg.Register) reg.VecVirtual {
	v := s.vector()
	switch {
	case mask == nil:
		VMOVUPS(from, v)
	case s.avx512():
		bySize(s, VMOVDQU32_Z, VMOVDQU64_Z)(from, mask, v)
	default:
		bySize(s, VPMASKMOVD, VPMASKMOVQ)(from, mask, v)
	}
	return v
}

// store is the reverse of load.
func (s shape) store(v, mask reg.Register, to Mem) {
	switch {
	case mask == nil:
		VMOVUPS(v, to)
	case s.avx512():
		bySize(s, VMOVDQU32, VMOVDQU64)(v, mask, to)
	default:
		bySize(s, VPMASKMOVD, VPMASKMOVQ)(v, mask, to)
	}
}

// holds compares x with y, and returns a bit for each lane.
func (s shape) holds(compare instruction, x, y reg.Register) reg.GPVirtual {
	bits := GP64()
	if s.avx512() {
		k := K()
		compare(y, x, k)
		KMOVW(k, bits.As32())
		return bits
	}
	v := s.vector()
	compare(y, x, v)
	bySize(s, VMOVMSKPS, VMOVMSKPD)(v, bits.As32())
	return bits
}

// unsigned makes an unsigned comparison of a signed one, as AVX2 has none.
func (s shape) unsigned(compare instruction) instruction {
	return func(operands ...Op) {
		VPXOR(sign[s.size], operands[0], operands[0])
		VPXOR(sign[s.size], operands[1], operands[1])
		compare(operands...)
	}
}

func copyOf(from Op) reg.GPVirtual {
	r := GP64()
	MOVQ(from, r)
	return r
}
