package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The layout of kernel.Tile. Its kernels serve both tiers: a row has 128 bits.
const (
	haloOffset = 64 * 16
	tileBytes  = haloOffset + 64*4
	tilesType  = "[]struct{Rows [64][2]uint64; Halo [64]uint32}"
)

func tileAt(tiles Op, place reg.Register) reg.GPVirtual {
	tile := GP64()
	IMUL3Q(U32(tileBytes), place, tile)
	ADDQ(tiles, tile)
	return tile
}

// sumRows takes four bits at a time, so that most words need one round. A round
// that runs out of bits repeats the highest.
func sumRows() {
	avx2.text("sum", "func(words, places []uint32, frontier []uint64, tiles "+tilesType+", sums [][2]uint64, depths []int16, depth int)")
	eitherWay("depths", func(depths reg.Register, label func(string) string) {
		words, count, places, sums, depth := base("words"), length("words"), base("places"), base("sums"), copyOf(argument("depth"))
		i := zero()
		JMP(LabelRef(label("test")))

		Label(label("word"))
		w := element(words, i)
		rest, tile := copyOf(at(base("frontier"), w, 8)), tileAt(base("tiles"), element(places, i))
		if depths != nil {
			SHLQ(Imm(7), w)
			ADDQ(depths, w)
		}
		highest, zeros, sum := copyOf(U64(1<<63)), GP64(), XMM()
		LZCNTQ(rest, zeros)
		SHRXQ(zeros, highest, highest)
		VPXOR(sum, sum, sum)

		Label(label("round"))
		for range 4 {
			v := copyOf(rest)
			ORQ(highest, v)
			TZCNTQ(v, v)
			ADDL(v.As32(), v.As32())
			VPOR(at(tile, v, 8), sum, sum)
			if depths != nil {
				MOVW(depth.As16(), at(w, v, 1))
			}
			BLSRQ(rest, rest)
		}
		JNE(LabelRef(label("round")))
		VMOVDQU(sum, Mem{Base: sums})
		ADDQ(Imm(16), sums)
		INCQ(i)

		Label(label("test"))
		CMPQ(i, count)
		JL(LabelRef(label("word")))
		RET()
	})
}

// spread is scalar, as two vertices of a halo often share a word.
func spread() {
	TEXT("spreadScalar", NOSPLIT, "func(places []uint32, sums [][2]uint64, tiles "+tilesType+", mask []uint64, flip uint64, next []uint64, found []uint32) (n int)")
	Pragma("noescape")
	places, sums, mask, next, found, n := base("places"), base("sums"), base("mask"), base("next"), base("found"), zero()
	allowedIn := func(w reg.Register) reg.GPVirtual {
		allowed := copyOf(at(mask, w, 8))
		XORQ(argument("flip"), allowed)
		return allowed
	}
	claim := func(w, old, word reg.GPVirtual) {
		ORQ(old, word)
		MOVQ(word, at(next, w, 8))
		MOVL(w.As32(), at(found, n, 4))
		CMPQ(old, Imm(1))
		SBBQ(old, old)
		ANDQ(word, old)
		NEGQ(old) // carries if the word was zero and is not now
		ADCQ(Imm(0), n)
	}
	eachSum := func(name string, body func(place reg.GPVirtual, sum Mem)) {
		i := zero()
		JMP(LabelRef(name + "_test"))
		Label(name)
		twice := GP64()
		LEAQ(at(i, i, 1), twice)
		body(element(places, i), at(sums, twice, 8))
		Label(name + "_next")
		INCQ(i)
		Label(name + "_test")
		CMPQ(i, length("places"))
		JL(LabelRef(name))
	}

	eachSum("own", func(place reg.GPVirtual, sum Mem) {
		// A linked tile has no word, and nothing of its own.
		CMPQ(sum, Imm(0))
		CMOVQEQ(sum, place)
		word := allowedIn(place)
		ANDQ(sum, word)
		claim(place, copyOf(at(next, place, 8)), word)
	})
	eachSum("halo", func(place reg.GPVirtual, sum Mem) {
		rest := copyOf(sum.Offset(8))
		ADDQ(rest, rest) // drops the link
		JE(LabelRef("halo_next"))
		tile := tileAt(base("tiles"), place)

		Label("vertex")
		v, w := GP64(), GP64()
		TZCNTQ(rest, v)
		MOVL(at(tile, v, 4).Offset(haloOffset-4), v.As32())
		MOVL(v.As32(), w.As32())
		SHRL(Imm(6), w.As32())
		word, old, open := allowedIn(w), copyOf(at(next, w, 8)), GP64()
		ANDNQ(word, old, open)
		INCQ(open)
		JNE(LabelRef("claim"))
		ahead := tileAt(base("tiles"), w)
		for line := 0; line < tileBytes-64; line += 64 {
			PREFETCHT1(Mem{Base: ahead, Disp: line})
		}
		Label("claim")
		bit := zero()
		BTSQ(v, bit)
		ANDQ(bit, word)
		claim(w, old, word)
		BLSRQ(rest, rest)
		JNE(LabelRef("vertex"))
	})
	Store(n, ReturnIndex(0))
	RET()
}
