//go:build !noasm

// The NEON kernels that count lanes. Their twins say what they compute.

#include "textflag.h"
#include "line_arm64.h"

// POPCOUNT puts in V4 the number of lanes in V4 to V7.
#define POPCOUNT \
	VCNT V4.B16, V4.B16; \
	VCNT V5.B16, V5.B16; \
	VCNT V6.B16, V6.B16; \
	VCNT V7.B16, V7.B16; \
	VADD V4.B16, V5.B16, V4.B16; \
	VADD V6.B16, V7.B16, V6.B16; \
	VADD V4.B16, V6.B16, V4.B16; \
	VUADDLV V4.B16, V4

TEXT ·weighNEON(SB), NOSPLIT, $0-72
	MOVD fresh_base+0(FP), R0
	MOVD fresh_len+8(FP), R1
	MOVD weights_base+24(FP), R2
	MOVD weights_len+32(FP), R3
	MOVD counts_base+48(FP), R4
	CBZ  R1, done

line:
	VLD1.P 64(R0), [V0.B16, V1.B16, V2.B16, V3.B16]
	VMOVI  $0, V8.B16
	MOVD   R2, R5
	MOVD   R3, R6

plane:
	VLD1.P  64(R5), [V4.B16, V5.B16, V6.B16, V7.B16]
	EACH(VAND, V0, V1, V2, V3, V4, V5, V6, V7, V4, V5, V6, V7)
	POPCOUNT
	VADD    V8.S4, V8.S4, V8.S4
	VADD    V4.S4, V8.S4, V8.S4
	SUBS    $1, R6
	BNE     plane

	FMOVS.P F8, 4(R4)
	SUBS    $1, R1
	BNE     line

done:
	RET

TEXT ·tallyNEON(SB), NOSPLIT, $0-56
	MOVD  fresh_base+0(FP), R0
	MOVD  fresh_len+8(FP), R1
	MOVWU factor+24(FP), R2
	MOVD  tallies_base+32(FP), R3
	CBZ   R1, done

line:
	VLD1.P 64(R0), [V4.B16, V5.B16, V6.B16, V7.B16]
	POPCOUNT
	FMOVD  F4, R4
	MOVD   (R3), R5
	MADD   R2, R5, R4, R5
	MOVD.P R5, 8(R3)
	SUBS   $1, R1
	BNE    line

done:
	RET

// countLanes keeps in V0 to V7 a count for each bit of a byte. V24 to V31 hold those bits.
#define COUNT_BIT(x, bit, count) \
	VCMTST x.B16, bit.B16, V16.B16; \
	VSUB V16.B16, count.B16, count.B16

#define COUNT(x) \
	COUNT_BIT(x, V24, V0); \
	COUNT_BIT(x, V25, V1); \
	COUNT_BIT(x, V26, V2); \
	COUNT_BIT(x, V27, V3); \
	COUNT_BIT(x, V28, V4); \
	COUNT_BIT(x, V29, V5); \
	COUNT_BIT(x, V30, V6); \
	COUNT_BIT(x, V31, V7)

// WITH_ITSELF applies op to each count and itself.
#define WITH_ITSELF(op) \
	EACH(op, V0, V1, V2, V3, V0, V1, V2, V3, V0, V1, V2, V3); \
	EACH(op, V4, V5, V6, V7, V4, V5, V6, V7, V4, V5, V6, V7)

// FULL_ADD adds the bits of x and y to those of sum, and sets carry.
#define FULL_ADD(x, y, sum, carry) \
	VEOR x.B16, sum.B16, carry.B16; \
	VEOR y.B16, carry.B16, sum.B16; \
	VBSL x.B16, y.B16, carry.B16

// countLanes goes down each quarter of the lines. Carry-save adders, as in Harley and
// Seal's population count, leave only one vector in four to be counted bit by bit.
TEXT ·countLanesNEON(SB), NOSPLIT, $0-32
	MOVD  fresh_base+0(FP), R0
	MOVD  fresh_len+8(FP), R1
	MOVD  counts+24(FP), R2
	MOVD  $4, R3
	VMOVI $1, V24.B16
	VMOVI $2, V25.B16
	VMOVI $4, V26.B16
	VMOVI $8, V27.B16
	VMOVI $16, V28.B16
	VMOVI $32, V29.B16
	VMOVI $64, V30.B16
	VMOVI $128, V31.B16

quarter:
	WITH_ITSELF(VEOR)
	VMOVI $0, V8.B16  // the ones
	VMOVI $0, V9.B16  // the twos
	MOVD  R0, R4
	LSR   $2, R1, R5
	CBZ   R5, rest

four:
	FMOVQ (R4), F10
	FMOVQ 64(R4), F11
	FMOVQ 128(R4), F12
	FMOVQ 192(R4), F13
	ADD   $256, R4
	FULL_ADD(V10, V11, V8, V14)
	FULL_ADD(V12, V13, V8, V15)
	FULL_ADD(V14, V15, V9, V10)
	COUNT(V10)
	SUBS  $1, R5
	BNE   four

	WITH_ITSELF(VADD)
	COUNT(V9)
	WITH_ITSELF(VADD)
	COUNT(V8)

rest:
	ANDS $3, R1, R5
	BEQ  store

one:
	FMOVQ.P 64(R4), F10
	COUNT(V10)
	SUBS    $1, R5
	BNE     one

store:
	FMOVQ F0, (R2)
	FMOVQ F1, 64(R2)
	FMOVQ F2, 128(R2)
	FMOVQ F3, 192(R2)
	FMOVQ F4, 256(R2)
	FMOVQ F5, 320(R2)
	FMOVQ F6, 384(R2)
	FMOVQ F7, 448(R2)
	ADD   $16, R0
	ADD   $16, R2
	SUBS  $1, R3
	BNE   quarter
	RET
