//go:build !noasm

// The NEON kernels for the bit planes of levels. Their twins say what they compute.

#include "textflag.h"
#include "line_arm64.h"

TEXT ·scatterNEON(SB), NOSPLIT, $0-72
	MOVD plane_base+0(FP), R0
	MOVD places_base+24(FP), R1
	MOVD places_len+32(FP), R2
	MOVD fresh_base+48(FP), R3
	CBZ  R2, done

vertex:
	VERTEX_AHEAD(R1, R2)
	PREFETCH(R0)
	MOVWU.P 4(R1), R4
	ADD     R4<<6, R0, R4
	VLD1.P  64(R3), [V0.B16, V1.B16, V2.B16, V3.B16]
	LOAD(R4, V4, V5, V6, V7)
	OR_INTO(V0, V1, V2, V3, V4, V5, V6, V7)
	STORE(V4, V5, V6, V7, R4)
	SUBS    $1, R2
	BNE     vertex

done:
	RET

// SWAP exchanges the bits of lower that mask has with those of upper that lie apart above.
#define SWAP(upper, lower, apart, mask) \
	VUSHR $(apart), upper.D2, V16.D2; \
	VSHL $(apart), lower.D2, V17.D2; \
	VBIT mask.B16, V16.B16, lower.B16; \
	VBIF mask.B16, V17.B16, upper.B16

// TRANSPOSE transposes each 8×8 square of V0 to V7, whose cells have so many bits. V29
// to V31 must mask each other run of 4, 2 and 1 cells.
#define TRANSPOSE(bits) \
	SWAP(V0, V4, 4*bits, V29); \
	SWAP(V1, V5, 4*bits, V29); \
	SWAP(V2, V6, 4*bits, V29); \
	SWAP(V3, V7, 4*bits, V29); \
	SWAP(V0, V2, 2*bits, V30); \
	SWAP(V1, V3, 2*bits, V30); \
	SWAP(V4, V6, 2*bits, V30); \
	SWAP(V5, V7, 2*bits, V30); \
	SWAP(V0, V1, bits, V31); \
	SWAP(V2, V3, bits, V31); \
	SWAP(V4, V5, bits, V31); \
	SWAP(V6, V7, bits, V31)

#define MASKS_FOR_BITS \
	VMOVI $0x0f, V29.B16; \
	VMOVI $0x33, V30.B16; \
	VMOVI $0x55, V31.B16

// LOAD_EIGHT and STORE_EIGHT move V0 to V7, which lie stride bytes apart.
#define LOAD_EIGHT(pointer, stride) \
	FMOVQ (pointer), F0; \
	FMOVQ (1*stride)(pointer), F1; \
	FMOVQ (2*stride)(pointer), F2; \
	FMOVQ (3*stride)(pointer), F3; \
	FMOVQ (4*stride)(pointer), F4; \
	FMOVQ (5*stride)(pointer), F5; \
	FMOVQ (6*stride)(pointer), F6; \
	FMOVQ (7*stride)(pointer), F7

#define STORE_EIGHT(pointer, stride) \
	FMOVQ F0, (pointer); \
	FMOVQ F1, (1*stride)(pointer); \
	FMOVQ F2, (2*stride)(pointer); \
	FMOVQ F3, (3*stride)(pointer); \
	FMOVQ F4, (4*stride)(pointer); \
	FMOVQ F5, (5*stride)(pointer); \
	FMOVQ F6, (6*stride)(pointer); \
	FMOVQ F7, (7*stride)(pointer)

// transpose first moves bytes among lines that are eight apart, and then bits among
// each eight lines in a row.
TEXT ·transposeNEON(SB), NOSPLIT, $0-8
	MOVD block+0(FP), R0
	MOVD $0x00000000ffffffff, R1
	VDUP R1, V29.D2
	MOVD $0x0000ffff0000ffff, R1
	VDUP R1, V30.D2
	MOVD $0x00ff00ff00ff00ff, R1
	VDUP R1, V31.D2
	MOVD R0, R1
	MOVD $32, R2

bytes:
	LOAD_EIGHT(R1, 512)
	TRANSPOSE(8)
	STORE_EIGHT(R1, 512)
	ADD  $16, R1
	SUBS $1, R2
	BNE  bytes

	MASKS_FOR_BITS
	MOVD $32, R2

bits:
	LOAD_EIGHT(R0, 64)
	TRANSPOSE(1)
	STORE_EIGHT(R0, 64)
	ADD  $16, R0
	SUB  $1, R2
	TST  $3, R2
	BNE  bits
	ADD  $(7*64), R0 // a line is finished, and so are the seven after it
	CBNZ R2, bits
	RET

// INTERLEAVE zips the bytes of the first four vectors with those of the next four, into
// the last eight. Three rounds take a byte from each of eight vectors in turn.
#define INTERLEAVE(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p) \
	EACH(VZIP1, e, f, g, h, a, b, c, d, i, k, m, o); \
	EACH(VZIP2, e, f, g, h, a, b, c, d, j, l, n, p)

// EMIT stores the levels of 16 codes. V27 is the delay, and V28 is -delay-1.
#define EMIT(codes) \
	VUMAX codes.B16, V27.B16, codes.B16; \
	VUXTL codes.B8, V16.H8; \
	VUXTL2 codes.B16, V17.H8; \
	VUADDW V16.H4, V28.S4, V0.S4; \
	VUADDW2 V16.H8, V28.S4, V1.S4; \
	VUADDW V17.H4, V28.S4, V2.S4; \
	VUADDW2 V17.H8, V28.S4, V3.S4; \
	VST1.P [V0.S4, V1.S4, V2.S4, V3.S4], 64(R0)

// expand copies the planes' lines to eight lines on the stack, where those of missing
// planes stay empty. Transposing their bits gives the codes.
TEXT ·expandNEON(SB), NOSPLIT, $512-57
	MOVD  levels_base+0(FP), R0
	MOVD  levels_len+8(FP), R1
	MOVD  lane+48(FP), R2
	MOVBU delay+56(FP), R3
	CBZ   R1, done
	LSL   $6, R2                // the offset of the line in each plane
	VDUP  R3, V27.B16
	MVN   R3, R3
	VDUP  R3, V28.S4
	MASKS_FOR_BITS
	EACH(VEOR, V20, V21, V22, V23, V20, V21, V22, V23, V20, V21, V22, V23)
	MOVD  $lines-512(SP), R3
	MOVD  R3, R4
	MOVD  $8, R5

clear:
	VST1.P [V20.B16, V21.B16, V22.B16, V23.B16], 64(R4)
	SUBS   $1, R5
	BNE    clear

tile:
	MOVD planes_base+24(FP), R6
	MOVD planes_len+32(FP), R5
	MOVD R3, R4

plane:
	MOVD.P 24(R6), R7
	ADD    R2, R7
	LOAD(R7, V0, V1, V2, V3)
	STORE(V20, V21, V22, V23, R7)
	VST1.P [V0.B16, V1.B16, V2.B16, V3.B16], 64(R4)
	ADD    $(512*64), R7
	PRFM   (R7), PLDL1KEEP
	SUBS   $1, R5
	BNE    plane

	MOVD R3, R4
	MOVD $4, R5

quarter:
	LOAD_EIGHT(R4, 64)
	TRANSPOSE(1)
	INTERLEAVE(V0, V1, V2, V3, V4, V5, V6, V7, V8, V9, V10, V11, V12, V13, V14, V15)
	INTERLEAVE(V8, V9, V10, V11, V12, V13, V14, V15, V0, V1, V2, V3, V4, V5, V6, V7)
	INTERLEAVE(V0, V1, V2, V3, V4, V5, V6, V7, V8, V9, V10, V11, V12, V13, V14, V15)
	EMIT(V8)
	EMIT(V9)
	EMIT(V10)
	EMIT(V11)
	EMIT(V12)
	EMIT(V13)
	EMIT(V14)
	EMIT(V15)
	ADD  $16, R4
	SUBS $1, R5
	BNE  quarter

	ADD  $(512*64), R2
	SUBS $512, R1
	BGT  tile

done:
	RET
