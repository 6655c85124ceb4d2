package main

// minPlus takes eight vectors at a time, and then two. The last two may overlap those
// before, which does no harm to a minimum.
func minPlus() {
	begin("minPlusNEON", 72)
	emit("MOVD dst_base+0(FP), R0")
	emit("MOVD dst_len+8(FP), R1")
	emit("MOVD src_base+24(FP), R2")
	minPlusLoop("eight", "two", 8)
	minPlusLoop("two", "tail", 2)

	label("tail")
	emit("CBZ R1, done")
	emit("SUB $8, R1")
	emit("ADD R1<<2, R0")
	emit("ADD R1<<2, R2")
	emit("MOVD $8, R1")
	emit("B two")

	label("done")
	emit("RET")
}

func minPlusLoop(name, next string, vectors vector) {
	const x, length vector = 16, 18
	label(name)
	emit("CMP $%d, R1", 4*vectors)
	emit("BLT %s", next)
	for v := vector(0); v < vectors; v += 2 {
		emit("FLDPQ %d(R0), (F%d, F%d)", 16*v, v, v+1)
	}
	emit("MOVD terms_base+48(FP), R3")
	emit("MOVD terms_len+56(FP), R4")

	label(name + "_term")
	emit("MOVWU.P 4(R3), R5")
	emit("VLD1R.P 4(R3), [%s]", length.as(single))
	emit("ADD R5<<2, R2, R5")
	for v := range vectors {
		if v%2 == 0 {
			emit("FLDPQ %d(R5), (F%d, F%d)", 16*v, x, x+1)
		}
		add.binary(single, x+v%2, length, x+v%2)
		umin.binary(single, v, x+v%2, v)
	}
	emit("SUBS $1, R4")
	emit("BNE %s_term", name)

	for v := vector(0); v < vectors; v += 2 {
		emit("FSTPQ (F%d, F%d), %d(R0)", v, v+1, 16*v)
	}
	emit("ADD $%d, R0", 16*vectors)
	emit("ADD $%d, R2", 16*vectors)
	emit("SUB $%d, R1", 4*vectors)
	emit("B %s", name)
}
