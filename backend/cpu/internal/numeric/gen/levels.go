package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

// fill records the levels of a search. It stores each vector of a group, whatever its
// bits: on a deep graph a word has few, and a loop over them would mispredict its end.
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
