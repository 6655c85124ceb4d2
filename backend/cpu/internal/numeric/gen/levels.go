package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// fill records the levels of a search. It stores each vector of a group, whatever its
// bits: on a deep graph a word has few, and a loop over them would mispredict its end.
func (s shape) fill() {
	const groupsAhead = 8 // how far it prefetches
	s.begin("fill32", "func(groups []Group, out []byte, constant uint64)")
	group, left := Load(Param("groups").Base(), GP64()), Load(Param("groups").Len(), GP64())
	out, constant := Load(Param("out").Base(), GP64()), GP64()
	Load(Param("constant"), constant)
	constants := s.broadcast(constant)
	JMP(LabelRef("test"))

	Label("group")
	CMPQ(left, Imm(groupsAhead))
	JL(LabelRef("fetched"))
	ahead := copyOf(Mem{Base: group, Disp: groupsAhead * groupBytes})
	for line := range 4 {
		PREFETCHT0(Mem{Base: out, Index: ahead, Scale: 4, Disp: 64 * line})
	}
	Label("fetched")
	at := copyOf(Mem{Base: group})
	LEAQ(Mem{Base: out, Index: at, Scale: 4}, at)
	bits := copyOf(Mem{Base: group, Disp: bitsOffset})
	if !s.avx512() {
		fillFew(at, bits, constant)
	}
	for first := 0; first < 64; first += s.lanes() {
		s.store(constants, s.lanesOf(bits), Mem{Base: at, Disp: 4 * first})
		SHRQ(Imm(uint64(s.lanes())), bits)
	}
	Label("next")
	ADDQ(Imm(groupBytes), group)
	Label("test")
	DECQ(left)
	JGE(LabelRef("group"))
	VZEROUPPER()
	RET()
}

// fillFew stores the numbers of a sparse group singly and goes on to the next, since
// AVX2's masked stores are slow. A round that runs out of bits repeats the highest.
func fillFew(at, bits, constant reg.GPVirtual) {
	const fewBits, bitsPerRound = 24, 6
	count, highest := GP64(), copyOf(U64(1<<63))
	POPCNTQ(bits, count)
	JE(LabelRef("next"))
	CMPQ(count, Imm(fewBits))
	JG(LabelRef("many"))
	LZCNTQ(bits, count)
	SHRXQ(count, highest, highest)
	Label("round")
	for range bitsPerRound {
		k := copyOf(bits)
		ORQ(highest, k)
		TZCNTQ(k, k)
		MOVL(constant.As32(), Mem{Base: at, Index: k, Scale: 4})
		BLSRQ(bits, bits)
	}
	JNE(LabelRef("round"))
	JMP(LabelRef("next"))
	Label("many")
}
