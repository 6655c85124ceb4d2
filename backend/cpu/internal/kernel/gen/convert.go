package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// eachWord emits body for each word of the slice "words", with its address.
func eachWord(body func(word Mem)) {
	eachWordOf("words", prefixed("word"), func(word Mem, _ reg.Register) { body(word) })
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
			bits := t.lowLanes(word)
			t.move(t.packer(bits)(group), at(out, n, 4))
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

// widen and the kernels below serve both tiers.
func widen() {
	avx2.text("widen", "func(levels []int32, depths []int16, places []uint32)")
	eitherWay("places", func(places reg.Register, label func(string) string) {
		depths := base("depths")
		eachSixteen("levels", label, func(level Mem, i reg.Register) {
			if places == nil {
				for first := 0; first < 16; first += 8 {
					v := YMM()
					VPMOVSXWD(at(depths, i, 2).Offset(2*first), v)
					VMOVDQU(v, level.Offset(4*first))
				}
				return
			}
			lookUpSixteen(level, places, i, func(place reg.GPVirtual) { MOVWLSX(at(depths, place, 2), place.As32()) })
		})
	})
}

func gather() {
	avx2.text("gather", "func(values, table, places []uint32)")
	table, places := base("table"), base("places")
	eachSixteen("values", prefixed("value"), func(value Mem, i reg.Register) {
		lookUpSixteen(value, places, i, func(place reg.GPVirtual) { MOVL(at(table, place, 4), place.As32()) })
	})
}

// eachSixteen emits a whole kernel, which runs body for each 16 elements of the slice
// named param, with the address and the index of the first.
func eachSixteen(param string, label func(string) string, body func(first Mem, i reg.Register)) {
	out, count, i := base(param), length(param), zero()
	JMP(LabelRef(label("test")))
	Label(label("loop"))
	prefetchStream(Mem{Base: out}, 1)
	body(Mem{Base: out}, i)
	ADDQ(Imm(64), out)
	ADDQ(Imm(16), i)
	Label(label("test"))
	CMPQ(i, count)
	JL(LabelRef(label("loop")))
	finish()
}

// lookUpSixteen writes to out what replace makes of places[i] and the 15 after it.
func lookUpSixteen(out Mem, places, i reg.Register, replace func(place reg.GPVirtual)) {
	prefetchStream(at(places, i, 4), 1)
	for first := 0; first < 16; first += 4 {
		var four [4]reg.GPVirtual
		for k := range four {
			four[k] = GP64()
			MOVL(at(places, i, 4).Offset(4*(first+k)), four[k].As32())
			replace(four[k])
		}
		for k, value := range four {
			MOVL(value.As32(), out.Offset(4*(first+k)))
		}
	}
}

func gatherBits() {
	avx2.text("gatherBits", "func(words, bitmap []uint64, places []uint32)")
	places, tester := base("places"), newTester(base("bitmap"), alignedLocal())
	eachWord(func(word Mem) {
		tester.testWord(Mem{Base: places}, word)
		ADDQ(U32(256), places)
	})
	finish()
}

func translate() {
	avx2.text("translate", "func(words []uint64, values, table []uint32)")
	values, table, absent := base("values"), base("table"), avx2.constant(1<<32-1)
	eachWord(func(place Mem) {
		prefetchStream(Mem{Base: values}, 4)
		word := copyOf(place)
		TESTQ(word, word)
		JE(LabelRef("empty"))
		for first := 0; first < 64; first += 8 {
			// A value outside the word may be anything, so it is zeroed for the look-up.
			group, mask, v := Mem{Base: values, Disp: 4 * first}, avx2.lanesOf(word), YMM()
			VPSRAD(Imm(31), mask, mask)
			VPAND(group, mask, v)
			VMOVDQU(v, group)
			VPXOR(absent, mask, mask)
			VPOR(gatherEight(table, group), mask, v)
			VMOVDQU(v, group)
			SHRQ(Imm(8), word)
		}
		JMP(LabelRef("next"))
		Label("empty")
		for first := 0; first < 64; first += 8 {
			VMOVDQU(absent, Mem{Base: values, Disp: 4 * first})
		}
		Label("next")
		ADDQ(U32(256), values)
	})
	finish()
}
