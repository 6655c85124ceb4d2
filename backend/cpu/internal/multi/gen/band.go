package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

// group is the number of vertices whose rows are interleaved.
const group = 8

// pullBand keeps the lines of a group in registers while it walks their rows side by side.
// AVX2 has registers for half a group, so it walks the rows twice.
func (t tier) pullBand() {
	t.begin("pullBand", "func(starts, rows []uint32, seen, old, next, fresh []line, common *line)")
	starts, rows, seen, next, fresh := base("starts"), base("rows"), base("seen"), base("next"), base("fresh")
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
				offset := (first + k) * lineBytes
				gain := t.load(t.at(Mem{Base: old, Disp: offset})) // before next, which may be old
				t.xor(sum, gain, gain)
				t.move(gain, t.at(Mem{Base: fresh, Disp: offset}))
				t.move(sum, t.at(Mem{Base: next, Disp: offset}))
				t.and(sum, common, common)
			}
		}
		ADDQ(U8(4), starts)
		ADDQ(U32(group*lineBytes), next)
		ADDQ(U32(group*lineBytes), fresh)
	})
	t.move(common, t.at(Mem{Base: Load(Param("common"), GP64())}))
	finish()
}

// tally takes four lines at a time. Their counts share each word, 16 bits apiece, so that one
// horizontal sum serves all four.
func (t tier) tally() {
	t.begin("tally", "func(fresh []line, factor uint32, tallies []uint64)")
	popCount := t.popCounter("tally")
	tallies, low, factor := base("tallies"), XMM(), YMM()
	VMOVD(Load(Param("factor"), GP32()), low)
	VPBROADCASTQ(low, factor)
	at, end := span("fresh", lineShift)
	walk("four", at, end, 4*lineBytes, func() {
		sum := t.vector()
		t.move(line{popCount(t.load(t.at(Mem{Base: at})))}, line{sum})
		for k := 1; k < 4; k++ {
			counts := popCount(t.load(t.at(Mem{Base: at, Disp: k * lineBytes})))
			VPSLLQ(U8(16*k), counts, counts)
			VPADDQ(counts, sum, sum)
		}
		t.addWords(sum)
		counts := YMM()
		VPMOVZXWQ(sum.AsX(), counts)
		VPMULUDQ(factor, counts, counts)
		VPADDQ(Mem{Base: tallies}, counts, counts)
		VMOVDQU(counts, Mem{Base: tallies})
		ADDQ(U8(4*8), tallies)
	})
	finish()
}
