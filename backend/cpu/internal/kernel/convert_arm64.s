//go:build !noasm

// The NEON kernels that turn bits and depths into results. Their twins say what they compute.

#include "textflag.h"

// LIST_BIT stores the vertex of the lowest bit of R6, and clears the bit.
#define LIST_BIT(offset) \
	RBIT R6, R8; \
	CLZ R8, R8; \
	ADD R2, R8; \
	MOVW R8, offset(R3); \
	SUB $1, R6, R8; \
	AND R8, R6

// LIST_BYTE stores the vertices of one byte of R6, whose first is in V0. R7 has the
// number of bits in each byte.
#define LIST_BYTE(shift) \
	UBFX $shift, R6, $8, R8; \
	FMOVD (R5)(R8<<3), F1; \
	VUXTL V1.B8, V1.H8; \
	VUADDW V1.H4, V0.S4, V2.S4; \
	VUADDW2 V1.H8, V0.S4, V3.S4; \
	FSTPQ (F2, F3), (R3); \
	UBFX $shift, R7, $8, R8; \
	ADD R8<<2, R3; \
	VADD V4.S4, V0.S4, V0.S4

// list takes a word of up to four bits by bits, and any other by bytes. Neither way
// branches on a bit.
TEXT ·listNEON(SB), NOSPLIT, $0-64
	MOVD words_base+0(FP), R0
	MOVD words_len+8(FP), R1
	MOVD first+24(FP), R2
	MOVD out_base+32(FP), R3
	MOVD $·bitsOfByte(SB), R5
	MOVD $0x0101010101010101, R4
	MOVD $8, R8
	VDUP R8, V4.S4
	CBZ  R1, done

word:
	MOVD.P 8(R0), R6
	CBZ    R6, next
	FMOVD  R6, F1
	VCNT   V1.B8, V1.B8
	FMOVD  F1, R7
	MUL    R4, R7, R9
	LSR    $56, R9
	CMP    $4, R9
	BGT    bytes
	LIST_BIT(0)
	LIST_BIT(4)
	LIST_BIT(8)
	LIST_BIT(12)
	ADD    R9<<2, R3
	B      next

bytes:
	VDUP R2, V0.S4
	LIST_BYTE(0)
	LIST_BYTE(8)
	LIST_BYTE(16)
	LIST_BYTE(24)
	LIST_BYTE(32)
	LIST_BYTE(40)
	LIST_BYTE(48)
	LIST_BYTE(56)

next:
	ADD  $64, R2
	SUBS $1, R1
	BNE  word

done:
	MOVD out_base+32(FP), R8
	SUB  R8, R3
	LSR  $2, R3
	MOVD R3, n+56(FP)
	RET

// PAINT_SIXTEEN paints the depths of one quarter of the word in V0. V16 and V17 hold
// the bits that the elements stand for, and V18 the depth.
#define PAINT_SIXTEEN(quarter) \
	VDUP V0.H[quarter], V1.H8; \
	FLDPQ (32*quarter)(R2), (F2, F3); \
	VCMTST V16.H8, V1.H8, V4.H8; \
	VCMTST V17.H8, V1.H8, V5.H8; \
	VBIT V4.B16, V18.B16, V2.B16; \
	VBIT V5.B16, V18.B16, V3.B16; \
	FSTPQ (F2, F3), (32*quarter)(R2)

TEXT ·paintNEON(SB), NOSPLIT, $0-56
	MOVD  words_base+0(FP), R0
	MOVD  words_len+8(FP), R1
	MOVD  depths_base+24(FP), R2
	MOVD  depth+48(FP), R3
	VDUP  R3, V18.H8
	MOVD  $0x8040201008040201, R3
	FMOVD R3, F16
	VUXTL V16.B8, V16.H8
	VSHL  $8, V16.H8, V17.H8
	CBZ   R1, done

word:
	MOVD.P 8(R0), R3
	CBZ    R3, next
	FMOVD  R3, F0
	PAINT_SIXTEEN(0)
	PAINT_SIXTEEN(1)
	PAINT_SIXTEEN(2)
	PAINT_SIXTEEN(3)

next:
	ADD  $128, R2
	SUBS $1, R1
	BNE  word

done:
	RET

// Go's assembler lacks these. They extend the signs of the low or the high four
// 16-bit elements, and take registers by number.
#define SXTL(from, to) WORD $(0x0f10a400 | from<<5 | to)
#define SXTL2(from, to) WORD $(0x4f10a400 | from<<5 | to)

TEXT ·widenNEON(SB), NOSPLIT, $0-48
	MOVD levels_base+0(FP), R0
	MOVD levels_len+8(FP), R1
	MOVD depths_base+24(FP), R2
	CBZ  R1, done

sixteen:
	VLD1.P 32(R2), [V4.H8, V5.H8]
	SXTL(4, 0)
	SXTL2(4, 1)
	SXTL(5, 2)
	SXTL2(5, 3)
	VST1.P [V0.S4, V1.S4, V2.S4, V3.S4], 64(R0)
	SUBS   $16, R1
	BGT    sixteen

done:
	RET
