// Sweep writes the amd64 kernels of backend/cpu/internal/sweep. The Go twins in that
// package say what they compute.
//
// It is a module of its own, so that users do not depend on avo.
package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

//go:generate go run . -out ../kernels_amd64.s -stubs ../stubs_amd64.go -pkg sweep
//go:generate go run ./neon ../kernels_arm64.s

func main() {
	ConstraintExpr("!noasm")
	for _, bits := range []int{16, 32} {
		for _, s := range []shape{{"AVX2", 32, 12, bits}, {"AVX512", 64, 16, bits}} {
			s.relax()
			s.drain()
			if bits == 16 {
				s.makeKeys()
				s.spreadKeys()
				s.convolve()
			}
		}
	}
	shape{"AVX512", 64, 16, 16}.sumLimbs()
	minPlus()
	lookUp()
	Generate()
}

// shape describes a row.
type shape struct {
	tier        string
	vectorBytes int
	vectors     int
	laneBits    int
}

type (
	vector = reg.VecVirtual
	// binary is an instruction with two inputs and an output.
	binary = func(...operand.Op)
)

func (s shape) begin(name, signature string) {
	begin(fmt.Sprint(name, s.laneBits, s.tier), fmt.Sprintf(signature, s.laneBits))
}

func begin(name, signature string) {
	TEXT(name, NOSPLIT, signature)
	Pragma("noescape")
}

func finish() {
	VZEROUPPER()
	RET()
}

func base(slice string) reg.Register   { return Load(Param(slice).Base(), GP64()) }
func length(slice string) reg.Register { return Load(Param(slice).Len(), GP64()) }
func to(label string) operand.Op       { return operand.LabelRef(label) }

func at(pointer reg.Register, offset int) operand.Mem {
	return operand.Mem{Base: pointer, Disp: offset}
}

func (s shape) vector() vector {
	if s.vectorBytes == 64 {
		return ZMM()
	}
	return YMM()
}

// byLane returns the instruction for the width of a lane.
func (s shape) byLane(narrow, wide binary) binary {
	if s.laneBits == 16 {
		return narrow
	}
	return wide
}

func (s shape) move(from, to operand.Op) {
	if s.vectorBytes == 64 {
		VMOVDQU64(from, to)
	} else {
		VMOVDQU(from, to)
	}
}

// splat returns a vector with the word in each 32 bits.
func (s shape) splat(word uint32) vector {
	scalar := GP32()
	MOVL(operand.U32(word), scalar)
	return s.broadcast(scalar)
}

func (s shape) zero(v vector) {
	if s.vectorBytes == 64 {
		VPXORD(v, v, v)
	} else {
		VPXOR(v, v, v)
	}
}

// broadcast is splat for a word in a register.
func (s shape) broadcast(scalar reg.Register) vector {
	v := s.vector()
	if s.vectorBytes == 64 {
		VPBROADCASTD(scalar, v)
	} else {
		VMOVD(scalar, v.AsX())
		VPBROADCASTD(v.AsX(), v)
	}
	return v
}

// fold combines the 32-bit words of v into the first, which it returns. The
// registers of AVX-512 that AVX2 lacks need its forms of the instructions.
func (s shape) fold(v vector, combine binary) reg.Register {
	t := s.vector()
	if s.vectorBytes == 64 {
		VEXTRACTI64X4(operand.U8(1), v, t.AsY())
		combine(t.AsY(), v.AsY(), v.AsY())
		VEXTRACTI32X4(operand.U8(1), v.AsY(), t.AsX())
	} else {
		VEXTRACTI128(operand.U8(1), v, t.AsX())
	}
	combine(t.AsX(), v.AsX(), v.AsX())
	for _, order := range []uint8{0x4e, 0xb1} {
		VPSHUFD(operand.U8(order), v.AsX(), t.AsX())
		combine(t.AsX(), v.AsX(), v.AsX())
	}
	word := GP32()
	VMOVD(v.AsX(), word)
	return word
}
