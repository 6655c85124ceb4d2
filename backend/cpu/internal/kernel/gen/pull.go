package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func (t tier) probe() {
	t.text("probe", "func(todo, found, more []uint64, neighbours []uint32, frontier []uint64, parents []uint32) (left int)")
	eitherWay("parents", func(parents reg.Register, label func(string) string) {
		todo, count, found, more, neighbours := base("todo"), length("todo"), base("found"), base("more"), base("neighbours")
		tester := t.tester(base("frontier"), nil)
		i, left := zero(), zero()
		JMP(LabelRef(label("test")))

		Label(label("loop"))
		word := copyOf(at(todo, i, 8))
		TESTQ(word, word)
		JE(LabelRef(label("next")))
		all := zero()
		for first := 0; first < 64; first += t.lanes {
			group := t.load(Mem{Base: neighbours, Disp: 4 * first})
			hits := tester.test(group, t.lanesOf(word))
			if parents != nil {
				t.blendInto(group, hits, Mem{Base: parents, Disp: 4 * first})
			}
			ORQ(t.bitsOf(hits), all)
			RORQ(Imm(uint64(t.lanes)), all)
			RORQ(Imm(uint64(t.lanes)), word)
		}
		ORQ(all, at(found, i, 8))
		XORQ(all, word)
		ANDQ(at(more, i, 8), word)
		MOVQ(word, at(todo, i, 8))
		POPCNTQ(word, word)
		ADDQ(word, left)

		Label(label("next"))
		ADDQ(U32(256), neighbours)
		if parents != nil {
			ADDQ(U32(256), parents)
		}
		INCQ(i)
		Label(label("test"))
		CMPQ(i, count)
		JL(LabelRef(label("loop")))
		finish(left)
	})
}

func (t tier) scan() {
	t.text("scan", "func(vertices, owners []uint32, offsets []int64, indices []uint32, skip int, frontier []uint64) (n int)")
	eitherWay("owners", func(owners reg.Register, label func(string) string) {
		vertices, count, offsets, indices := base("vertices"), length("vertices"), base("offsets"), base("indices")
		skip, err := Param("skip").Resolve()
		if err != nil {
			panic(err)
		}
		tester := t.tester(base("frontier"), nil)
		rows := rowFetcher{vertices, count, offsets, indices}
		rows.begin(label)
		i, n := zero(), zero()

		Label(label("row"))
		CMPQ(i, count)
		JGE(LabelRef(label("done")))
		rows.advance(i, label)
		v := GP64()
		MOVL(at(vertices, i, 4), v.As32())
		MOVL(v.As32(), at(vertices, n, 4))
		INCQ(i)
		from, left := copyOf(at(offsets, v, 8)), copyOf(at(offsets, v, 8).Offset(8))
		ADDQ(skip.Addr, from)
		SUBQ(from, left)

		Label(label("piece"))
		mask := t.firstLanes(left)
		hits := t.bitsOf(tester.test(t.loadMasked(at(indices, from, 4), mask), mask))
		// One branch for "no hit, and more of the row", which is rare; a branch on
		// the hit alone would be a coin toss.
		if owners != nil {
			TZCNTL(hits.As32(), v.As32())
			ANDL(Imm(uint64(t.lanes-1)), v.As32())
			ADDQ(from, v)
			MOVL(at(indices, v, 4), v.As32())
			MOVL(v.As32(), at(owners, n, 4))
		}
		CMPL(hits.As32(), Imm(1))
		SBBQ(hits, hits)
		LEAQ(at(n, hits, 1).Offset(1), n)
		ADDQ(Imm(uint64(t.lanes)), from)
		SUBQ(Imm(uint64(t.lanes)), left)
		ANDQ(hits, left)
		JG(LabelRef(label("piece")))
		JMP(LabelRef(label("row")))

		Label(label("done"))
		finish(n)
	})
}
