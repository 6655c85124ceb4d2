package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The layout of kernel.Tile.
const (
	segmentsOffset = 64 * 16
	endsOffset     = segmentsOffset + 14*16
	usedBytes      = endsOffset + 32 // the rest is for the twin
	tileBytes      = usedBytes + 64
	tilesType      = "[]struct{Rows [64][2]uint64; Segments [14]struct{Bits uint64; Word, First uint32}; Ends, GoesOn, Next, _ uint64; InWord [64]uint8}"
)

// With more than cachedTiles, Sum prefetches for the word that comes wordsAhead later.
// Where the tiles are in the cache anyway, that only costs instructions.
const cachedTiles, wordsAhead = 3072, 4

func tileAt(tiles Op, place reg.Register) reg.GPVirtual {
	tile := GP64()
	IMUL3Q(U32(tileBytes), place, tile)
	ADDQ(tiles, tile)
	return tile
}

// sumRows serves both tiers, as a row has 128 bits.
func sumRows() {
	avx2.text("sum", "func(words, places []uint32, frontier []uint64, tiles "+tilesType+", sums [][2]uint64, depths []int16, depth int, crowded bool)")
	eitherWay("depths", func(depths reg.Register, label func(string) string) {
		CMPB(argument("crowded"), Imm(0))
		JNE(LabelRef(label("crowded")))
		sumLoop(depths, 4, prefixed(label("by4")))
		Label(label("crowded"))
		sumLoop(depths, 8, prefixed(label("by8")))
	})
}

// sumLoop takes width bits at a time, so that most words need one round. A round that
// runs out of bits repeats its first.
func sumLoop(depths reg.Register, width int, label func(string) string) {
	words, count, places, sums, depth := base("words"), length("words"), base("places"), base("sums"), copyOf(argument("depth"))
	i, fetchUntil := zero(), copyOf(count)
	SUBQ(Imm(wordsAhead), fetchUntil)
	CMPQ(argumentLength("tiles"), U32(cachedTiles))
	CMOVQLT(i, fetchUntil)
	JMP(LabelRef(label("test")))

	Label(label("word"))
	CMPQ(i, fetchUntil)
	JGE(LabelRef(label("fetched")))
	prefetchWord(words, places, depths, i)
	Label(label("fetched"))
	w := element(words, i)
	rest, tile := copyOf(at(base("frontier"), w, 8)), tileAt(base("tiles"), element(places, i))
	if depths != nil {
		SHLQ(Imm(7), w)
		ADDQ(depths, w)
	}
	sum := XMM()
	VPXOR(sum, sum, sum)

	Label(label("round"))
	first := GP64()
	TZCNTQ(rest, first)
	for k := range width {
		v, twice := first, GP64()
		if k > 0 {
			v = GP64()
			TZCNTQ(rest, v)
			CMOVLCS(first.As32(), v.As32())
		}
		LEAL(at(v, v, 1), twice.As32())
		VPOR(at(tile, twice, 8), sum, sum)
		if depths != nil {
			MOVW(depth.As16(), at(w, twice, 1))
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
}

// prefetchWord fetches what Sum and Spread are sure to need of a later word.
func prefetchWord(words, places, depths, i reg.Register) {
	w, place := GP64(), GP64()
	MOVL(at(words, i, 4).Offset(4*wordsAhead), w.As32())
	MOVL(at(places, i, 4).Offset(4*wordsAhead), place.As32())
	tile, word, v := tileAt(argumentBase("tiles"), place), copyOf(at(base("frontier"), w, 8)), GP64()
	for _, find := range []func(mr, r Op){TZCNTQ, BSRQ} {
		find(word, v)
		ADDL(v.As32(), v.As32())
		PREFETCHT0(at(tile, v, 8))
	}
	PREFETCHT0(Mem{Base: tile, Disp: segmentsOffset})
	PREFETCHT0(Mem{Base: tile, Disp: segmentsOffset + 64})
	PREFETCHT0(Mem{Base: tile, Disp: endsOffset})
	if depths != nil {
		SHLQ(Imm(7), w)
		PREFETCHT0(at(depths, w, 1))
		PREFETCHT0(at(depths, w, 1).Offset(64))
	}
}

// spread makes three passes, so that no branch depends on how many segments a sum meets.
func (t tier) spread() {
	t.text("spread", "func(places []uint32, sums [][2]uint64, tiles "+tilesType+", mask []uint64, flip uint64, next []uint64, found, room []uint32) (n, links int)")
	s := spreader{t, base("sums"), base("mask"), base("next"), base("found"), zero()}
	// The list of sums with a halo lies at the end of room. The list of their segments
	// grows from the start, by at most 14 for each, and so does not catch up with it.
	withHalo := copyOf(argumentLength("room"))
	SUBQ(argumentLength("places"), withHalo)
	SHLQ(Imm(2), withHalo)
	ADDQ(argumentBase("room"), withHalo)
	count := s.claimOwn(withHalo)
	room := base("room")
	s.claimSegments(room, s.listSegments(withHalo, count, room))
	finish(s.n)
}

type spreader struct {
	tier
	sums, mask, next, found, n reg.Register
}

func (s spreader) allowedIn(w reg.Register) reg.GPVirtual {
	allowed := copyOf(at(s.mask, w, 8))
	XORQ(argument("flip"), allowed)
	return allowed
}

// claim adds bits to word w of next, which holds old, and lists w if it was zero.
func (s spreader) claim(w, old, bits reg.GPVirtual) {
	ORQ(old, bits)
	MOVQ(bits, at(s.next, w, 8))
	MOVL(w.As32(), at(s.found, s.n, 4))
	CMPQ(old, Imm(1))
	SBBQ(old, old)
	ANDQ(bits, old)
	NEGQ(old) // carries if the word was zero and is not now
	ADCQ(Imm(0), s.n)
}

// claimOwn claims the first half of each sum, and lists the sums whose halo is not empty.
func (s spreader) claimOwn(withHalo reg.Register) (count reg.GPVirtual) {
	places, sum := base("places"), copyOf(s.sums)
	count = zero()
	eachIndex("own", argumentLength("places"), func(i reg.GPVirtual) {
		place, own := element(places, i), copyOf(Mem{Base: sum})
		// A linked tile has no word, and nothing of its own.
		TESTQ(own, own)
		CMOVQEQ(own, place)
		ANDQ(s.allowedIn(place), own)
		s.claim(place, copyOf(at(s.next, place, 8)), own)
		MOVL(i.As32(), at(withHalo, count, 4))
		CMPQ(Mem{Base: sum, Disp: 8}, Imm(1))
		SBBQ(I8(-1), count)
		ADDQ(Imm(16), sum)
	})
	return count
}

// listSegments lists in room the segments that the sums meet. The upper 24 bits of an entry
// are the sum's offset, and the lower 8 the segment's. It puts the address of each tile
// in the first half of its sum.
func (s spreader) listSegments(withHalo, count, room reg.Register) (listed reg.GPVirtual) {
	listed = zero()
	links, offsets := zero(), s.load(laneNumbers)
	VPSLLD(Imm(4), offsets, offsets)
	eachIndex("halo", count, func(k reg.GPVirtual) {
		i := element(withHalo, k)
		tile := tileAt(argumentBase("tiles"), element(base("places"), i))
		SHLQ(Imm(4), i)
		MOVQ(tile, at(s.sums, i, 1))
		// Adding all ones to the lower places of a segment carries into its last place
		// if any of them is set.
		ends, met := copyOf(Mem{Base: tile, Disp: endsOffset}), GP64()
		halo := copyOf(at(s.sums, i, 1).Offset(8))
		ANDNQ(halo, ends, met)
		STC()
		SBBQ(ends, met)
		ORQ(halo, met)
		PEXTQ(ends, met, met)
		ADDQ(halo, halo)
		ADCQ(Imm(0), links)

		SHLQ(Imm(8), i)
		entries := s.broadcast(i)
		VPADDD(offsets, entries, entries)
		for first := 0; first < 16; first += s.lanes {
			if first > 0 {
				VPADDD(s.constant(uint32(16*s.lanes)), entries, entries)
				SHRQ(Imm(uint64(s.lanes)), met)
			}
			bits := s.lowLanes(met)
			s.move(s.packer(bits)(entries), at(room, listed, 4))
			POPCNTL(bits.As32(), bits.As32())
			ADDQ(bits, listed)
		}
	})
	Store(links, ReturnIndex(1))
	return listed
}

func (s spreader) claimSegments(room, listed reg.Register) {
	eachIndex("segment", listed, func(k reg.GPVirtual) {
		sum, segment, w, bits := element(room, k), GP64(), GP64(), GP64()
		MOVBLZX(sum.As8(), segment.As32())
		SHRL(Imm(8), sum.As32())
		ADDQ(s.sums, sum)
		ADDQ(Mem{Base: sum}, segment)
		MOVL(Mem{Base: segment, Disp: segmentsOffset + 8}, w.As32())
		MOVL(Mem{Base: segment, Disp: segmentsOffset + 12}, bits.As32())
		SHRXQ(bits, Mem{Base: sum, Disp: 8}, bits)
		PDEPQ(Mem{Base: segment, Disp: segmentsOffset}, bits, bits)

		allowed, old, open := s.allowedIn(w), copyOf(at(s.next, w, 8)), GP64()
		ANDNQ(allowed, old, open)
		INCQ(open)
		JNE(LabelRef("claim"))
		ahead := tileAt(argumentBase("tiles"), w)
		for line := 0; line < usedBytes; line += 64 {
			PREFETCHT1(Mem{Base: ahead, Disp: line})
		}
		Label("claim")
		ANDQ(allowed, bits)
		s.claim(w, old, bits)
	})
}
