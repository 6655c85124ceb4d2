// Brandes writes the kernels of backend/cpu/internal/brandes, for AVX2 and for
// AVX-512. The Go twins in that package say what they compute.
//
// It is a module of its own, so that users do not depend on avo.
package main

import (
	"strings"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

//go:generate go run . -out ../kernels_amd64.s -stubs ../stubs_amd64.go -pkg brandes

func main() {
	ConstraintExpr("!noasm")
	declareTables()
	expand()
	list()
	closeLevel()
	match()
	filterAVX2()
	filterAVX512()
	for _, t := range []tier{"AVX2", "AVX512"} {
		t.weigh()
		t.spread()
		t.collect()
		t.settle()
	}
	Generate()
}

// types spells out those of the package, which avo cannot see.
var types = strings.NewReplacer("LINE", "[8]float64", "VERTEX", "struct{targets, copies, sum, arrivals float64}")

func kernel(name, signature string, body func()) {
	TEXT(name, NOSPLIT, types.Replace(signature))
	Pragma("noescape")
	body()
	VZEROUPPER()
	RET()
}

// array is a slice parameter, with the bytes of an element.
type array struct {
	start reg.Register
	size  uint8
}

func slice(name string, size uint8) array { return array{Load(Param(name).Base(), GP64()), size} }

// at is element k+ahead.
func (a array) at(k reg.Register, ahead int) Mem {
	return Mem{Base: a.start, Index: k, Scale: a.size, Disp: ahead * int(a.size)}
}

func (a array) get(k reg.Register, ahead int) reg.GPVirtual {
	r := GP64()
	switch a.size {
	case 1:
		MOVBLZX(a.at(k, ahead), r.As32())
	case 2:
		MOVWLZX(a.at(k, ahead), r.As32())
	case 4:
		MOVL(a.at(k, ahead), r.As32())
	default:
		MOVQ(a.at(k, ahead), r)
	}
	return r
}

func counter() reg.GPVirtual {
	r := GP64()
	XORL(r.As32(), r.As32())
	return r
}

// loop emits body for each index of a slice parameter. Any fetch comes first, while the
// slice has ahead further elements. Body may jump to the label stop.
func loop(name string, ahead int, fetch, body func(k reg.Register)) (k reg.GPVirtual) {
	k, end := counter(), Load(Param(name).Len(), GP64())
	var lastFetch Mem
	if fetch != nil {
		lastFetch = AllocLocal(8)
		MOVQ(end, lastFetch)
		SUBQ(U8(ahead), lastFetch)
	}
	JMP(LabelRef("test"))
	Label("turn")
	if fetch != nil {
		CMPQ(k, lastFetch)
		JGE(LabelRef("body"))
		fetch(k)
	}
	Label("body")
	body(k)
	INCQ(k)
	Label("test")
	CMPQ(k, end)
	JLT(LabelRef("turn"))
	Label("stop")
	return k
}

// compress has, for each 8-bit mask, the places of its bits as bytes. LaneMasks has, for
// each 4-bit mask, four 64-bit elements of ones or zeros. FirstOnes has eight 32-bit
// elements of ones, and then eight of zeros.
var compress, laneMasks, firstOnes Mem

func declareTables() {
	compress = GLOBL("compress", RODATA|NOPTR)
	for mask := range 256 {
		var places uint64
		for bit := 7; bit >= 0; bit-- {
			if mask>>bit&1 != 0 {
				places = places<<8 | uint64(bit)
			}
		}
		DATA(8*mask, U64(places))
	}
	laneMasks = GLOBL("laneMasks", RODATA|NOPTR)
	for k := range 64 {
		DATA(8*k, I64(-(k / 4 >> (k % 4) & 1)))
	}
	firstOnes = GLOBL("firstOnes", RODATA|NOPTR)
	for k := range 8 {
		DATA(8*k, I64(k/4-1))
	}
}

func address(table Mem) reg.Register {
	r := GP64()
	LEAQ(table, r)
	return r
}
