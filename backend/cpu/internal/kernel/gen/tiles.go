package main

import (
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
	haloShift    = 5
	haloBytes    = 1 << haloShift
	halosType    = "[]struct{_, Places, Rows, Tile uint64}"
)

func tileAt(place Op) reg.GPVirtual {
	tile := GP64()
	IMUL3Q(U32(tileBytes), place, tile)
	ADDQ(argumentBase("tiles"), tile)
	return tile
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
	SHLQ(Imm(haloShift), end)
	ADDQ(argumentBase("halos"), end)
	return end
}
