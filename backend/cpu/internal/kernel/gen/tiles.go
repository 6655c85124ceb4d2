package main

import (
	"strconv"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The layout of kernel.Tile.
const (
	endsOffset     = 65 * 16
	goesOnOffset   = endsOffset + 8
	segmentsOffset = goesOnOffset + 8
	nextOffset     = segmentsOffset + 13*16
	usedBytes      = nextOffset + 16 // the rest is for the twin
	tileBytes      = usedBytes + 64
	tilesType      = "[]struct{Rows [65][2]uint64; Ends, GoesOn uint64; Segments [13]struct{Bits uint64; Word, First uint32}; Next, _ uint64; InWord [64]uint8}"
)

// The layout of kernel.Halo.
const (
	placesOffset = 8
	rowsOffset   = 16
	tileOffset   = 24
	haloBytes    = 32
	halosType    = "[]struct{_, Places, Rows, Tile uint64}"
)

// With more than cachedTiles, a kernel prefetches for the word that comes wordsAhead later.
// Where the tiles are in the cache anyway, that only costs instructions.
const cachedTiles, wordsAhead = 3072, 4

func tileAt(place Op) reg.GPVirtual {
	tile := GP64()
	IMUL3Q(U32(tileBytes), place, tile)
	ADDQ(argumentBase("tiles"), tile)
	return tile
}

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
	kept, count, end := copyOf(word), zero(), AllocLocal(16)
	fetchUntil := end.Offset(8)
	last := length("words")
	LEAQ(at(word, last, 4), last)
	MOVQ(last, end)
	SUBQ(Imm(4*wordsAhead), last)
	CMPQ(argumentLength("tiles"), U32(cachedTiles))
	CMOVQLT(word, last)
	MOVQ(last, fetchUntil)
	var depth reg.Register
	if s.paints {
		depth = copyOf(argument("depth"))
		if s.tier == avx512 {
			depths := ZMM()
			VPBROADCASTW(depth.(reg.GPVirtual).As32(), depths)
			depth = depths
		}
	}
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
		bits := GP64()
		POPCNTQ(rows, bits)
		ADDQ(bits, count)
	}
	var paint func(twice reg.Register)
	if s.paints {
		paint = s.painter(w, rows, depth)
	}
	union := unionOf(tileAt(w), rows, width, paint, label)
	VMOVDQU(union, Mem{Base: halo})

	own, closed := GP64(), copyOf(at(mask, w, 8))
	VMOVQ(union, own)
	if s.visits {
		ORQ(Mem{Base: halo, Disp: rowsOffset}, closed)
		MOVQ(closed, at(mask, w, 8))
		ANDNQ(own, closed, own)
	} else {
		XORQ(argument("flip"), closed)
		ANDQ(closed, own)
	}
	next := GP64()
	LEAQ(Mem{Base: kept, Disp: 4}, next)
	MOVL(w.As32(), Mem{Base: kept})
	MOVQ(own, at(bitmap, w, 8))
	CMOVQNE(next, kept)
	LEAQ(Mem{Base: halo, Disp: haloBytes}, next)
	VPEXTRQ(Imm(1), union, own)
	TESTQ(own, own)
	CMOVQNE(next, halo)
	ADDQ(Imm(4), word)

	Label(label("test"))
	CMPQ(word, fetchUntil)
	JL(LabelRef(label("fetch")))
	CMPQ(word, end)
	JB(LabelRef(label("word")))
	SUBQ(argumentBase("words"), kept)
	SHRQ(Imm(2), kept)
	SUBQ(argumentBase("halos"), halo)
	SHRQ(Imm(5), halo)
	if s.visits {
		finish(kept, halo, count)
	} else {
		finish(kept, halo)
	}
}

// painter paints the rows of word w at once if the tier can. Otherwise it returns a
// function that paints one row, from twice its number.
func (s summer) painter(w, rows reg.GPVirtual, depth reg.Register) func(twice reg.Register) {
	group := copyOf(w)
	SHLQ(Imm(7), group)
	ADDQ(argumentBase("depths"), group)
	if s.tier != avx512 {
		return func(twice reg.Register) { MOVW(depth.(reg.GPVirtual).As16(), at(group, twice, 1)) }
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

// eachHalo emits body for each halo from first on and before end, with its address.
func eachHalo(name string, first, end reg.Register, body func(halo reg.GPVirtual)) {
	halo := copyOf(first)
	JMP(LabelRef(name + "_test"))
	Label(name)
	body(halo)
	ADDQ(Imm(haloBytes), halo)
	Label(name + "_test")
	CMPQ(halo, end)
	JB(LabelRef(name))
}

func endOfHalos() reg.Register {
	end := length("halos")
	SHLQ(Imm(5), end)
	ADDQ(argumentBase("halos"), end)
	return end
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
		SHLQ(Imm(5), places)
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
	SHRQ(Imm(5), end)
	finish(end)
}

// spread makes two passes, so that no branch depends on how many segments a halo meets.
func (t tier) spread() {
	t.text("spread", "func(halos "+halosType+", tiles "+tilesType+", mask []uint64, flip uint64, bitmap []uint64, found, room []uint32) (n, links int)")
	halos, room := base("halos"), base("room")
	finish(claimSegments(halos, room, t.listSegments(halos, room)))
}

// listSegments lists in room the segments that the halos meet. The upper half of an entry is
// the halo's offset, and the lower the segment's. It puts the tile's address in each halo.
func (t tier) listSegments(halos, room reg.Register) (listed reg.GPVirtual) {
	listed = zero()
	links, entries := zero(), t.load(laneNumbers)
	VPSLLD(Imm(4), entries, entries)
	perHalo, perGroup := t.constant(haloBytes<<16), t.constant(uint32(16*t.lanes))
	eachHalo("halo", halos, endOfHalos(), func(halo reg.GPVirtual) {
		tile := tileAt(Mem{Base: halo, Disp: tileOffset})
		MOVQ(tile, Mem{Base: halo})
		// Adding all ones to the lower places of a segment carries into its last place
		// if any of them is set.
		ends, met := copyOf(Mem{Base: tile, Disp: endsOffset}), GP64()
		places := copyOf(Mem{Base: halo, Disp: placesOffset})
		ANDNQ(places, ends, met)
		STC()
		SBBQ(ends, met)
		ORQ(places, met)
		PEXTQ(ends, met, met)
		ADDQ(places, places)
		ADCQ(Imm(0), links)

		group := entries
		for first := 0; first < 16; first += t.lanes {
			bits := met
			if first > 0 {
				group = t.vec()
				VPADDD(perGroup, entries, group)
				SHRQ(Imm(uint64(t.lanes)), met)
			} else if t == avx2 {
				bits = t.lowLanes(met)
			}
			t.move(t.packer(bits)(group), at(room, listed, 4))
			POPCNTL(bits.As32(), bits.As32())
			ADDQ(bits, listed)
		}
		VPADDD(perHalo, entries, entries)
	})
	Store(links, ReturnIndex(1))
	return listed
}

func claimSegments(halos, room, listed reg.Register) (n reg.GPVirtual) {
	mask, bitmap, found, unflip := base("mask"), base("bitmap"), base("found"), copyOf(argument("flip"))
	NOTQ(unflip)
	n = zero()
	LEAQ(at(room, listed, 4), room)
	NEGQ(listed)
	JE(LabelRef("done"))

	Label("segment")
	halo, segment, w, bits := GP64(), GP64(), GP64(), GP64()
	MOVWLZX(at(room, listed, 4), segment.As32())
	MOVWLZX(at(room, listed, 4).Offset(2), halo.As32())
	ADDQ(at(halos, halo, 1), segment)
	MOVL(Mem{Base: segment, Disp: segmentsOffset + 8}, w.As32())
	MOVL(Mem{Base: segment, Disp: segmentsOffset + 12}, bits.As32())
	SHRXQ(bits, at(halos, halo, 1).Offset(placesOffset), bits)
	PDEPQ(Mem{Base: segment, Disp: segmentsOffset}, bits, bits)

	closed, old := copyOf(at(mask, w, 8)), copyOf(at(bitmap, w, 8))
	XORQ(unflip, closed)
	ANDNQ(bits, closed, bits)
	ORQ(old, bits)
	MOVQ(bits, at(bitmap, w, 8))
	MOVL(w.As32(), at(found, n, 4))
	ORQ(old, closed)
	JE(LabelRef("first_visit"))
	// A word only grows, so one less than it falls only if it was zero and is not now.
	Label("list")
	DECQ(old)
	DECQ(bits)
	CMPQ(bits, old)
	ADCQ(Imm(0), n)
	INCQ(listed)
	JNE(LabelRef("segment"))
	JMP(LabelRef("done"))

	Label("first_visit")
	ahead := tileAt(w)
	for line := 0; line < usedBytes; line += 64 {
		PREFETCHT1(Mem{Base: ahead, Disp: line})
	}
	JMP(LabelRef("list"))
	Label("done")
	return n
}
