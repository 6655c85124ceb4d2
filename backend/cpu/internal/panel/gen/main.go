// Panel writes the kernels of backend/cpu/internal/panel. Each is described
// once, and emitted for each size of line or type of number. The Go twins in
// that package say what they compute.
//
// It is a module of its own, so that users do not depend on avo.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

//go:generate go run . -out ../kernels_amd64.s -stubs ../stubs_amd64.go -pkg panel

func main() {
	ConstraintExpr("!noasm")
	declareConstants()
	for _, s := range []shape{{1, false}, {2, false}, {4, false}, {8, false}, {8, true}} {
		s.push()
		s.pull()
		s.sift()
		s.unite()
		s.subtract()
		if !s.avx512 {
			s.reach()
			s.address()
		}
	}
	expand()
	carries()
	Generate()
}

// begin starts a kernel.
func begin(name, signature string) {
	TEXT(name, NOSPLIT, signature)
	Pragma("noescape")
}

func finish() {
	VZEROUPPER()
	RET()
}

// base loads the address of a slice parameter.
func base(name string) reg.Register { return Load(Param(name).Base(), GP64()) }

// onStack copies a parameter to where it takes no register.
func onStack(value reg.Register) Mem {
	m := AllocLocal(8)
	MOVQ(value, m)
	return m
}

func zeroed() reg.GPVirtual {
	r := GP64()
	XORL(r.As32(), r.As32())
	return r
}

// element loads list[at+ahead], where list holds 32-bit integers.
func element(list, at reg.Register, ahead int) reg.GPVirtual {
	v := GP64()
	MOVL(Mem{Base: list, Index: at, Scale: 4, Disp: 4 * ahead}, v.As32())
	return v
}

// lookAhead is how many elements of a list ahead the kernels prefetch.
const lookAhead = 16

// forEach emits body for each index of a slice parameter. Before it comes
// prefetch, for as long as the slice has lookAhead further elements.
func forEach(name string, prefetch, body func(at reg.Register)) {
	length := Load(Param(name).Len(), GP64())
	end := onStack(length)
	SUBQ(U8(lookAhead), length)
	lastFetch := onStack(length)
	at := zeroed()
	CMPQ(at, end)
	JGE(LabelRef("done"))
	Label("each")
	CMPQ(at, lastFetch)
	JGE(LabelRef("fetched"))
	prefetch(at)
	Label("fetched")
	body(at)
	INCQ(at)
	CMPQ(at, end)
	JLT(LabelRef("each"))
	Label("done")
}
