package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// slack is kernel.Slack.
const slack = 64

func (t tier) expand() {
	t.text("expand", "func(frontier []uint32, offsets []int64, indices, out, owners []uint32) (used, n int)")
	eitherWay("owners", func(owners reg.Register, label func(string) string) {
		frontier, count, offsets, indices := base("frontier"), length("frontier"), base("offsets"), base("indices")
		out, room := base("out"), length("out")
		SUBQ(Imm(slack), room)
		rows := rowFetcher{frontier, count, offsets, indices, 16}
		rows.begin(label)
		i, n := zero(), zero()

		Label(label("row"))
		CMPQ(i, count)
		JGE(LabelRef(label("done")))
		rows.advance(i, label)
		v := GP64()
		MOVL(at(frontier, i, 4), v.As32())
		from, left := copyOf(at(offsets, v, 8)), copyOf(at(offsets, v, 8).Offset(8))
		SUBQ(from, left)
		end := GP64()
		LEAQ(at(n, left, 1), end)
		CMPQ(end, room)
		JG(LabelRef(label("done")))
		var owner reg.Register
		if owners != nil {
			owner = t.broadcast(v)
		}

		Label(label("piece"))
		t.move(t.loadMasked(at(indices, from, 4), t.firstLanes(left)), at(out, n, 4))
		if owners != nil {
			t.move(owner, at(owners, n, 4))
		}
		SUBQ(Imm(uint64(t.lanes)), left)
		JG(LabelRef(label("more")))
		MOVQ(end, n)
		INCQ(i)
		JMP(LabelRef(label("row")))

		Label(label("more"))
		ADDQ(Imm(uint64(t.lanes)), from)
		ADDQ(Imm(uint64(t.lanes)), n)
		JMP(LabelRef(label("piece")))

		Label(label("done"))
		finish(i, n)
	})
}

// filter serves both tiers.
func filter() {
	avx2.text("filter", "func(vertices, owners []uint32, bitmap []uint64, flip uint64) (n int)")
	places := alignedLocal()
	eitherWay("owners", func(owners reg.Register, label func(string) string) {
		vertices, left := base("vertices"), copyOf(argumentLength("vertices"))
		tester, flip := newTester(base("bitmap"), places), avx2.broadcast(copyOf(argument("flip")))
		i, n := zero(), zero()
		TESTQ(left, left)
		JE(LabelRef(label("done")))

		Label(label("loop"))
		mask, group := avx2.firstLanes(left), YMM()
		VPAND(at(vertices, i, 4), mask, group)
		signs := tester.test(group)
		VPXOR(flip, signs, signs)
		VPAND(mask, signs, signs)
		bits := avx2.bitsOf(signs)
		pack := avx2.packer(bits)
		VMOVDQU(pack(group), at(vertices, n, 4))
		if owners != nil {
			VMOVDQU(pack(avx2.load(at(owners, i, 4))), at(owners, n, 4))
		}
		POPCNTQ(bits, bits)
		ADDQ(bits, n)
		ADDQ(Imm(8), i)
		SUBQ(Imm(8), left)
		JG(LabelRef(label("loop")))

		Label(label("done"))
		finish(n)
	})
}

// mark takes turns among four parts of the list, as its twin does.
func mark() {
	TEXT("markScalar", NOSPLIT, "func(vertices []uint32, bitmap []uint64)")
	Pragma("noescape")
	bitmap, five := base("bitmap"), copyOf(U32(5))
	set := func(list, i reg.Register) {
		v, index, word := element(list, i), GP64(), GP32()
		SHRXQ(five, v, index)
		MOVL(at(bitmap, index, 4), word)
		BTSL(v.As32(), word)
		MOVL(word, at(bitmap, index, 4))
	}
	quarter, rest := length("vertices"), length("vertices")
	SHRQ(Imm(2), quarter)
	ANDQ(Imm(3), rest)
	parts := []reg.Register{base("vertices")}
	for k := range 4 {
		parts = append(parts, GP64())
		LEAQ(at(parts[k], quarter, 4), parts[k+1])
	}
	eachIndex("four", quarter, func(i reg.GPVirtual) {
		for _, part := range parts[:4] {
			set(part, i)
		}
	})
	eachIndex("rest", rest, func(i reg.GPVirtual) { set(parts[4], i) })
	RET()
}

// claim is scalar, as two lanes may share a word. It keeps the old bit in the
// carry flag, which the compiler does not.
func claim() {
	TEXT("claimScalar", NOSPLIT, "func(vertices, owners []uint32, bitmap []uint64) (n int)")
	Pragma("noescape")
	eitherWay("owners", func(owners reg.Register, label func(string) string) {
		vertices, count, bitmap := base("vertices"), length("vertices"), base("bitmap")
		i, n := zero(), zero()
		TESTQ(count, count)
		JE(LabelRef(label("done")))

		Label(label("loop"))
		v, index, word := GP64(), GP64(), GP32()
		MOVL(at(vertices, i, 4), v.As32())
		MOVL(v.As32(), at(vertices, n, 4))
		if owners != nil {
			MOVL(at(owners, i, 4), word)
			MOVL(word, at(owners, n, 4))
		}
		MOVL(v.As32(), index.As32())
		SHRL(Imm(5), index.As32())
		MOVL(at(bitmap, index, 4), word)
		BTSL(v.As32(), word)
		MOVL(word, at(bitmap, index, 4))
		SBBQ(I8(-1), n)
		INCQ(i)
		CMPQ(i, count)
		JL(LabelRef(label("loop")))

		Label(label("done"))
		Store(n, ReturnIndex(0))
		RET()
	})
}
