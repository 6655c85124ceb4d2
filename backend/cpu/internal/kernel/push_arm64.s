//go:build !noasm

// The NEON kernels of a push. Their twins say what they compute.

#include "go_asm.h"
#include "textflag.h"

// How many vertices ahead expand prefetches a row, and its offset. Measured on amd64.
#define NEAR 32
#define FAR 64

// VERTEX_AHEAD puts in R12 the vertex that is so far ahead, or the current one near
// the end of the frontier.
#define VERTEX_AHEAD(distance) \
	ADD $distance, R7, R12; \
	CMP R1, R12; \
	CSEL LT, R12, R7, R12; \
	MOVWU (R0)(R12<<2), R12

// expand copies eight neighbours at a time. With no masked load, it copies singly from
// a row that ends near the end of indices.
TEXT ·expandNEON(SB), NOSPLIT, $0-136
	MOVD frontier_base+0(FP), R0
	MOVD frontier_len+8(FP), R1
	MOVD offsets_base+24(FP), R2
	MOVD indices_base+48(FP), R3
	MOVD indices_len+56(FP), R14
	MOVD out_base+72(FP), R4
	MOVD out_len+80(FP), R6
	MOVD owners_base+96(FP), R5
	MOVD owners_len+104(FP), R15
	SUB  $8, R14
	SUB  $const_Slack, R6
	MOVD ZR, R7                  // used
	MOVD ZR, R8                  // n
	CBZ  R1, done

row:
	VERTEX_AHEAD(FAR)
	ADD   R12<<3, R2, R12
	PRFM  (R12), PLDL1KEEP
	VERTEX_AHEAD(NEAR)
	MOVD  (R2)(R12<<3), R12
	ADD   R12<<2, R3, R12
	PRFM  (R12), PLDL1KEEP
	MOVWU (R0)(R7<<2), R9
	ADD   R9<<3, R2, R12
	LDP   (R12), (R10, R11)
	SUB   R10, R11, R16     // the degree
	ADD   R8, R16, R17      // n after this row
	CMP   R6, R17
	BGT   done
	ADD   R10<<2, R3, R10
	ADD   R8<<2, R4, R12
	MOVD  R16, R13
	CMP   R14, R11
	BGT   singly

eight:
	VLD1.P 32(R10), [V0.S4, V1.S4]
	VST1.P [V0.S4, V1.S4], 32(R12)
	SUBS   $8, R13
	BGT    eight

copied:
	CBZ  R15, next
	VDUP R9, V0.S4
	ADD  R8<<2, R5, R12

owners:
	FSTPQ.P (F0, F0), 32(R12)
	SUBS    $8, R16
	BGT     owners

next:
	MOVD R17, R8
	ADD  $1, R7
	CMP  R1, R7
	BLT  row

done:
	MOVD R7, used+120(FP)
	MOVD R8, n+128(FP)
	RET

singly:
	CBZ     R13, copied
	MOVWU.P 4(R10), R11
	MOVW.P  R11, 4(R12)
	SUB     $1, R13
	B       singly

// select takes four slices at a time: each virtual set has a multiple of four.
TEXT ·selectNEON(SB), NOSPLIT, $0-184
	MOVD queue_base+0(FP), R0
	MOVD queue_len+8(FP), R1
	MOVD virtualToReal_base+24(FP), R2
	MOVD offsets_base+48(FP), R3
	MOVD targets_base+72(FP), R4
	MOVD masks_base+96(FP), R5
	MOVD frontier_base+120(FP), R6
	MOVD out_base+144(FP), R14
	MOVD out_len+152(FP), R15
	SUB  $const_selectRoom, R15
	MOVD $·packFour(SB), R16
	MOVD $0x00204081, R17             // moves the top bit of each byte to the top four bits
	MOVD $0x4332322132212110, R19     // the number of set bits in each four
	MOVD $0x01010101, R20
	MOVD ZR, R7                       // used
	MOVD ZR, R8                       // n

set:
	CMP   R1, R7
	BGE   done
	CMP   R15, R8
	BGT   done
	MOVWU (R0)(R7<<2), R9
	ADD   $1, R7
	ADD   R9<<3, R3, R12
	LDP   (R12), (R10, R11)
	MOVWU (R2)(R9<<2), R9
	MOVBU (R6)(R9), R9
	MUL   R20, R9           // the frontier's byte, four times
	CMP   R11, R10
	BGE   set

four:
	MOVWU (R5)(R10), R12
	ANDW  R9, R12
	ANDW  $0x7f7f7f7f, R12, R13
	ADDW  R20<<7, R13
	SUBW  R20, R13
	ORRW  R13, R12
	ANDW  $0x80808080, R12         // the top bit of each byte that is not zero
	MULW  R17, R12
	LSRW  $28, R12
	ADD   R12<<4, R16, R13
	FMOVQ (R13), F1
	ADD   R10<<2, R4, R13
	FMOVQ (R13), F0
	VTBL  V1.B16, [V0.B16], V0.B16
	ADD   R8<<2, R14, R13
	FMOVQ F0, (R13)
	LSL   $2, R12
	LSR   R12, R19, R12
	AND   $15, R12
	ADD   R12, R8
	ADD   $4, R10
	CMP   R11, R10
	BLT   four
	B     set

done:
	MOVD R7, used+168(FP)
	MOVD R8, n+176(FP)
	RET
