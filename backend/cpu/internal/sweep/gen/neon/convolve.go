package main

// convolve keeps a group of sums in the first registers while it goes through the bins.
func convolve() {
	const (
		group, values, count              vector = 16, 16, 24
		offsetField, countField, binBytes        = 2, 4, 8
	)
	begin("convolveNEON", 72)
	emit("MOVD sums_base+0(FP), R0")
	emit("MOVD sums_len+8(FP), R1")
	emit("MOVD values_base+24(FP), R2")

	label("group")
	for sum := range group {
		zero(sum)
	}
	emit("MOVD bins_base+48(FP), R3")
	emit("MOVD bins_len+56(FP), R4")

	label("bin")
	emit("MOVHU %d(R3), R5", offsetField)
	emit("MOVHU %d(R3), R6", countField)
	emit("ADD R5<<3, R2, R5")
	emit("VDUP R6, %s", count.as(single))
	loadFour("R5", values)
	loadFour("R5", values+4)
	for k := range group / 2 {
		umlal.binary(single, values+k, count, 2*k)
		umlal2.binary(single, values+k, count, 2*k+1)
	}
	emit("ADD $%d, R3", binBytes)
	emit("SUBS $1, R4")
	emit("BNE bin")

	for sum := vector(0); sum < group; sum += 4 {
		storeFour(sum, "R0")
	}
	emit("ADD $%d, R2", 8*group)
	emit("SUBS $%d, R1", group)
	emit("BGT group")
	emit("RET")
}

// lookUp takes a distance as signed, so that an unreached lane finds the element before
// that of distance 0.
func lookUp() {
	begin("lookUpNEON", 72)
	emit("MOVD sums_base+0(FP), R0")
	emit("MOVD sums_len+8(FP), R1")
	emit("MOVD distances_base+24(FP), R2")
	emit("MOVD table_base+48(FP), R3")

	label("four")
	emit("MOVD.P 8(R2), R4")
	emit("VLD1 (R0), %s", four(0))
	for k := range vector(4) {
		emit("SBFX $%d, R4, $16, R5", 16*k)
		emit("ADD R5<<4, R3, R5")
		emit("FMOVQ 16(R5), F4")
		add.binary(double, k, 4, k)
	}
	storeFour(0, "R0")
	emit("SUBS $4, R1")
	emit("BGT four")
	emit("RET")
}
