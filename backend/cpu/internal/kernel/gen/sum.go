package main

import (
	"strconv"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// With more than cachedTiles, a kernel prefetches for the word that comes wordsAhead later.
// Where the tiles are in the cache anyway, that only costs instructions.
const cachedTiles, wordsAhead = 3072, 4

// sum serves both tiers, as a row has 128 bits.
func sum() {
	avx2.text("sum", "func(words []uint32, bitmap []uint64, tiles "+tilesType+", halos "+halosType+
		", mask []uint64, flip uint64, perWord int) (kept, listed int)")
	summer{tier: avx2}.byWidth(prefixed("sum"))
}

func (t tier) visit() {
	t.text("visit", "func(words []uint32, bitmap []uint64, tiles "+tilesType+", halos "+halosType+
		", visited []uint64, depths []int16, depth, perWord int) (kept, listed, count int)")
	CMPQ(argumentLength("depths"), Imm(0))
	JNE(LabelRef("paint"))
	summer{tier: t, visits: true}.byWidth(prefixed("plain"))
	Label("paint")
	summer{tier: t, visits: true, paints: true}.byWidth(prefixed("paint"))
}

// summer emits Sum or Visit.
type summer struct {
	tier
	visits, paints bool
}

// byWidth emits a loop for each number of rows that a round may take. It chooses one at
// which most words need a single round, since a second is a mispredicted branch.
func (s summer) byWidth(label func(string) string) {
	for _, width := range []struct{ rows, fromPerWord int }{{12, 6}, {8, 3}, {4, 0}} {
		name := label("by" + strconv.Itoa(width.rows))
		if width.fromPerWord > 0 {
			CMPQ(argument("perWord"), Imm(uint64(width.fromPerWord)))
			JL(LabelRef(name + "_not"))
		}
		s.loop(width.rows, prefixed(name))
		if width.fromPerWord > 0 {
			Label(name + "_not")
		}
	}
}

func (s summer) loop(width int, label func(string) string) {
	maskName := "mask"
	if s.visits {
		maskName = "visited"
	}
	word, bitmap, mask, halo := base("words"), base("bitmap"), base(maskName), base("halos")
	kept, count := copyOf(word), zero()
	end, fetchUntil := limitsOf(word)
	depth := s.loadDepth()
	JMP(LabelRef(label("test")))

	Label(label("fetch"))
	s.prefetchWord(word, bitmap)
	Label(label("word"))
	w := GP64()
	MOVL(Mem{Base: word}, w.As32())
	rows := copyOf(at(bitmap, w, 8))
	MOVQ(rows, Mem{Base: halo, Disp: rowsOffset})
	MOVQ(w, Mem{Base: halo, Disp: tileOffset})
	if s.visits {
		ADDQ(bitsIn(rows), count)
	}
	paint := s.painter(w, rows, depth)
	union := unionOf(tileAt(w), rows, width, paint, label)
	VMOVDQU(union, Mem{Base: halo})

	// The word and its halo are always stored, but kept only if they are not empty.
	bits := GP64()
	VMOVQ(union, bits)
	s.restrict(bits, at(mask, w, 8), Mem{Base: halo, Disp: rowsOffset})
	MOVL(w.As32(), Mem{Base: kept})
	MOVQ(bits, at(bitmap, w, 8))
	advanceUnlessZero(kept, 4)
	VPEXTRQ(Imm(1), union, bits)
	TESTQ(bits, bits)
	advanceUnlessZero(halo, haloBytes)
	ADDQ(Imm(4), word)

	Label(label("test"))
	CMPQ(word, fetchUntil)
	JL(LabelRef(label("fetch"))) // signed, since an empty list may lie at address 0
	CMPQ(word, end)
	JB(LabelRef(label("word")))
	SUBQ(argumentBase("words"), kept)
	SHRQ(Imm(2), kept)
	SUBQ(argumentBase("halos"), halo)
	SHRQ(Imm(haloShift), halo)
	if s.visits {
		finish(kept, halo, count)
	} else {
		finish(kept, halo)
	}
}

// limitsOf puts on the stack the address after the words, and that after the last one
// which is to prefetch.
func limitsOf(words reg.Register) (end, fetchUntil Mem) {
	end, fetchUntil = AllocLocal(8), AllocLocal(8)
	limit := length("words")
	LEAQ(at(words, limit, 4), limit)
	MOVQ(limit, end)
	SUBQ(Imm(4*wordsAhead), limit)
	CMPQ(argumentLength("tiles"), U32(cachedTiles))
	CMOVQLT(words, limit)
	MOVQ(limit, fetchUntil)
	return end, fetchUntil
}

// restrict keeps the bits that a word of the mask allows, and sets the zero flag if there
// are none. Visit first adds the rows to that word.
func (s summer) restrict(bits reg.Register, mask, rows Mem) {
	word := copyOf(mask)
	if !s.visits {
		XORQ(argument("flip"), word)
		ANDQ(word, bits)
		return
	}
	ORQ(rows, word)
	MOVQ(word, mask)
	ANDNQ(bits, word, bits)
}

// advanceUnlessZero moves a pointer on, unless the zero flag is set.
func advanceUnlessZero(pointer reg.Register, bytes int) {
	next := GP64()
	LEAQ(Mem{Base: pointer, Disp: bytes}, next)
	CMOVQNE(next, pointer)
}

// loadDepth returns the depth in the form that painter takes, or nil if nothing is painted.
func (s summer) loadDepth() reg.Register {
	if !s.paints {
		return nil
	}
	depth := copyOf(argument("depth"))
	if s.tier != avx512 {
		return depth.As16()
	}
	depths := ZMM()
	VPBROADCASTW(depth.As32(), depths)
	return depths
}

// painter paints the rows of word w at once if the tier can. Otherwise it returns a
// function that paints one row, from twice its number.
func (s summer) painter(w, rows reg.GPVirtual, depth reg.Register) func(twice reg.Register) {
	if !s.paints {
		return nil
	}
	group := copyOf(w)
	SHLQ(Imm(7), group)
	ADDQ(argumentBase("depths"), group)
	if s.tier != avx512 {
		return func(twice reg.Register) { MOVW(depth, at(group, twice, 1)) }
	}
	low, high := K(), K()
	KMOVQ(rows, low)
	KSHIFTRQ(Imm(32), low, high)
	VMOVDQU16(depth, low, Mem{Base: group})
	VMOVDQU16(depth, high, Mem{Base: group, Disp: 64})
	return nil
}

// unionOf returns the union of some rows of a tile, taking width of them in each round. A
// round that runs out of rows reads the empty one or, if it paints, repeats its first.
func unionOf(tile, rows reg.GPVirtual, width int, paint func(twice reg.Register), label func(string) string) reg.VecVirtual {
	union, first := XMM(), GP64()
	VPXOR(union, union, union)
	Label(label("round"))
	for k := range width {
		v := GP64()
		TZCNTQ(rows, v)
		if paint != nil && k == 0 {
			MOVL(v.As32(), first.As32())
		} else if paint != nil {
			CMOVLCS(first.As32(), v.As32())
		}
		ADDL(v.As32(), v.As32())
		VPOR(at(tile, v, 8), union, union)
		if paint != nil {
			paint(v)
		}
		BLSRQ(rows, rows)
	}
	JNE(LabelRef(label("round")))
	return union
}

// prefetchWord fetches what a later word is sure to need.
func (s summer) prefetchWord(word, bitmap reg.Register) {
	w := GP64()
	MOVL(Mem{Base: word, Disp: 4 * wordsAhead}, w.As32())
	prefetchRows(tileAt(w), copyOf(at(bitmap, w, 8)))
	if s.paints {
		SHLQ(Imm(7), w)
		ADDQ(argumentBase("depths"), w)
		PREFETCHT0(Mem{Base: w})
		PREFETCHT0(Mem{Base: w, Disp: 64})
	}
}

// prefetchRows fetches the first and the last of some rows, and the start of the halo.
func prefetchRows(tile, rows reg.Register) {
	v := GP64()
	for _, find := range []func(mr, r Op){TZCNTQ, BSRQ} {
		find(rows, v)
		ADDL(v.As32(), v.As32())
		PREFETCHT0(at(tile, v, 8))
	}
	PREFETCHT0(Mem{Base: tile, Disp: endsOffset})
	PREFETCHT0(Mem{Base: tile, Disp: endsOffset + 64})
}

// follow makes three passes, so that the cache misses of each overlap.
func follow() {
	avx2.text("follow", "func(halos "+halosType+", tiles "+tilesType+") (n int)")
	halos := base("halos")
	end := copyOf(halos)
	eachHalo("keep", halos, endOfHalos(), func(halo reg.GPVirtual) {
		places, rowsAndTile := copyOf(Mem{Base: halo, Disp: placesOffset}), XMM()
		VMOVDQU(Mem{Base: halo, Disp: rowsOffset}, rowsAndTile)
		VMOVDQU(rowsAndTile, Mem{Base: end, Disp: rowsOffset})
		SHRQ(Imm(63), places)
		SHLQ(Imm(haloShift), places)
		ADDQ(places, end)
	})
	eachHalo("link", halos, end, func(halo reg.GPVirtual) {
		tile, rows := tileAt(Mem{Base: halo, Disp: tileOffset}), copyOf(Mem{Base: halo, Disp: rowsOffset})
		ANDQ(Mem{Base: tile, Disp: goesOnOffset}, rows)
		next := copyOf(Mem{Base: tile, Disp: nextOffset})
		MOVQ(rows, Mem{Base: halo, Disp: rowsOffset})
		MOVQ(next, Mem{Base: halo, Disp: tileOffset})
		prefetchRows(tileAt(next), rows)
	})
	eachHalo("sum", halos, end, func(halo reg.GPVirtual) {
		tile, rows := tileAt(Mem{Base: halo, Disp: tileOffset}), copyOf(Mem{Base: halo, Disp: rowsOffset})
		VMOVDQU(unionOf(tile, rows, 6, nil, prefixed("sum")), Mem{Base: halo})
	})
	SUBQ(halos, end)
	SHRQ(Imm(haloShift), end)
	finish(end)
}
