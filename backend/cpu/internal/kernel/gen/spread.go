package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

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

// claimSegments adds the listed segments to the bitmap, and returns the number of new words.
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
