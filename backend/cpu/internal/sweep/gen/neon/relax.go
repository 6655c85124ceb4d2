package main

import "fmt"

// A row lives in the first registers, from its first term to its last sum. Four more
// hold what has just been loaded, and the last four are for lengths and sums.
const (
	rowVectors vector = 24
	loaded     vector = 24
	spare      vector = 28

	rowBytes = 16 * int(rowVectors)
)

// The layout of rowStats.
const sumField, missingField, farthestField, nearestField, statsBytes = 0, 8, 12, 16, 24

// relax keeps rows in R0, the next step in R1, the next stats in R2, the number of steps
// left in R3 and the flags in R4.
func relax(lane size) {
	begin(fmt.Sprint("relax", lane.bits(), "NEON"), 88)
	emit("MOVD rows_base+0(FP), R0")
	emit("MOVD steps_base+24(FP), R1")
	emit("MOVD stats_base+48(FP), R2")
	emit("MOVD stats_len+56(FP), R3")
	emit("MOVWU flags+72(FP), R4")
	emit("CBZ R3, done")

	label("step")
	emit("LDPW.P 8(R1), (R5, R6)") // the row to write, and the number of terms
	emit("PRFM 1024(R1), PLDL1KEEP")
	readTerm()
	for v := vector(0); v < rowVectors; v += 4 {
		loadFour("R7", v)
	}
	for v := range rowVectors {
		uqadd.binary(lane, v, spare, v)
	}
	emit("SUBS $1, R6")
	emit("BEQ relaxed")

	label("term")
	readTerm()
	alongRow(func(v, x vector) {
		uqadd.binary(lane, x, spare, x)
		umin.binary(lane, v, x, v)
	})
	emit("SUBS $1, R6")
	emit("BNE term")

	label("relaxed")
	ifFlag("clipped", "store", func() {
		alongFixedRow("limitRow", func(v, limit vector) {
			cmhi.binary(lane, v, limit, limit)
			orr.binary(byte8, v, limit, v)
		})
	})
	emit("ADD R0, R5")
	for v := vector(0); v < rowVectors; v += 4 {
		storeFour(v, "R5")
	}
	if lane == half {
		ifFlag("weighted", "unweighted", func() {
			weigh()
			emit("B next")
		})
	}
	sum(lane)
	ifFlag("rowDetail", "described", func() { describe(lane) })
	ifFlag("columnSums", "summed", func() {
		updateFixedRow("columnSumRow", func(v, sum vector) { add.binary(lane, sum, v, sum) })
	})
	ifFlag("columnDetail", "next", func() { countColumns(lane) })
	emit("ADD $%d, R2", statsBytes)
	emit("SUBS $1, R3")
	emit("BNE step")

	label("done")
	emit("MOVD steps_base+24(FP), R5")
	emit("SUB R5, R1")
	emit("LSR $2, R1")
	emit("MOVD R1, ret+80(FP)")
	emit("RET")
}

// readTerm puts the address of the next term's row in R7, and its length in spare.
func readTerm() {
	emit("MOVWU.P 4(R1), R7")
	emit("VLD1R.P 4(R1), [%s]", spare.as(single))
	emit("ADD R0, R7")
}

func ifFlag(flag, otherwise string, body func()) {
	emit("TSTW $const_%s, R4", flag)
	emit("BEQ %s", otherwise)
	body()
	label(otherwise)
}

// alongRow shows visit each vector v of the row, with the same one x of the row at R7.
func alongRow(visit func(v, x vector)) {
	for v := range rowVectors {
		if v%4 == 0 {
			loadFour("R7", loaded)
		}
		visit(v, loaded+v%4)
	}
}

func alongFixedRow(name string, visit func(v, x vector)) {
	emit("ADD $(const_%s*%d), R0, R7", name, rowBytes)
	alongRow(visit)
}

// updateFixedRow is alongFixedRow, and stores what visit leaves in x.
func updateFixedRow(name string, visit func(v, x vector)) {
	emit("ADD $(const_%s*%d), R0, R8", name, rowBytes)
	alongFixedRow(name, func(v, x vector) {
		visit(v, x)
		if v%4 == 3 {
			storeFour(loaded, "R8")
		}
	})
}

// addSpares adds the four spare vectors into the first. Sums are spread over them so
// that each addition need not wait for the one before.
func addSpares(s size) {
	add.binary(s, spare, spare+1, spare)
	add.binary(s, spare+2, spare+3, spare+2)
	add.binary(s, spare, spare+2, spare)
}

func sum(lane size) {
	zero(spare, spare+1, spare+2, spare+3)
	for v := range rowVectors {
		sadalp.unary(lane, v, spare+v%4)
	}
	addSpares(lane + 1)
	if lane == half {
		saddlv.unary(single, spare, spare)
	} else {
		emit("VADDP %s, %[1]s, %[1]s", spare.as(double))
	}
	emit("FMOVD F%d, %d(R2)", spare, sumField)
}

func describe(lane size) {
	missing, farthest, nearest := spare, spare+1, spare+2
	zero(missing)
	smax.binary(lane, 0, 1, farthest)
	umin.binary(lane, 0, 1, nearest)
	for v := range rowVectors {
		emit("VUSRA $%d, %s, %s", lane.bits()-1, v.as(lane), missing.as(lane))
		if v >= 2 {
			smax.binary(lane, farthest, v, farthest)
			umin.binary(lane, nearest, v, nearest)
		}
	}
	emit("VUADDLV %s, V%d", missing.as(lane), missing)
	emit("FMOVS F%d, %d(R2)", missing, missingField)
	storeFarthest(lane, farthest)
	uminv.unary(lane, nearest, nearest)
	emit("FMOVS F%d, %d(R2)", nearest, nearestField)
}

func storeFarthest(lane size, farthest vector) {
	smaxv.unary(lane, farthest, farthest)
	emit("VMOV V%d.S[0], R7", farthest)
	if lane == half {
		emit("SXTH R7, R7")
	}
	emit("MOVW R7, %d(R2)", farthestField)
}

// dot puts in a register the sum of the products of a fixed row and the row, or else
// -1 for each unreached lane of the row.
func dot(weights string, onlyUnreached bool, result string) {
	zero(spare, spare+1, spare+2, spare+3)
	alongFixedRow(weights, func(v, weight vector) {
		sums := spare + 2*(v%2)
		if onlyUnreached { // the last spare is needed for the mask
			cmltZero.unary(half, v, spare+3)
			v, sums = spare+3, spare
		}
		smlal.binary(half, v, weight, sums)
		smlal2.binary(half, v, weight, sums+1)
	})
	if onlyUnreached {
		zero(spare + 3)
	}
	addSpares(single)
	emit("VADDV %s, V%d", spare.as(single), spare)
	emit("VMOV V%d.S[0], %s", spare, result)
}

func weigh() {
	dot("countRow", false, "R9")
	ifFlag("rowDetail", "weighed", func() {
		dot("countRow", true, "R10")
		emit("NEGW R10, R10")
		emit("MOVW R10, %d(R2)", missingField)
		dot("offsetLowRow", true, "R10")
		emit("ADDW R10, R9")
		dot("offsetHighRow", true, "R10")
		emit("ADDW R10<<15, R9")
		emit("VMOVI $255, %s", spare.as(byte8))
		alongFixedRow("offsetFarthestRow", func(v, offset vector) {
			uqadd.binary(half, v, offset, offset)
			smax.binary(half, spare, offset, spare)
		})
		storeFarthest(half, spare)
	})
	emit("SXTW R9, R9")
	emit("MOVD R9, %d(R2)", sumField)
}

func countColumns(lane size) {
	updateFixedRow("columnMissingRow", func(v, missing vector) {
		emit("VUSRA $%d, %s, %s", lane.bits()-1, v.as(lane), missing.as(lane))
	})
	zero(spare)
	updateFixedRow("columnSumRow", func(v, sum vector) {
		smax.binary(lane, v, spare, spare+1)
		add.binary(lane, sum, spare+1, sum)
	})
	updateFixedRow("columnFarthestRow", func(v, farthest vector) { smax.binary(lane, farthest, v, farthest) })
}

// drain takes eight lanes at a time, as 32-bit numbers in V4 and V5.
func drain(lane size) {
	begin(fmt.Sprint("drain", lane.bits(), "NEON"), 48)
	emit("MOVD sums_base+0(FP), R0")
	emit("MOVD row_base+24(FP), R1")
	emit("MOVD $%d, R2", rowBytes/lane.bits())

	label("eight")
	if lane == half {
		emit("VLD1 (R1), [V5.H8]")
		emit("VUXTL V5.H4, V4.S4")
		emit("VUXTL2 V5.H8, V5.S4")
	} else {
		emit("VLD1 (R1), [V4.S4, V5.S4]")
	}
	for range lane.bits() / 16 {
		emit("STP.P (ZR, ZR), 16(R1)")
	}
	emit("VLD1 (R0), %s", four(0))
	for k := range 2 {
		emit("VUADDW V%d.S2, V%d.D2, V%[2]d.D2", 4+k, 2*k)
		emit("VUADDW2 V%d.S4, V%d.D2, V%[2]d.D2", 4+k, 2*k+1)
	}
	storeFour(0, "R0")
	emit("SUBS $1, R2")
	emit("BNE eight")
	emit("RET")
}
