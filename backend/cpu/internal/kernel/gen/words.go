package main

import (
	"math/bits"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The kernels of this file count bits. Go's compiler would test the processor at each
// count, and take a word at a time.

var bitsInNibble Mem

func declareNibbles() {
	bitsInNibble = GLOBL("bitsInNibble", RODATA|NOPTR)
	for i := range 64 {
		DATA(i, U8(bits.OnesCount(uint(i%16))))
	}
}

func (t tier) and(a, b Op, out reg.Register) {
	if t == avx512 {
		VPANDQ(a, b, out)
	} else {
		VPAND(a, b, out)
	}
}

func (t tier) xor(a, b Op, out reg.Register) {
	if t == avx512 {
		VPXORQ(a, b, out)
	} else {
		VPXOR(a, b, out)
	}
}

// counter returns a function that replaces each word of a vector by its number of bits.
// It looks them up four at a time, since not all of AVX-512 has an instruction for that.
func (t tier) counter() func(words reg.Register) {
	table, nibble, zeros := t.load(bitsInNibble), t.constant(0x0f0f0f0f), t.cleared()
	return func(words reg.Register) {
		high := t.vec()
		VPSRLW(Imm(4), words, high)
		for _, half := range []reg.Register{words, high} {
			t.and(nibble, half, half)
			VPSHUFB(half, table, half)
		}
		VPADDB(high, words, words)
		VPSADBW(zeros, words, words)
	}
}

// sumOverWords emits a whole kernel that returns a sum over the slice named param. Vectors
// gives the terms of the words from i on, and single that of each word that is left over.
func (t tier) sumOverWords(param string, vectors func(i reg.Register) reg.Register, single func(i reg.Register) reg.Register) {
	i, whole, sums := zero(), length(param), t.cleared()
	ANDQ(I8(int8(-t.lanes/2)), whole)
	JE(LabelRef("summed"))
	Label("vector")
	VPADDQ(vectors(i), sums, sums)
	ADDQ(Imm(uint64(t.lanes/2)), i)
	CMPQ(i, whole)
	JL(LabelRef("vector"))

	Label("summed")
	sum, upper := GP64(), YMM()
	if t == avx512 {
		VEXTRACTI64X4(Imm(1), sums, upper)
		VPADDQ(upper, sums.AsY(), sums.AsY())
	}
	VEXTRACTI128(Imm(1), sums.AsY(), upper.AsX())
	VPADDQ(upper.AsX(), sums.AsX(), sums.AsX())
	VPSRLDQ(Imm(8), sums.AsX(), upper.AsX())
	VPADDQ(upper.AsX(), sums.AsX(), sums.AsX())
	VMOVQ(sums.AsX(), sum)
	JMP(LabelRef("test"))
	Label("single")
	ADDQ(single(i), sum)
	INCQ(i)
	Label("test")
	CMPQ(i, argumentLength(param))
	JL(LabelRef("single"))
	finish(sum)
}

func bitsIn(word Op) reg.GPVirtual {
	n := GP64()
	POPCNTQ(word, n)
	return n
}

func (t tier) count() {
	t.text("count", "func(words []uint64) (n int)")
	words, count := base("words"), t.counter()
	t.sumOverWords("words", func(i reg.Register) reg.Register {
		v := t.load(at(words, i, 8))
		count(v)
		return v
	}, func(i reg.Register) reg.Register { return bitsIn(at(words, i, 8)) })
}

func (t tier) weigh() {
	t.text("weigh", "func(words []uint64, weights []uint32) (sum uint64)")
	words, weights, count := base("words"), base("weights"), t.counter()
	t.sumOverWords("words", func(i reg.Register) reg.Register {
		v, weight := t.load(at(words, i, 8)), t.vec()
		count(v)
		VPMOVZXDQ(at(weights, i, 4), weight)
		VPMULUDQ(weight, v, v)
		return v
	}, func(i reg.Register) reg.Register {
		n := bitsIn(at(words, i, 8))
		IMULQ(element(weights, i), n)
		return n
	})
}

func (t tier) combine() {
	t.text("combine", "func(out, a, b []uint64, termA, termB, both uint64) (count int)")
	out, a, b, count := base("out"), base("a"), base("b"), t.counter()
	term := func(name string) reg.Register { return t.broadcast(copyOf(argument(name))) }
	termA, termB, both := term("termA"), term("termB"), term("both")
	t.sumOverWords("out", func(i reg.Register) reg.Register {
		second, v := t.load(at(b, i, 8)), t.vec()
		t.and(both, second, v)
		t.xor(termA, v, v)
		t.and(at(a, i, 8), v, v)
		t.and(termB, second, second)
		t.xor(second, v, v)
		t.move(v, at(out, i, 8))
		count(v)
		return v
	}, func(i reg.Register) reg.Register {
		second := copyOf(at(b, i, 8))
		word := copyOf(second)
		ANDQ(argument("both"), word)
		XORQ(argument("termA"), word)
		ANDQ(at(a, i, 8), word)
		ANDQ(argument("termB"), second)
		XORQ(second, word)
		MOVQ(word, at(out, i, 8))
		return bitsIn(word)
	})
}

// sumOverListed emits a whole kernel that returns a sum over the numbers in "words".
func sumOverListed(term func(w reg.Register) reg.Register) {
	words, left, sum := base("words"), length("words"), zero()
	LEAQ(at(words, left, 4), words)
	NEGQ(left)
	JE(LabelRef("done"))
	Label("word")
	ADDQ(term(element(words, left)), sum)
	INCQ(left)
	JNE(LabelRef("word"))
	Label("done")
	Store(sum, ReturnIndex(0))
	RET()
}

func unite() {
	TEXT("uniteScalar", NOSPLIT, "func(words []uint32, into, from []uint64) (added int)")
	Pragma("noescape")
	into, from := base("into"), base("from")
	sumOverListed(func(w reg.Register) reg.Register {
		old, added := copyOf(at(into, w, 8)), GP64()
		ANDNQ(at(from, w, 8), old, added)
		ORQ(added, old)
		MOVQ(old, at(into, w, 8))
		return bitsIn(added)
	})
}

func countListed() {
	TEXT("countListedScalar", NOSPLIT, "func(words []uint32, bitmap []uint64) (n int)")
	Pragma("noescape")
	bitmap := base("bitmap")
	sumOverListed(func(w reg.Register) reg.Register { return bitsIn(at(bitmap, w, 8)) })
}
