package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive,staticcheck // avo is written to read as assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive,staticcheck // as above
	"github.com/mmcloughlin/avo/reg"
)

// eachSetWord emits body for each word of the slice "words" that is not zero,
// and advance for every word.
func eachSetWord(body func(word reg.GPVirtual), advance func()) {
	words, count, i := base("words"), length("words"), zero()
	JMP(LabelRef("test"))
	Label("loop")
	word := copyOf(at(words, i, 8))
	TESTQ(word, word)
	JE(LabelRef("next"))
	body(word)
	Label("next")
	advance()
	INCQ(i)
	Label("test")
	CMPQ(i, count)
	JL(LabelRef("loop"))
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
	t.text("paint", "func(words []uint64, depths []int8, depth int)")
	depths, value := base("depths"), t.broadcast(copyOf(Load(Param("depth"), GP64())))
	VPBROADCASTB(value.AsX(), value)
	advance := func() { ADDQ(Imm(64), depths) }
	if t == avx512 {
		eachSetWord(func(word reg.GPVirtual) {
			k := K()
			KMOVQ(word, k)
			VMOVDQU8(value, k, Mem{Base: depths})
		}, advance)
		finish()
		return
	}
	bit, pattern := YMM(), GP64()
	MOVQ(U64(0x8040201008040201), pattern)
	VMOVQ(pattern, bit.AsX())
	VPBROADCASTQ(bit.AsX(), bit)
	eachSetWord(func(word reg.GPVirtual) {
		for half := range 2 {
			mask, place := t.broadcast(word), Mem{Base: depths, Disp: 32 * half}
			VPSHUFB(byteSpread, mask, mask)
			VPAND(bit, mask, mask)
			VPCMPEQB(bit, mask, mask)
			old := t.load(place)
			VPBLENDVB(mask, value, old, old)
			VMOVDQU(old, place)
			SHRQ(Imm(32), word)
		}
	}, advance)
	finish()
}

func (t tier) widen() {
	t.text("widen", "func(levels []int32, depths []int8, places []uint32)")
	eitherWay("places", func(places reg.Register, label func(string) string) {
		levels, count, depths, i := base("levels"), length("levels"), base("depths"), zero()
		all := t.firstLanes(copyOf(U32(t.lanes)))
		JMP(LabelRef(label("test")))

		Label(label("loop"))
		v := t.vec()
		if places == nil {
			VPMOVSXBD(at(depths, i, 1), v)
		} else {
			index := t.load(at(places, i, 4))
			VPSLLD(Imm(24), t.gather(at(depths, index, 1), all), v)
			VPSRAD(Imm(24), v, v)
		}
		t.move(v, at(levels, i, 4))
		ADDQ(Imm(uint64(t.lanes)), i)
		Label(label("test"))
		CMPQ(i, count)
		JL(LabelRef(label("loop")))
		finish()
	})
}
