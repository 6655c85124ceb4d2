package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// probe makes three passes, so that it looks up only the neighbours of open vertices.
// It packs those into room, turns them into a stream of bits in place, and deals the
// bits back to their words.
func (t tier) probe() {
	t.text("probe", "func(todo, found, more []uint64, neighbours []uint32, frontier []uint64, parents, room, ahead []uint32) (left int)")
	places := alignedLocal()
	room := base("room")
	n := t.packOpen(room)
	testPacked(room, n, places)
	eitherWay("parents", func(parents reg.Register, label func(string) string) {
		t.dealHits(room, parents, label)
	})
}

// packOpen copies to room the neighbours under the bits of todo, and then 64 zeros.
func (t tier) packOpen(room reg.Register) (n reg.GPVirtual) {
	neighbours := base("neighbours")
	n = zero()
	eachWordOf("todo", prefixed("pack"), func(place Mem, _ reg.Register) {
		word := copyOf(place)
		TESTQ(word, word)
		JE(LabelRef("pack_next"))
		for first := 0; first < 64; first += t.lanes {
			bits := t.lowLanes(word)
			group := t.load(Mem{Base: neighbours, Disp: 4 * first})
			t.move(t.packer(bits)(group), at(room, n, 4))
			POPCNTL(bits.As32(), bits.As32())
			ADDQ(bits, n)
			SHRQ(Imm(uint64(t.lanes)), word)
		}
		Label("pack_next")
		ADDQ(U32(256), neighbours)
	})
	zeros := t.cleared()
	for first := 0; first < 64; first += t.lanes {
		t.move(zeros, at(room, n, 4).Offset(4*first))
	}
	return n
}

// testPacked overwrites the start of room with the frontier's bits for its n vertices.
func testPacked(room, n reg.Register, places Mem) {
	tester := newTester(base("frontier"), places)
	vertices, bits := copyOf(room), copyOf(room)
	ahead, left := base("ahead"), length("ahead")
	Label("look_up")
	SUBQ(U32(16*16), left)
	JL(LabelRef("fetched"))
	for line := range 16 {
		PREFETCHT1(Mem{Base: ahead, Disp: 64 * line})
	}
	ADDQ(U32(16*64), ahead)
	Label("fetched")
	tester.testWord(Mem{Base: vertices}, Mem{Base: bits})
	ADDQ(U32(256), vertices)
	ADDQ(Imm(8), bits)
	SUBQ(Imm(64), n)
	JG(LabelRef("look_up"))
}

// dealHits gives each word of todo as many bits of the stream as it has set.
func (t tier) dealHits(stream, parents reg.Register, label func(string) string) {
	found, more, neighbours := base("found"), base("more"), base("neighbours")
	used, left := zero(), zero()
	eachWordOf("todo", label, func(place Mem, i reg.Register) {
		open, index, shift := copyOf(place), copyOf(used), reg.RCX
		SHRQ(Imm(6), index)
		hits, rest := copyOf(at(stream, index, 8)), copyOf(at(stream, index, 8).Offset(8))
		MOVQ(used, shift)
		SHRQ(reg.CL, rest, hits)
		PDEPQ(open, hits, hits)
		POPCNTQ(open, rest)
		ADDQ(rest, used)

		ORQ(hits, at(found, i, 8))
		XORQ(hits, open)
		ANDQ(at(more, i, 8), open)
		MOVQ(open, place)
		POPCNTQ(open, open)
		ADDQ(open, left)
		if parents == nil {
			return
		}
		TESTQ(hits, hits)
		JE(LabelRef(label("next")))
		for first := 0; first < 64; first += t.lanes {
			group := t.load(Mem{Base: neighbours, Disp: 4 * first})
			t.blendInto(group, t.lanesOf(hits), Mem{Base: parents, Disp: 4 * first})
			SHRQ(Imm(uint64(t.lanes)), hits)
		}
		Label(label("next"))
		ADDQ(U32(256), neighbours)
		ADDQ(U32(256), parents)
	})
	finish(left)
}

// scan serves both tiers: most rows hit within eight neighbours.
func scan() {
	avx2.text("scan", "func(vertices, owners []uint32, offsets []int64, indices []uint32, skip int, frontier []uint64) (n int)")
	places := AllocLocal(32)
	eitherWay("owners", func(owners reg.Register, label func(string) string) {
		vertices, count, offsets := base("vertices"), length("vertices"), base("offsets")
		// From here on, an offset leads to the first neighbour that is not skipped.
		indices, skip := base("indices"), copyOf(argument("skip"))
		LEAQ(at(indices, skip, 4), indices)
		tester := newTester(base("frontier"), places)
		rows := rowFetcher{vertices, count, offsets, indices, 8}
		rows.begin(label)
		i, n := zero(), zero()

		Label(label("row"))
		CMPQ(i, count)
		JGE(LabelRef(label("done")))
		rows.advance(i, label)
		v := element(vertices, i)
		MOVL(v.As32(), at(vertices, n, 4))
		INCQ(i)
		from, left := copyOf(at(offsets, v, 8)), copyOf(at(offsets, v, 8).Offset(8))
		SUBQ(argument("skip"), left)
		SUBQ(from, left)

		Label(label("piece"))
		mask := avx2.firstLanes(left)
		signs := tester.test(avx2.loadMasked(at(indices, from, 4), mask))
		VPAND(mask, signs, signs)
		hits := avx2.bitsOf(signs)
		// One branch for "no hit, and more of the row", which is rare; a branch on
		// the hit alone would be a coin toss.
		if owners != nil {
			first := GP64()
			TZCNTL(hits.As32(), first.As32())
			ANDL(Imm(7), first.As32())
			ADDQ(from, first)
			MOVL(element(indices, first).As32(), at(owners, n, 4))
		}
		CMPL(hits.As32(), Imm(1))
		SBBQ(hits, hits)
		LEAQ(at(n, hits, 1).Offset(1), n)
		ADDQ(Imm(8), from)
		SUBQ(Imm(8), left)
		ANDQ(hits, left)
		JG(LabelRef(label("piece")))
		JMP(LabelRef(label("row")))

		Label(label("done"))
		finish(n)
	})
}
