package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These two kernels record the levels of a search, and read them out.

// fill stores each vector of a group, whatever its bits. On a deep graph a word
// has few, and a loop over them would mispredict its end.
func (s shape) fill() {
	s.begin("fill32", "func(groups []Group, out []byte, constant uint64)")
	group, left := Load(Param("groups").Base(), GP64()), Load(Param("groups").Len(), GP64())
	out, constant := Load(Param("out").Base(), GP64()), s.broadcast(Load(Param("constant"), GP64()))
	JMP(LabelRef("test"))
	Label("group")
	at := copyOf(Mem{Base: group})
	for first := 0; first < 64; first += s.lanes() {
		mask := K()
		KMOVW(Mem{Base: group, Disp: bitsOffset + first/8}, mask)
		s.store(constant, mask, Mem{Base: out, Index: at, Scale: 4, Disp: 4 * first})
	}
	ADDQ(Imm(groupBytes), group)
	Label("test")
	DECQ(left)
	JGE(LabelRef("group"))
	VZEROUPPER()
	RET()
}

// permute takes a whole number of vectors.
func (s shape) permute() {
	s.begin("permute32", "func(out, x, places []uint32)")
	out, x := Load(Param("out").Base(), GP64()), Load(Param("x").Base(), GP64())
	places, count := Load(Param("places").Base(), GP64()), Load(Param("places").Len(), GP64())
	i := copyOf(U32(0))
	JMP(LabelRef("test"))
	Label("vector")
	from := Mem{Base: x, Index: s.load(Mem{Base: places, Index: i, Scale: 4}, nil), Scale: 4}
	values := s.vector()
	VPXOR(values.AsX(), values.AsX(), values.AsX()) // or the gather would wait for the one before
	var all reg.Register
	if s.avx512() {
		all = K()
		KXNORW(reg.K0, reg.K0, all)
		VPGATHERDD(from, all, values)
	} else {
		all = s.vector()
		VPCMPEQD(all, all, all)
		VPGATHERDD(all, from, values)
	}
	s.store(values, nil, Mem{Base: out, Index: i, Scale: 4})
	ADDQ(Imm(uint64(s.lanes())), i)
	Label("test")
	CMPQ(i, count)
	JL(LabelRef("vector"))
	VZEROUPPER()
	RET()
}
