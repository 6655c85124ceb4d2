// Command gen writes the assembly of package numeric, whose Go twins say what
// each kernel computes.
//
// It is a module of its own, so that users do not depend on avo.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

//go:generate go run . -out ../kernels_amd64.s -stubs ../kernels_amd64.go -pkg numeric

// instruction takes its operands in Go's order: the second, the first, the result.
type instruction = func(...Op)

// The predicates of the comparing instructions.
const (
	floatEqual, floatLess, floatAtMost = 0x00, 0x11, 0x12
	integerLess                        = 1
)

func main() {
	ConstraintExpr("!noasm")
	declareConstants()
	for _, tier := range []string{"AVX2", "AVX512"} {
		narrow, wide := shape{tier, 4}, shape{tier, 8}
		narrow.compute("copy32", nil)
		narrow.compute("add32", VPADDD)
		narrow.compute("subtract32", VPSUBD)
		narrow.compute("multiply32", VPMULLD)
		narrow.compute("minInt32", VPMINSD)
		narrow.compute("maxInt32", VPMAXSD)
		narrow.compute("minUint32", VPMINUD)
		narrow.compute("maxUint32", VPMAXUD)
		wide.compute("copy64", nil)
		wide.compute("add64", VPADDQ)
		wide.compute("subtract64", VPSUBQ)
		wide.compute("addFloat", VADDPD)
		wide.compute("subtractFloat", VSUBPD)
		wide.compute("multiplyFloat", VMULPD)
		wide.compute("divideFloat", VDIVPD)
		wide.compute("minFloat", VMINPD)
		wide.compute("maxFloat", VMAXPD)
		wide.compare("equalFloat", predicate(VCMPPD, floatEqual))
		wide.compare("lessFloat", predicate(VCMPPD, floatLess))
		wide.compare("atMostFloat", predicate(VCMPPD, floatAtMost))
		narrow.compare("equal32", VPCMPEQD)
		wide.compare("equal64", VPCMPEQQ)
		narrow.compare("lessInt32", swapped(VPCMPGTD))
		wide.compare("lessInt64", swapped(VPCMPGTQ))
		narrow.fill()
		if tier == "AVX2" {
			narrow.compare("lessUint32", narrow.unsigned(swapped(VPCMPGTD)))
			wide.compare("lessUint64", wide.unsigned(swapped(VPCMPGTQ)))
			continue
		}
		narrow.compare("lessUint32", predicate(VPCMPUD, integerLess))
		wide.compare("lessUint64", predicate(VPCMPUQ, integerLess))
		wide.compute("multiply64", VPMULLQ)
		wide.compute("minInt64", VPMINSQ)
		wide.compute("maxInt64", VPMAXSQ)
		wide.compute("minUint64", VPMINUQ)
		wide.compute("maxUint64", VPMAXUQ)
	}
	Generate()
}

func predicate(compare instruction, which uint8) instruction {
	return func(operands ...Op) { compare(append([]Op{U8(which)}, operands...)...) }
}

func swapped(compare instruction) instruction {
	return func(operands ...Op) { compare(operands[1], operands[0], operands[2]) }
}
