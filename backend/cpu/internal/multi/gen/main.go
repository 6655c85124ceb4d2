// Multi writes the kernels of backend/cpu/internal/multi. Each is described
// once, on lines of 512 bits, and emitted for AVX2 and for AVX-512. The Go twins
// in that package say what they compute.
//
// It is a module of its own, so that users do not depend on avo.
package main

import (
	"strings"

	. "github.com/mmcloughlin/avo/build"
)

//go:generate go run . -out ../kernels_amd64.s -stubs ../stubs_amd64.go -pkg multi

func main() {
	ConstraintExpr("!noasm")
	for _, t := range []tier{{"AVX2", 32}, {"AVX512", 64}} {
		t.pull()
		t.push()
		t.settle()
		t.weigh()
		t.countLanes()
		t.scatter()
		t.transpose()
		t.expand()
		t.pullBand()
		t.tallyBand()
	}
	Generate()
}

// begin starts a kernel.
func (t tier) begin(name, signature string) {
	TEXT(name+t.name, NOSPLIT, strings.ReplaceAll(signature, "line", "[8]uint64"))
	Pragma("noescape")
}

func finish() {
	VZEROUPPER()
	RET()
}
