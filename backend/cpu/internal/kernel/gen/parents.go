package main

import (
	"strconv"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// findParents needs no row's length: each row has a match, so the first match from a
// row's start on lies in that row.
func findParents() {
	TEXT("findParentsScalar", NOSPLIT, "func(parents []uint32, depths []int16, offsets []int64, indices, names []uint32, lo, hi int, longRows bool)")
	Pragma("noescape")
	eitherWay("names", func(names reg.Register, label func(string) string) {
		CMPB(argument("longRows"), Imm(0))
		JNE(LabelRef(label("long")))
		parentsLoop(names, 4, label)
		Label(label("long"))
		parentsLoop(names, 8, label)
	})
}

// parentsLoop emits the loop that tests width neighbours at a time.
func parentsLoop(names reg.Register, width int, outer func(string) string) {
	label := prefixed(outer("by" + strconv.Itoa(width)))
	parents, depths, offsets, indices := base("parents"), base("depths"), base("offsets"), base("indices")
	v, parent, level := copyOf(argument("lo")), GP64(), GP64()
	nameOf := func(vertex reg.GPVirtual) reg.GPVirtual {
		if names == nil {
			return vertex
		}
		return element(names, vertex)
	}
	JMP(LabelRef(label("test")))

	Label(label("row"))
	MOVWLSX(at(depths, v, 2), level.As32())
	SUBL(Imm(1), level.As32())
	JL(LabelRef(label("no_edge")))
	row := copyOf(at(offsets, v, 8))
	LEAQ(at(indices, row, 4), row)
	prefetchStream(Mem{Base: row}, 1)
	MOVL(U32(1<<32-1), parent.As32())

	Label(label("piece"))
	for k := width - 1; k >= 0; k-- {
		u := GP64()
		MOVL(Mem{Base: row, Disp: 4 * k}, u.As32())
		CMPW(level.As16(), at(depths, u, 2))
		CMOVLEQ(u.As32(), parent.As32())
	}
	ADDQ(Imm(uint64(4*width)), row)
	TESTL(parent.As32(), parent.As32())
	JL(LabelRef(label("piece")))
	Label(label("found"))
	MOVL(nameOf(parent).As32(), at(parents, nameOf(v), 4))

	Label(label("next"))
	INCQ(v)
	Label(label("test"))
	CMPQ(v, argument("hi"))
	JL(LabelRef(label("row")))
	RET()

	Label(label("no_edge"))
	MOVQ(v, parent)
	CMPL(level.As32(), I8(-1))
	JE(LabelRef(label("found")))
	MOVL(U32(1<<32-1), at(parents, nameOf(v), 4))
	JMP(LabelRef(label("next")))
}
