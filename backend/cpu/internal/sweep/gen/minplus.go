package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// minPlus takes four vectors at a time, and then one. The last may overlap the one
// before, which does no harm to a minimum.
func minPlus() {
	begin("minPlusAVX2", "func(dst, src []uint32, terms []struct{ offset, length uint32 })")
	dst, src, left := base("dst"), base("src"), length("dst")
	first, end := base("terms"), length("terms")
	LEAQ(operand.Mem{Base: first, Index: end, Scale: 8}, end)

	pass := func(name, next string, vectors int) {
		Label(name)
		CMPQ(left, operand.U8(8*vectors))
		JLT(to(next))
		least, term := make([]vector, vectors), GP64()
		for k := range least {
			least[k] = YMM()
			VMOVDQU(at(dst, 32*k), least[k])
		}
		MOVQ(first, term)
		Label(name + "_term")
		offset, distance := GP64(), YMM()
		MOVL(at(term, 0), offset.As32())
		VPBROADCASTD(at(term, 4), distance)
		for k, v := range least {
			t := YMM()
			VPADDD(operand.Mem{Base: src, Index: offset, Scale: 4, Disp: 32 * k}, distance, t)
			VPMINUD(t, v, v)
		}
		ADDQ(operand.U8(8), term)
		CMPQ(term, end)
		JCS(to(name + "_term"))
		for k, v := range least {
			VMOVDQU(v, at(dst, 32*k))
		}
		ADDQ(operand.U32(32*vectors), dst)
		ADDQ(operand.U32(32*vectors), src)
		SUBQ(operand.U8(8*vectors), left)
		JMP(to(name))
	}
	pass("four", "one", 4)
	pass("one", "tail", 1)

	Label("tail")
	TESTQ(left, left)
	JZ(to("done"))
	LEAQ(operand.Mem{Base: dst, Index: left, Scale: 4, Disp: -32}, dst)
	LEAQ(operand.Mem{Base: src, Index: left, Scale: 4, Disp: -32}, src)
	MOVQ(operand.U32(8), left)
	JMP(to("one"))
	Label("done")
	finish()
}
