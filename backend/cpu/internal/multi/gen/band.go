package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// group is the number of vertices whose rows are interleaved.
const group = 8

func (t tier) pullBand() {
	t.begin("pullBand", "func(starts, rows []uint32, seen, old, next, fresh []line, common *line)")
	fresh := base("fresh")
	t.eachGroup(func(k int, gain line) {
		t.move(gain, t.at(Mem{Base: fresh, Disp: k * lineBytes}))
	}, func() { ADDQ(U32(group*lineBytes), fresh) })
}

// tallyBand counts the gains while the pull waits for the cache. The counts of four vertices
// share each word, 16 bits apiece, so that one horizontal sum serves all four.
func (t tier) tallyBand() {
	t.begin("tallyBand", "func(starts, rows []uint32, seen, old, next, room []line, common *line, factor uint32, tallies []uint64)")
	popCount, tallies := t.popCounter("tally"), base("tallies")
	var sum reg.VecVirtual
	t.eachGroup(func(k int, gain line) {
		counts := popCount(gain).(reg.VecVirtual)
		if k%4 == 0 {
			sum = counts
			return
		}
		VPSLLQ(U8(16*(k%4)), counts, counts)
		VPADDQ(counts, sum, sum)
		if k%4 == 3 {
			t.addWords(sum)
			addCounts(sum, Mem{Base: tallies, Disp: 8 * (k - 3)})
		}
	}, func() { ADDQ(U8(8*group), tallies) })
}

// addCounts adds the factor times each of four 16-bit counts to a 64-bit tally.
func addCounts(counts reg.VecVirtual, tallies Mem) {
	wide, factor := YMM(), YMM()
	VPMOVZXWQ(counts.AsX(), wide)
	VMOVD(Load(Param("factor"), GP32()), factor.AsX())
	VPBROADCASTQ(factor.AsX(), factor)
	VPMULUDQ(factor, wide, wide)
	VPADDQ(tallies, wide, wide)
	VMOVDQU(wide, tallies)
}

// eachGroup emits a whole pull over a band. It hands take the gain of each vertex of a group,
// and then emits advance.
//
// It keeps the lines of a group in registers while it walks their rows side by side. AVX2 has
// registers for half a group, so it walks the rows twice.
func (t tier) eachGroup(take func(k int, gain line), advance func()) {
	starts, rows, seen, next := base("starts"), base("rows"), base("seen"), base("next")
	common := t.load(t.splat(1<<64 - 1))
	together := group * t.bytes / lineBytes
	old, oldEnd := span("old", lineShift)
	walk("group", old, oldEnd, group*lineBytes, func() {
		for first := 0; first < group; first += together {
			sums := make([]line, together)
			for k := range sums {
				sums[k] = t.load(t.at(Mem{Base: old, Disp: (first + k) * lineBytes}))
			}
			at, end := vertexAt(Mem{Base: starts}), vertexAt(Mem{Base: starts, Disp: 4})
			walk(fmt.Sprint("arc", first), at, end, group, func() {
				for k, sum := range sums {
					t.or(t.lineOf(seen, vertexAt(Mem{Base: rows, Index: at, Scale: 4, Disp: 4 * (first + k)})), sum, sum)
				}
			})
			for k, sum := range sums {
				offset, gain := (first+k)*lineBytes, t.registers()
				t.xor(t.at(Mem{Base: old, Disp: offset}), sum, gain) // before next, which may be old
				t.move(sum, t.at(Mem{Base: next, Disp: offset}))
				t.and(sum, common, common)
				take(first+k, gain)
			}
		}
		ADDQ(U8(4), starts)
		ADDQ(U32(group*lineBytes), next)
		advance()
	})
	t.move(common, t.at(Mem{Base: Load(Param("common"), GP64())}))
	finish()
}
