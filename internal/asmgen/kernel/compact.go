package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"   //nolint:revive,staticcheck // avo is written to read as assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive,staticcheck // as above
	"github.com/mmcloughlin/avo/reg"
)

// expandCompact serves both tiers: its rows are too short for 512 bits to help.
func expandCompact() {
	avx2.text("expandCompact", "func(frontier []uint32, records []int16, width int, out, owners, apart []uint32) (n, left int)")
	eitherWay("owners", func(owners reg.Register, label func(string) string) {
		width := Load(Param("width"), GP64())
		for _, w := range []int{4, 8, 16} {
			CMPQ(width, Imm(uint64(w)))
			JE(LabelRef(label(fmt.Sprint("width", w))))
		}
		for _, w := range []int{32, 16, 8, 4} {
			Label(label(fmt.Sprint("width", w)))
			expandRecords(w, owners, func(s string) string { return label(fmt.Sprint(s, w)) })
		}
	})
}

func expandRecords(width int, owners reg.Register, label func(string) string) {
	frontier, count, records, out, apart := base("frontier"), length("frontier"), base("records"), base("out"), base("apart")
	recordOf := func(i reg.Register) Mem {
		place := GP64()
		MOVL(at(frontier, i, 4), place.As32())
		if width > 4 {
			IMUL3Q(Imm(uint64(width/4)), place, place)
		}
		return at(records, place, 8)
	}
	lanes, vec := 8, YMM
	if width == 4 {
		lanes, vec = 4, XMM
	}
	empty := vec()
	VPXOR(empty, empty, empty)
	upTo(near, count, label, func(i reg.Register) { PREFETCHT0(recordOf(i)) })
	i, n, left := zero(), zero(), zero()
	JMP(LabelRef(label("test")))

	Label(label("row"))
	ahead := GP64()
	LEAQ(Mem{Base: i, Disp: near}, ahead)
	CMPQ(ahead, count)
	CMOVQGE(i, ahead)
	PREFETCHT0(recordOf(ahead))
	record, owner := recordOf(i), vec()
	VPBROADCASTD(at(frontier, i, 4), owner)
	INCQ(i)
	CMPW(record, U16(0x8000))
	JE(LabelRef(label("apart")))
	for first := 0; first < width; first += lanes {
		steps, unused, bits := vec(), vec(), GP64()
		VPMOVSXWD(record.Offset(2*first), steps)
		VPCMPEQD(empty, steps, unused)
		VPADDD(owner, steps, steps)
		VMOVDQU(steps, at(out, n, 4))
		if owners != nil {
			VMOVDQU(owner, at(owners, n, 4))
		}
		VMOVMSKPS(unused, bits.As32())
		XORL(U32(1<<lanes-1), bits.As32())
		POPCNTL(bits.As32(), bits.As32())
		ADDQ(bits, n)
	}
	Label(label("test"))
	CMPQ(i, count)
	JL(LabelRef(label("row")))
	finish(n, left)

	Label(label("apart"))
	VMOVD(owner.AsX(), at(apart, left, 4))
	INCQ(left)
	JMP(LabelRef(label("test")))
}
