//go:build !noasm

// The NEON kernels of a push on tiles. Their twins say what they compute. Each takes
// four rows at a time, so that most words need one round.

#include "go_asm.h"
#include "textflag.h"

// LOAD_ARGUMENTS loads those that both kernels have.
#define LOAD_ARGUMENTS \
	MOVD words_base+0(FP), R0; \
	MOVD words_len+8(FP), R1; \
	MOVD bitmap_base+24(FP), R3; \
	MOVD tiles_base+48(FP), R4; \
	MOVD halos_base+72(FP), R5; \
	MOVD R0, R2; \
	MOVD $0, R19; \
	MOVD $0, R20; \
	MOVD $const_tileBytes, R15

// BEGIN_WORD puts the next word's number in R9, its bits in R10 and R17, its tile in R12
// and the place of its halo in R21.
#define BEGIN_WORD \
	MOVWU.P 4(R0), R9; \
	MOVD    (R3)(R9<<3), R10; \
	MOVD    R10, R17; \
	MADD    R15, R4, R9, R12; \
	ADD     R20<<5, R5, R21; \
	STP     (R10, R9), 16(R21); \
	VMOVI   $0, V0.B16

// ADD_ROW adds row R14 to V0, and clears the lowest bit of R10.
#define ADD_ROW \
	ADD   R14<<4, R12, R14; \
	FMOVQ (R14), F1; \
	VORR  V1.B16, V0.B16, V0.B16; \
	SUB   $1, R10, R14; \
	AND   R14, R10

// SUM_ROW adds the row of the lowest bit of R10, or the empty row.
#define SUM_ROW \
	RBIT R10, R14; \
	CLZ  R14, R14; \
	ADD_ROW

// VISIT_ROW also paints the row. If no bit is left, it repeats the highest, R11.
#define VISIT_ROW \
	ORR  R11, R10, R14; \
	RBIT R14, R14; \
	CLZ  R14, R14; \
	MOVH R7, (R13)(R14<<1); \
	ADD_ROW

// END_WORD replaces the word by what R17 allows of V0. It counts the word in R19 and
// its halo in R20, unless they are empty.
#define END_WORD \
	VMOV V0.D[0], R10; \
	VMOV V0.D[1], R14; \
	ANDS R17, R10; \
	MOVD R10, (R3)(R9<<3); \
	MOVW R9, (R2)(R19<<2); \
	CINC NE, R19, R19; \
	MOVD R14, 8(R21); \
	CMP  $0, R14; \
	CINC NE, R20, R20

TEXT ·sumNEON(SB), NOSPLIT, $0-152
	LOAD_ARGUMENTS
	MOVD mask_base+96(FP), R22
	MOVD flip+120(FP), R23
	CBZ  R1, done

word:
	BEGIN_WORD

round:
	SUM_ROW
	SUM_ROW
	SUM_ROW
	SUM_ROW
	CBNZ R10, round

	MOVD (R22)(R9<<3), R17
	EOR  R23, R17
	END_WORD
	SUBS $1, R1
	BNE  word

done:
	MOVD R19, kept+136(FP)
	MOVD R20, listed+144(FP)
	RET

TEXT ·visitNEON(SB), NOSPLIT, $128-184
	LOAD_ARGUMENTS
	MOVD  visited_base+96(FP), R22
	MOVD  depths_base+120(FP), R6
	MOVD  depths_len+128(FP), R8
	MOVD  depth+144(FP), R7
	MOVD  $(1<<63), R16
	VMOVI $0, V3.B16
	CBZ   R1, done

	// R8 becomes the bytes of depths for each word. With no depths, all go to the stack.
	MOVD $unwanted-128(SP), R9
	MOVD $128, R10
	CMP  $0, R8
	CSEL NE, R6, R9, R6
	CSEL NE, R10, ZR, R8

word:
	BEGIN_WORD
	MADD    R8, R6, R9, R13
	CLZ     R10, R11
	LSR     R11, R16, R11
	FMOVD   R10, F2
	VCNT    V2.B8, V2.B8
	VUADDLV V2.B8, V2
	VADD    V2.D2, V3.D2, V3.D2

round:
	VISIT_ROW
	VISIT_ROW
	VISIT_ROW
	VISIT_ROW
	CBNZ R10, round

	MOVD (R22)(R9<<3), R14
	ORR  R14, R17
	MOVD R17, (R22)(R9<<3)
	MVN  R17, R17
	END_WORD
	SUBS $1, R1
	BNE  word

done:
	MOVD  R19, kept+160(FP)
	MOVD  R20, listed+168(FP)
	FMOVD F3, R9
	MOVD  R9, count+176(FP)
	RET
