package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These repeat constants of package sweep, whose tests compare the kernels with
// their twins.
const (
	rowDetail, columnSums, columnDetail, weighted, clipped = 1, 2, 4, 8, 16

	limitRow                                                 = 1
	columnSumRow, columnMissingRow, columnFarthestRow        = 2, 3, 4
	countRow, offsetLowRow, offsetHighRow, offsetFarthestRow = 5, 6, 7, 8
	nearestRow, farthestRow, hashRow                         = 9, 10, 11

	sumField, missingField, farthestField, nearestField, statsBytes = 0, 8, 12, 16, 24
)

// relax keeps a row in registers from its first term to its last sum.
func (s shape) relax() {
	s.begin("relax", "func(rows []uint%d, steps []uint32, stats []struct{ sum int64; missing, farthest int32; nearest uint32 }, flags uint32) int")
	rows, steps, stats, count := base("rows"), base("steps"), base("stats"), length("stats")
	flags := Load(Param("flags"), GP32())
	row := make([]vector, s.vectors)
	for k := range row {
		row[k] = s.vector()
	}
	TESTQ(count, count)
	JZ(to("done"))

	Label("step")
	out, terms := GP64(), GP32()
	MOVL(at(steps, 0), out.As32())
	MOVL(at(steps, 4), terms)
	ADDQ(operand.U8(8), steps)
	ADDQ(rows, out)
	PREFETCHT0(at(steps, 1024))
	s.term(rows, steps, row, true)
	DECL(terms)
	JZ(to("clip"))
	Label("term")
	s.term(rows, steps, row, false)
	DECL(terms)
	JNZ(to("term"))

	Label("clip")
	TESTL(operand.U32(clipped), flags)
	JZ(to("store"))
	s.clip(row, rows)

	Label("store")
	for k, v := range row {
		s.move(v, at(out, k*s.vectorBytes))
	}
	if s.laneBits == 16 {
		TESTL(operand.U32(weighted), flags)
		JZ(to("unweighted"))
		s.weigh(row, rows, stats, flags)
		JMP(to("counted"))
		Label("unweighted")
	}
	MOVQ(s.sum(row), at(stats, sumField))
	for _, stage := range []struct {
		flag uint32
		skip string
		emit func()
	}{
		{rowDetail, "described", func() { s.describe(row, stats) }},
		{columnSums, "summed", func() { s.addColumns(row, rows) }},
		{columnDetail, "counted", func() { s.countColumns(row, rows) }},
	} {
		TESTL(operand.U32(stage.flag), flags)
		JZ(to(stage.skip))
		stage.emit()
		Label(stage.skip)
	}
	ADDQ(operand.U8(statsBytes), stats)
	DECQ(count)
	JNZ(to("step"))

	Label("done")
	SUBQ(base("steps"), steps)
	SHRQ(operand.U8(2), steps)
	Store(steps, ReturnIndex(0))
	finish()
}

// term reads one term, and takes its minimum with row. The first term sets row.
func (s shape) term(rows, steps reg.Register, row []vector, first bool) {
	in, distance := GP64(), s.vector()
	MOVL(at(steps, 0), in.As32())
	VPBROADCASTD(at(steps, 4), distance)
	ADDQ(operand.U8(8), steps)
	ADDQ(rows, in)
	add := func(from operand.Op, sum vector) { VPADDUSW(from, distance, sum) }
	if s.laneBits == 32 { // these have no saturating sum
		room := s.splat(1<<32 - 1)
		VPSUBD(distance, room, room)
		add = func(from operand.Op, sum vector) {
			VPMINUD(from, room, sum)
			VPADDD(distance, sum, sum)
		}
	}
	for k, v := range row {
		if first {
			add(at(in, k*s.vectorBytes), v)
			continue
		}
		t := s.vector()
		add(at(in, k*s.vectorBytes), t)
		s.byLane(VPMINUW, VPMINUD)(t, v, v)
	}
}

// clip sets all bits of each lane whose limit, less the lane, is negative.
func (s shape) clip(row []vector, rows reg.Register) {
	for k, v := range row {
		t := s.vector()
		s.move(s.fixed(rows, limitRow, k), t)
		s.byLane(VPSUBW, VPSUBD)(v, t, t)
		s.unreached(k, t, t)
		s.byLane(VPMAXUW, VPMAXUD)(t, v, v)
	}
}

// reduce combines f of each vector of row, in two chains to shorten the wait.
func (s shape) reduce(row []vector, combine binary, f func(k int, v, result vector)) vector {
	chains := []vector{s.vector(), s.vector()}
	for k, v := range row {
		switch chain := chains[k%2]; {
		case k < 2 && f == nil:
			s.move(v, chain)
		case k < 2:
			f(k, v, chain)
		case f == nil:
			combine(v, chain, chain)
		default:
			t := s.vector()
			f(k, v, t)
			combine(t, chain, chain)
		}
	}
	combine(chains[1], chains[0], chains[0])
	return chains[0]
}

func (s shape) sum(row []vector) reg.Register {
	sum := GP64()
	if s.laneBits == 16 {
		ones := s.splat(0x00010001)
		MOVLQSX(s.fold(s.reduce(row, VPADDD, func(_ int, v, t vector) { VPMADDWD(v, ones, t) }), VPADDD), sum)
		return sum
	}
	// The sum of the high halves tells what the wrapped sum has lost.
	MOVLQSX(s.fold(s.reduce(row, VPADDD, func(_ int, v, t vector) { VPSRAD(operand.U8(16), v, t) }), VPADDD), sum)
	SHLQ(operand.U8(16), sum)
	low := GP64()
	MOVL(s.fold(s.reduce(row, VPADDD, nil), VPADDD), low.As32())
	SUBL(sum.As32(), low.As32())
	ADDQ(low, sum)
	return sum
}

// unreached sets result to -1 in each lane of v that is, and otherwise to 0.
func (s shape) unreached(_ int, v, result vector) {
	s.byLane(VPSRAW, VPSRAD)(operand.U8(s.laneBits-1), v, result)
}

// foldLanes is reduce and then fold, for lanes of either width.
func (s shape) foldLanes(row []vector, combine binary, signed bool, f func(k int, v, result vector)) reg.Register {
	v := s.reduce(row, combine, f)
	if s.laneBits == 32 {
		return s.fold(v, combine)
	}
	t := s.vector()
	VPSLLD(operand.U8(16), v, t)
	combine(t, v, v)
	word := s.fold(v, combine)
	if signed {
		SARL(operand.U8(16), word)
	} else {
		SHRL(operand.U8(16), word)
	}
	return word
}

func (s shape) describe(row []vector, stats reg.Register) {
	missing := s.foldLanes(row, s.byLane(VPADDW, VPADDD), true, s.unreached)
	NEGL(missing)
	MOVL(missing, at(stats, missingField))
	MOVL(s.foldLanes(row, s.byLane(VPMAXSW, VPMAXSD), true, nil), at(stats, farthestField))
	MOVL(s.foldLanes(row, s.byLane(VPMINUW, VPMINUD), false, nil), at(stats, nearestField))
}

// fixed returns vector k of one of the fixed rows.
func (s shape) fixed(rows reg.Register, row, k int) operand.Mem {
	return at(rows, (row*s.vectors+k)*s.vectorBytes)
}

func (s shape) weigh(row []vector, rows, stats, flags reg.Register) {
	dot := func(weights int, onlyUnreached bool) reg.Register {
		return s.fold(s.reduce(row, VPADDD, func(k int, v, t vector) {
			if onlyUnreached {
				s.unreached(k, v, t)
				v = t
			}
			VPMADDWD(s.fixed(rows, weights, k), v, t)
		}), VPADDD)
	}
	sum := dot(countRow, false)
	TESTL(operand.U32(rowDetail), flags)
	JZ(to("weighed"))
	missing := dot(countRow, true)
	NEGL(missing)
	MOVL(missing, at(stats, missingField))
	ADDL(dot(offsetLowRow, true), sum)
	high := dot(offsetHighRow, true)
	SHLL(operand.U8(15), high)
	ADDL(high, sum)
	MOVL(s.foldLanes(row, VPMAXSW, true, func(k int, v, t vector) {
		VPADDUSW(s.fixed(rows, offsetFarthestRow, k), v, t)
	}), at(stats, farthestField))
	Label("weighed")
	wide := GP64()
	MOVLQSX(sum, wide)
	MOVQ(wide, at(stats, sumField))
}

// update combines v with vector k of one of the fixed rows, and stores it there.
func (s shape) update(rows reg.Register, fixed, k int, combine binary, v vector) {
	column, t := s.fixed(rows, fixed, k), s.vector()
	combine(column, v, t)
	s.move(t, column)
}

func (s shape) addColumns(row []vector, rows reg.Register) {
	for k, v := range row {
		s.update(rows, columnSumRow, k, s.byLane(VPADDW, VPADDD), v)
	}
}

func (s shape) countColumns(row []vector, rows reg.Register) {
	add := s.byLane(VPADDW, VPADDD)
	for k, v := range row {
		t := s.vector()
		s.byLane(VPSRLW, VPSRLD)(operand.U8(s.laneBits-1), v, t)
		s.update(rows, columnMissingRow, k, add, t)
		add(v, t, t)
		s.update(rows, columnSumRow, k, add, t)
		s.update(rows, columnFarthestRow, k, s.byLane(VPMAXSW, VPMAXSD), v)
	}
}

func (s shape) drain() {
	s.begin("drain", "func(sums []uint64, row []uint%d)")
	sums, row, count := base("sums"), base("row"), GP32()
	zero, parts := s.splat(0), 64/s.laneBits
	MOVL(operand.U32(s.vectors), count)
	Label("vector")
	for part := range parts {
		t := s.vector()
		s.byLane(VPMOVZXWQ, VPMOVZXDQ)(at(row, part*s.vectorBytes/parts), t)
		VPADDQ(at(sums, part*s.vectorBytes), t, t)
		s.move(t, at(sums, part*s.vectorBytes))
	}
	s.move(zero, at(row, 0))
	ADDQ(operand.U32(s.vectorBytes), row)
	ADDQ(operand.U32(parts*s.vectorBytes), sums)
	DECL(count)
	JNZ(to("vector"))
	finish()
}
