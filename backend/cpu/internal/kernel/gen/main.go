// Command kernel writes the assembly of package backend/cpu/internal/kernel,
// whose Go twins say what each kernel computes.
//
// It is a module of its own, so that users do not depend on avo.
package main

import . "github.com/mmcloughlin/avo/build"

//go:generate go run . -out ../kernels_amd64.s -stubs ../kernels_amd64.go -pkg kernel

func main() {
	ConstraintExpr("!noasm")
	declareConstants()
	declareNibbles()
	for _, t := range []tier{avx2, avx512} {
		t.expand()
		t.selectSlices()
		t.visit()
		t.spread()
		t.probe()
		t.list()
		t.paint()
		t.count()
		t.weigh()
		t.combine()
	}
	filter()
	scan()
	widen()
	gather()
	gatherBits()
	translate()
	mark()
	claim()
	findParents()
	sum()
	follow()
	unite()
	countListed()
	Generate()
}
