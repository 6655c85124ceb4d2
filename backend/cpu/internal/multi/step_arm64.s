//go:build !noasm

// The NEON kernels of one step of a batch. Their twins say what they compute.

#include "textflag.h"
#include "line_arm64.h"

// pull and settle keep found in R5, fresh in R6, count in R7 and grew in V24 to V27.
// RECORD appends vertex R10 and its new lanes, in V8 to V11, and counts them only if
// there are some. A branch on that could not be predicted.
#define RECORD \
	MOVW R10, (R5)(R7<<2); \
	ADD R7<<6, R6, R19; \
	STORE(V8, V9, V10, V11, R19); \
	OR_INTO(V8, V9, V10, V11, V24, V25, V26, V27); \
	FOLD(VORR, ORR, V8, V9, V10, V11); \
	CMP $0, R19; \
	CINC NE, R7, R7

// GATHER adds to V8 to V11 what the vertex in R19 has seen.
#define GATHER \
	ADD R19<<6, R2, R19; \
	LOAD(R19, V12, V13, V14, V15); \
	OR_INTO(V12, V13, V14, V15, V8, V9, V10, V11)

// GATHER_CLAMPED gathers along the arc that is so many bytes after R11, or else along
// the last one, R12.
#define GATHER_CLAMPED(bytes) \
	ADD $bytes, R11, R19; \
	CMP R12, R19; \
	CSEL LO, R19, R12, R19; \
	MOVWU (R19), R19; \
	GATHER

// PREFETCH_ARCS fetches the lines of four later arcs. R15 is the last that has so many after it.
#define PREFETCH_ARCS \
	ADD $(4*ARCS_AHEAD), R11, R21; \
	CMP R15, R21; \
	BGT 13(PC); \
	MOVWU (R21), R19; \
	PREFETCH(R2); \
	MOVWU 4(R21), R19; \
	PREFETCH(R2); \
	MOVWU 8(R21), R19; \
	PREFETCH(R2); \
	MOVWU 12(R21), R19; \
	PREFETCH(R2)

TEXT ·pullNEON(SB), NOSPLIT, $0-208
	MOVD offsets_base+0(FP), R0
	MOVD indices_base+24(FP), R1
	MOVD indices_len+32(FP), R15
	MOVD seen_base+48(FP), R2
	MOVD next_base+72(FP), R3
	MOVD pending_base+96(FP), R4
	MOVD pending_len+104(FP), R8
	MOVD found_base+120(FP), R5
	MOVD fresh_base+144(FP), R6
	MOVD grew+176(FP), R17
	MOVD R4, R16                  // pending stays here while R4 advances
	MOVD ZR, R7
	MOVD ZR, R9                   // kept
	MOVD ZR, R14                  // keptArcs
	ADD  R15<<2, R1, R15
	SUB  $16, R15
	LOAD(R17, V24, V25, V26, V27)

	// V28 to V31 are the lanes that are not live.
	MOVD  live+168(FP), R19
	LOAD(R19, V28, V29, V30, V31)
	VMOVI $255, V0.B16
	EACH(VEOR, V0, V0, V0, V0, V28, V29, V30, V31, V28, V29, V30, V31)
	CBZ   R8, done

vertex:
	MOVWU.P 4(R4), R10
	ADD     R10<<3, R0, R19
	LDP     (R19), (R11, R12)
	SUB     R11, R12, R13     // the degree
	ADD     R11<<2, R1, R11   // the next arc
	ADD     R12<<2, R1, R12
	SUB     $4, R12           // the last arc

	// V0 to V3 is what it has seen, V4 to V7 what it does not need, and V8 to V11 that
	// with what its neighbours have seen.
	ADD R10<<6, R2, R19
	LOAD(R19, V0, V1, V2, V3)
	EACH(VORR, V0, V1, V2, V3, V28, V29, V30, V31, V4, V5, V6, V7)
	EACH(VORR, V4, V5, V6, V7, V4, V5, V6, V7, V8, V9, V10, V11)
	CMP $4, R13
	BLE tail

four:
	PREFETCH_ARCS
	MOVWU (R11), R19
	GATHER
	MOVWU 4(R11), R19
	GATHER
	MOVWU 8(R11), R19
	GATHER
	MOVWU 12(R11), R19
	GATHER
	FOLD(VAND, AND, V8, V9, V10, V11)
	CMN   $1, R19
	BEQ   gathered
	ADD   $16, R11
	SUB   R11, R12, R19
	CMP   $16, R19
	BGE   four

	// One to four arcs without a branch: reading the last one again does no harm.
tail:
	PREFETCH_ARCS
	MOVWU (R11), R19
	GATHER
	GATHER_CLAMPED(4)
	GATHER_CLAMPED(8)
	MOVWU (R12), R19
	GATHER
	FOLD(VAND, AND, V8, V9, V10, V11)

	// Keep the vertex unless it has each live lane.
gathered:
	MOVW R10, (R16)(R9<<2)
	CMN  $1, R19
	CINC NE, R9, R9
	CSEL NE, R13, ZR, R13
	ADD  R13, R14

	EACH(VEOR, V4, V5, V6, V7, V8, V9, V10, V11, V8, V9, V10, V11)
	OR_INTO(V8, V9, V10, V11, V0, V1, V2, V3)
	ADD  R10<<6, R3, R19
	STORE(V0, V1, V2, V3, R19)
	RECORD
	SUBS $1, R8
	BNE  vertex

done:
	STORE(V24, V25, V26, V27, R17)
	MOVD R7, count+184(FP)
	MOVD R9, kept+192(FP)
	MOVD R14, keptArcs+200(FP)
	RET

TEXT ·pushNEON(SB), NOSPLIT, $0-176
	MOVD offsets_base+0(FP), R0
	MOVD indices_base+24(FP), R1
	MOVD seen_base+48(FP), R2
	MOVD next_base+72(FP), R3
	MOVD active_base+96(FP), R4
	MOVD active_len+104(FP), R8
	MOVD closed_base+120(FP), R5
	MOVD touched_base+144(FP), R6
	MOVD ZR, R7
	MOVD $1, R9
	CBZ  R8, done

vertex:
	VERTEX_AHEAD(R4, R8)
	PREFETCH(R2)
	MOVWU.P 4(R4), R10
	ADD     R10<<3, R0, R19
	LDP     (R19), (R11, R12)
	SUBS    R11, R12
	BEQ     pushed
	ADD     R11<<2, R1, R11
	ADD     R10<<6, R2, R19
	LOAD(R19, V0, V1, V2, V3)

arc:
	MOVWU.P 4(R11), R10
	MOVW    R10, (R6)(R7<<2)
	MOVBU   (R5)(R10), R13
	MOVB    R9, (R5)(R10)
	EOR     $1, R13
	ADD     R13, R7
	ADD     R10<<6, R3, R19
	LOAD(R19, V4, V5, V6, V7)
	OR_INTO(V0, V1, V2, V3, V4, V5, V6, V7)
	STORE(V4, V5, V6, V7, R19)
	SUBS    $1, R12
	BNE     arc

pushed:
	SUBS $1, R8
	BNE  vertex

done:
	MOVD R7, count+168(FP)
	RET

TEXT ·settleNEON(SB), NOSPLIT, $0-136
	MOVD seen_base+0(FP), R2
	MOVD next_base+24(FP), R3
	MOVD closed_base+48(FP), R1
	MOVD touched_base+72(FP), R4
	MOVD touched_len+80(FP), R8
	MOVD fresh_base+96(FP), R6
	MOVD grew+120(FP), R17
	MOVD R4, R5
	MOVD ZR, R7
	LOAD(R17, V24, V25, V26, V27)
	CBZ  R8, done

vertex:
	VERTEX_AHEAD(R4, R8)
	PREFETCH(R2)
	PREFETCH(R3)
	MOVWU.P 4(R4), R10
	MOVB    ZR, (R1)(R10)
	ADD     R10<<6, R2, R11
	ADD     R10<<6, R3, R12
	LOAD(R11, V0, V1, V2, V3)
	LOAD(R12, V4, V5, V6, V7)
	OR_INTO(V0, V1, V2, V3, V4, V5, V6, V7)
	STORE(V4, V5, V6, V7, R11)
	EACH(VEOR, V0, V1, V2, V3, V4, V5, V6, V7, V8, V9, V10, V11)
	RECORD
	SUBS    $1, R8
	BNE     vertex

done:
	STORE(V24, V25, V26, V27, R17)
	MOVD R7, count+128(FP)
	RET
