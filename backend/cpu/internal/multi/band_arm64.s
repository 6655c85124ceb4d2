//go:build !noasm

// The NEON kernel of a pull over a band. Its twin says what it computes.

#include "go_asm.h"
#include "textflag.h"
#include "line_arm64.h"

// GATHER adds to a line what the vertex in a register has seen.
#define GATHER(vertex, a, b, c, d) \
	ADD vertex<<6, R2, vertex; \
	LOAD(vertex, V16, V17, V18, V19); \
	OR_INTO(V16, V17, V18, V19, a, b, c, d)

// FINISH stores the next vertex's line and its gain, and takes the line into common.
#define FINISH(a, b, c, d) \
	VLD1.P 64(R3), [V16.B16, V17.B16, V18.B16, V19.B16]; \
	VST1.P [a.B16, b.B16, c.B16, d.B16], 64(R5); \
	EACH(VAND, a, b, c, d, V24, V25, V26, V27, V24, V25, V26, V27); \
	EACH(VEOR, a, b, c, d, V16, V17, V18, V19, V16, V17, V18, V19); \
	VST1.P [V16.B16, V17.B16, V18.B16, V19.B16], 64(R6)

// pullBand keeps the lines of four vertices in V0 to V15 while it walks their rows side
// by side. R7 is the place of the first of them in its group.
TEXT ·pullBandNEON(SB), NOSPLIT, $0-152
	MOVD  starts_base+0(FP), R0
	MOVD  rows_base+24(FP), R1
	MOVD  seen_base+48(FP), R2
	MOVD  old_base+72(FP), R3
	MOVD  old_len+80(FP), R4
	MOVD  next_base+96(FP), R5
	MOVD  fresh_base+120(FP), R6
	VMOVI $255, V24.B16
	VMOVI $255, V25.B16
	VMOVI $255, V26.B16
	VMOVI $255, V27.B16
	CBZ   R4, done

group:
	MOVD ZR, R7

four:
	MOVD   R3, R8
	VLD1.P 64(R8), [V0.B16, V1.B16, V2.B16, V3.B16]
	VLD1.P 64(R8), [V4.B16, V5.B16, V6.B16, V7.B16]
	VLD1.P 64(R8), [V8.B16, V9.B16, V10.B16, V11.B16]
	LOAD(R8, V12, V13, V14, V15)
	LDPW   (R0), (R8, R9)
	SUBS   R8, R9
	BEQ    gathered
	ADD    R7, R8
	ADD    R8<<2, R1, R8

arcs:
	LDPW (R8), (R10, R11)
	LDPW 8(R8), (R12, R13)
	GATHER(R10, V0, V1, V2, V3)
	GATHER(R11, V4, V5, V6, V7)
	GATHER(R12, V8, V9, V10, V11)
	GATHER(R13, V12, V13, V14, V15)
	ADD  $(4*const_group), R8
	SUBS $const_group, R9
	BGT  arcs

gathered:
	FINISH(V0, V1, V2, V3)
	FINISH(V4, V5, V6, V7)
	FINISH(V8, V9, V10, V11)
	FINISH(V12, V13, V14, V15)
	ADD $4, R7
	CMP $const_group, R7
	BLT four

	ADD  $4, R0
	SUBS $const_group, R4
	BGT  group

done:
	MOVD common+144(FP), R8
	STORE(V24, V25, V26, V27, R8)
	RET
