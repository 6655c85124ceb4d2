package main

import (
	"strings"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The declarations of package numeric, which avo cannot import.
var declarations = strings.NewReplacer(
	"Group", "struct{ At int; Bits uint64 }",
	"Term", "struct{ Data []byte; Constant uint64 }",
)

const groupBytes, bitsOffset = 16, 8

func (s shape) begin(name, signature string) {
	TEXT(name+s.tier, NOSPLIT, declarations.Replace(signature))
	Pragma("noescape")
}

// term reads an array or a constant with the same code. A constant is one vector
// on the stack, with an index mask of zero.
type term struct {
	shape
	base, indexMask reg.Register
}

func (s shape) term(name string) term {
	t := term{s, Load(Param(name).Field("Data").Base(), GP64()), Load(Param(name).Field("Data").Len(), GP64())}
	NEGQ(t.indexMask)
	SBBQ(t.indexMask, t.indexMask)
	JNE(LabelRef(name + "_is_array"))
	constant := AllocLocal(s.bytes())
	VMOVUPS(s.broadcast(Load(Param(name).Field("Constant"), GP64())), constant)
	LEAQ(constant, t.base)
	Label(name + "_is_array")
	return t
}

func (t term) at(index, mask reg.Register) reg.VecVirtual {
	masked := copyOf(index)
	ANDQ(t.indexMask, masked)
	return t.load(Mem{Base: t.base, Index: masked, Scale: uint8(t.size)}, mask)
}

// eachVector emits a loop over the groups. In each it runs body for the vectors
// that have a bit, with the first lane's bit, its element and the lane mask. The
// mask is nil in a full group, as AVX2's masked stores are slow.
func (s shape) eachVector(before func(), body func(bit, index, mask reg.Register), after func(bits Mem)) {
	group, end := Load(Param("groups").Base(), GP64()), Load(Param("groups").Len(), GP64())
	SHLQ(Imm(4), end)
	ADDQ(group, end)
	JMP(LabelRef("test"))

	Label("group")
	bits := Mem{Base: group, Disp: bitsOffset}
	rest, bit := copyOf(bits), GP64()
	run := func(mask reg.Register) {
		index := copyOf(Mem{Base: group})
		ADDQ(bit, index)
		body(bit, index, mask)
	}
	before()
	CMPQ(rest, I8(-1))
	JNE(LabelRef("partial"))
	XORL(bit.As32(), bit.As32())
	Label("full")
	run(nil)
	ADDQ(Imm(uint64(s.lanes())), bit)
	CMPQ(bit, Imm(64))
	JL(LabelRef("full"))
	JMP(LabelRef("next"))

	Label("partial")
	s.markVectors(rest)
	JE(LabelRef("next"))
	Label("vector")
	TZCNTQ(rest, bit)
	SUBQ(Imm(uint64(s.lanes()-1)), bit)
	lanes := GP64()
	SHRXQ(bit, bits, lanes)
	run(s.lanesOf(lanes))
	BLSRQ(rest, rest)
	JNE(LabelRef("vector"))

	Label("next")
	after(bits)
	ADDQ(Imm(groupBytes), group)
	Label("test")
	CMPQ(group, end)
	JB(LabelRef("group"))
	VZEROUPPER()
	RET()
}

// markVectors leaves in bits only the last bit of each vector that had any, and
// sets the zero flag if none did. Adding ones to a vector's other bits carries
// into its last.
func (s shape) markVectors(bits reg.Register) {
	lasts := ^uint64(0) / (1<<s.lanes() - 1) << (s.lanes() - 1)
	others, carried := copyOf(U64(^lasts)), copyOf(bits)
	ANDQ(others, carried)
	ADDQ(others, carried)
	ORQ(carried, bits)
	ANDNQ(bits, others, bits)
}

// compute emits out = x operator y, or a copy of x if operator is nil.
func (s shape) compute(name string, operator instruction) {
	s.begin(name, "func(groups []Group, out []byte, x, y Term)")
	out, x := Load(Param("out").Base(), GP64()), s.term("x")
	var y term
	if operator != nil {
		y = s.term("y")
	}
	s.eachVector(func() {}, func(_, index, mask reg.Register) {
		result := x.at(index, mask)
		if operator != nil {
			operator(y.at(index, mask), result, result)
		}
		s.store(result, mask, Mem{Base: out, Index: index, Scale: uint8(s.size)})
	}, func(Mem) {})
}

func (s shape) compare(name string, relation instruction) {
	s.begin(name, "func(groups []Group, x, y Term, flip uint64)")
	x, y, kept := s.term("x"), s.term("y"), GP64()
	s.eachVector(func() { Load(Param("flip"), kept) }, func(bit, index, mask reg.Register) {
		holds := s.holds(relation, x.at(index, mask), y.at(index, mask))
		SHLXQ(bit, holds, holds)
		XORQ(holds, kept)
	}, func(bits Mem) { ANDQ(kept, bits) })
}
