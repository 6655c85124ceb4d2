package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// eachWord emits body for each word of the slice "words", with its address.
func eachWord(body func(word Mem)) {
	words, count, i := base("words"), length("words"), zero()
	JMP(LabelRef("test"))
	Label("loop")
	body(at(words, i, 8))
	INCQ(i)
	Label("test")
	CMPQ(i, count)
	JL(LabelRef("loop"))
}

// eachSetWord emits body for each word that is not zero, and advance for all.
func eachSetWord(body func(word reg.GPVirtual), advance func()) {
	eachWord(func(place Mem) {
		word := copyOf(place)
		TESTQ(word, word)
		JE(LabelRef("next"))
		body(word)
		Label("next")
		advance()
	})
}

func (t tier) list() {
	t.text("list", "func(words []uint64, first int, out []uint32) (n int)")
	out, n := base("out"), zero()
	numbers, perGroup, perWord := t.broadcast(copyOf(Load(Param("first"), GP64()))), t.constant(uint32(t.lanes)), t.constant(64)
	VPADDD(laneNumbers, numbers, numbers)
	eachSetWord(func(word reg.GPVirtual) {
		group := t.vec()
		t.move(numbers, group)
		for range 64 / t.lanes {
			bits := copyOf(word)
			ANDL(U32(1<<t.lanes-1), bits.As32())
			var mask reg.Register
			if t == avx512 {
				mask = t.lanesOf(bits)
			}
			t.move(t.packer(mask, bits)(group), at(out, n, 4))
			POPCNTQ(bits, bits)
			ADDQ(bits, n)
			SHRQ(Imm(uint64(t.lanes)), word)
			VPADDD(perGroup, group, group)
		}
	}, func() { VPADDD(perWord, numbers, numbers) })
	finish(n)
}

func (t tier) paint() {
	t.text("paint", "func(words []uint64, depths []int16, depth int)")
	depths, value := base("depths"), t.broadcast(copyOf(Load(Param("depth"), GP64())))
	VPBROADCASTW(value.AsX(), value)
	eachSetWord(func(word reg.GPVirtual) {
		for first := 0; first < 64; first += 2 * t.lanes {
			place := Mem{Base: depths, Disp: 2 * first}
			if t == avx512 {
				k := K()
				KMOVD(word.As32(), k)
				VMOVDQU16(value, k, place)
			} else {
				mask, old := t.broadcast(word), t.load(place)
				VPBROADCASTW(mask.AsX(), mask)
				VPAND(shortBits, mask, mask)
				VPCMPEQW(shortBits, mask, mask)
				VPBLENDVB(mask, value, old, old)
				VMOVDQU(old, place)
			}
			SHRQ(Imm(uint64(2*t.lanes)), word)
		}
	}, func() { ADDQ(U32(128), depths) })
	finish()
}

func (t tier) widen() {
	t.text("widen", "func(levels []int32, depths []int16, places []uint32)")
	eitherWay("places", func(places reg.Register, label func(string) string) {
		levels, count, depths, i := base("levels"), length("levels"), base("depths"), zero()
		all := t.firstLanes(copyOf(U32(t.lanes)))
		JMP(LabelRef(label("test")))

		Label(label("loop"))
		v := t.vec()
		if places == nil {
			VPMOVSXWD(at(depths, i, 2), v)
		} else {
			index := t.load(at(places, i, 4))
			VPSLLD(Imm(16), t.gather(at(depths, index, 2), all), v)
			VPSRAD(Imm(16), v, v)
		}
		t.move(v, at(levels, i, 4))
		ADDQ(Imm(uint64(t.lanes)), i)
		Label(label("test"))
		CMPQ(i, count)
		JL(LabelRef(label("loop")))
		finish()
	})
}

func (t tier) gatherValues() {
	t.text("gather", "func(values, table, places []uint32)")
	values, count, table, places, i := base("values"), length("values"), base("table"), base("places"), zero()
	all := t.firstLanes(copyOf(U32(t.lanes)))
	JMP(LabelRef("test"))

	Label("loop")
	t.move(t.gather(at(table, t.load(at(places, i, 4)), 4), all), at(values, i, 4))
	ADDQ(Imm(uint64(t.lanes)), i)
	Label("test")
	CMPQ(i, count)
	JL(LabelRef("loop"))
	finish()
}

func (t tier) gatherBits() {
	t.text("gatherBits", "func(words, bitmap []uint64, places []uint32)")
	places, tester, all := base("places"), t.tester(base("bitmap"), nil), t.firstLanes(copyOf(U32(t.lanes)))
	eachWord(func(place Mem) {
		word := zero()
		for first := 0; first < 64; first += t.lanes {
			ORQ(t.bitsOf(tester.test(t.load(Mem{Base: places, Disp: 4 * first}), all)), word)
			RORQ(Imm(uint64(t.lanes)), word)
		}
		MOVQ(word, place)
		ADDQ(U32(256), places)
	})
	finish()
}

func (t tier) translate() {
	t.text("translate", "func(words []uint64, values, table []uint32)")
	values, table, absent := base("values"), base("table"), t.constant(1<<32-1)
	eachWord(func(place Mem) {
		word := copyOf(place)
		TESTQ(word, word)
		JE(LabelRef("empty"))
		for first := 0; first < 64; first += t.lanes {
			group, result := Mem{Base: values, Disp: 4 * first}, t.vec()
			t.move(absent, result)
			t.gatherInto(result, at(table, t.load(group), 4), t.lanesOf(word))
			t.move(result, group)
			SHRQ(Imm(uint64(t.lanes)), word)
		}
		JMP(LabelRef("next"))
		Label("empty")
		for first := 0; first < 64; first += t.lanes {
			t.move(absent, Mem{Base: values, Disp: 4 * first})
		}
		Label("next")
		ADDQ(U32(256), values)
	})
	finish()
}
