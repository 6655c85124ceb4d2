//go:build !noasm

// The NEON kernels that move numbers along arcs. Their twins say what they compute.

#include "textflag.h"

// FADD adds two float64 elements of one register to another. Go's assembler lacks it, so
// it takes the registers by number.
#define FADD(from, to) WORD $(0x4e60d400 | from<<16 | to<<5 | to)

// LANE_BITS puts in each element of V16 to V19 the bit of its lane.
#define LANE_BITS \
	VMOVQ $1, $2, V16; \
	VSHL $2, V16.D2, V17.D2; \
	VSHL $4, V16.D2, V18.D2; \
	VSHL $6, V16.D2, V19.D2

#define KEEP(bits, x) \
	VCMTST bits.D2, V8.D2, V9.D2; \
	VAND V9.B16, x.B16, x.B16

// ADD_LANES adds the lanes that tag has of the line at from to the line at to.
#define ADD_LANES(tag, from, to) \
	VDUP tag, V8.D2; \
	VLD1 (from), [V0.D2, V1.D2, V2.D2, V3.D2]; \
	VLD1 (to), [V4.D2, V5.D2, V6.D2, V7.D2]; \
	KEEP(V16, V0); \
	KEEP(V17, V1); \
	KEEP(V18, V2); \
	KEEP(V19, V3); \
	FADD(0, 4); \
	FADD(1, 5); \
	FADD(2, 6); \
	FADD(3, 7); \
	VST1 [V4.D2, V5.D2, V6.D2, V7.D2], (to)

// NEXT_ARC puts the end of the next arc in R10 and its tag in R11. R12 becomes the address
// of its visit's line in the table at R3, and R13 that of its end's line in counts, at R4.
#define NEXT_ARC \
	MOVWU.P 4(R0), R10; \
	MOVHU.P 2(R2), R11; \
	LSR $8, R11, R12; \
	ADD R12<<6, R3, R12; \
	ADD R10<<6, R4, R13

TEXT ·spreadNEON(SB), NOSPLIT, $0-176
	MOVD to_base+0(FP), R0
	MOVD to_len+8(FP), R1
	MOVD tags_base+24(FP), R2
	MOVD carried_base+48(FP), R3
	MOVD counts_base+72(FP), R4
	MOVD next_base+96(FP), R5
	MOVD found_base+144(FP), R6
	MOVD ZR, R7
	LANE_BITS
	CBZ  R1, done

arc:
	NEXT_ARC
	ADD_LANES(R11, R12, R13)
	MOVBU (R5)(R10), R14
	MOVW  R10, (R6)(R7<<2)
	CMP   $0, R14
	CINC  EQ, R7, R7
	ORR   R11, R14
	MOVB  R14, (R5)(R10)
	SUBS  $1, R1
	BNE   arc

done:
	MOVD R7, n+168(FP)
	RET

TEXT ·collectNEON(SB), NOSPLIT, $0-96
	MOVD to_base+0(FP), R0
	MOVD to_len+8(FP), R1
	MOVD tags_base+24(FP), R2
	MOVD counts_base+48(FP), R4
	MOVD below_base+72(FP), R3
	LANE_BITS
	CBZ  R1, done

arc:
	NEXT_ARC
	ADD_LANES(R11, R13, R12)
	SUBS $1, R1
	BNE  arc

done:
	RET
