package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// match compares a whole vector of levels, though the row may be shorter. A match
// that lies beyond the row's end is dropped afterwards, which needs no mask.
func (t tier) match() {
	t.text("match", "func(parents []uint32, depths []int16, offsets []int64, indices []uint32, levels []int32)")
	parents, count, depths := base("parents"), length("parents"), base("depths")
	offsets, indices, levels := base("offsets"), base("indices"), base("levels")
	// From here on, levels is addressed by the same offsets as indices.
	skipped := copyOf(Mem{Base: offsets})
	SHLQ(Imm(2), skipped)
	SUBQ(skipped, levels)
	i := zero()
	JMP(LabelRef("test"))

	Label("row")
	depth := GP64()
	MOVWLSX(at(depths, i, 2), depth.As32())
	SUBL(Imm(1), depth.As32())
	JL(LabelRef("next"))
	wanted := t.broadcast(depth)
	from, end := copyOf(at(offsets, i, 8)), at(offsets, i, 8).Offset(8)

	Label("piece")
	var equal reg.Register = YMM()
	if t == avx512 {
		equal = K()
	}
	VPCMPEQD(at(levels, from, 4), wanted, equal)
	hits := t.bitsOf(equal)
	TZCNTL(hits.As32(), hits.As32())
	JCS(LabelRef("further"))
	ADDQ(hits, from)
	CMPQ(from, end)
	JGE(LabelRef("next"))
	MOVL(at(indices, from, 4), hits.As32())
	MOVL(hits.As32(), at(parents, i, 4))

	Label("next")
	INCQ(i)
	Label("test")
	CMPQ(i, count)
	JL(LabelRef("row"))
	finish()

	Label("further")
	ADDQ(Imm(uint64(t.lanes)), from)
	CMPQ(from, end)
	JL(LabelRef("piece"))
	JMP(LabelRef("next"))
}
