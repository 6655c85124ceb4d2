package main

// The kernels for keys go over eight lanes at a time, and within them over groups of
// eight gates. R0 is the first of those lanes' keys and R1 their part of the first row.
// The gates lie from R2 to R3, and a key has R4 bytes. R6 is the current group, and R7
// its part of the first key.
const keyGroup = 8

func beginKeys(name string) {
	begin(name, 72)
	emit("MOVD keys_base+0(FP), R0")
	emit("MOVD rows_base+24(FP), R1")
	emit("MOVD gates_base+48(FP), R2")
	emit("MOVD gates_len+56(FP), R4")
	emit("ADD R4<<2, R2, R3")
	emit("LSL $1, R4")
	emit("MOVD $%d, R5", rowVectors)
}

func eachGroup(name string, body func()) {
	emit("MOVD R2, R6")
	emit("MOVD R0, R7")
	label(name)
	body()
	emit("ADD $%d, R6", 4*keyGroup)
	emit("ADD $%d, R7", 2*keyGroup)
	emit("CMP R3, R6")
	emit("BLO %s", name)
}

// gateRow puts the address of a gate's eight lanes in R8.
func gateRow(gate vector) {
	emit("MOVWU %d(R6), R8", 4*gate)
	emit("ADD R1, R8")
}

func loadGates() {
	for gate := range vector(keyGroup) {
		gateRow(gate)
		emit("FMOVQ (R8), F%d", gate)
	}
}

func nextLanes() {
	emit("ADD R4<<3, R0")
	emit("ADD $16, R1")
	emit("SUBS $1, R5")
	emit("BNE lanes")
	emit("RET")
}

// transpose transposes the 8×8 square in V0 to V7, into V8 to V15.
func transpose() {
	from, to := vector(0), vector(keyGroup)
	for range 3 {
		for k := range vector(4) {
			zip1.binary(half, from+k, from+k+4, to+2*k)
			zip2.binary(half, from+k, from+k+4, to+2*k+1)
		}
		from, to = to, from
	}
}

func makeKeys() {
	const nearest, farthest, hash, factor, mask vector = 16, 17, 18, 19, 20
	beginKeys("makeKeysNEON")
	emit("MOVD $const_hashFactor, R8")
	emit("VDUP R8, %s", factor.as(half))

	label("lanes")
	emit("VMOVI $255, %s", nearest.as(byte8))
	emit("VMOVI $255, %s", farthest.as(byte8))
	zero(hash)
	eachGroup("bounds", func() {
		loadGates()
		for v := range vector(keyGroup) {
			umin.binary(half, nearest, v, nearest)
			smax.binary(half, farthest, v, farthest)
		}
	})
	eachGroup("group", func() {
		loadGates()
		for v := range vector(keyGroup) {
			cmltZero.unary(half, v, mask)
			sub.binary(half, v, nearest, v)
			orr.binary(byte8, v, mask, v)
			mul.binary(half, hash, factor, hash)
			add.binary(half, hash, v, hash)
		}
		transpose()
		emit("MOVD R7, R8")
		for lane := range vector(keyGroup) {
			emit("VST1.P [%s], (R8)(R4)", (keyGroup + lane).as(half))
		}
	})
	emit("FMOVQ F%d, (const_nearestRow*%d)(R1)", nearest, rowBytes)
	emit("FMOVQ F%d, (const_farthestRow*%d)(R1)", farthest, rowBytes)
	emit("FMOVQ F%d, (const_hashRow*%d)(R1)", hash, rowBytes)
	nextLanes()
}

func spreadKeys() {
	beginKeys("spreadKeysNEON")
	label("lanes")
	eachGroup("group", func() {
		emit("MOVD R7, R8")
		for lane := range vector(keyGroup) {
			emit("VLD1.P (R8)(R4), [%s]", lane.as(half))
		}
		transpose()
		for gate := range vector(keyGroup) {
			gateRow(gate)
			emit("FMOVQ F%d, (R8)", keyGroup+gate)
		}
	})
	nextLanes()
}
