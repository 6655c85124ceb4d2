// A line is four vector registers in a row. The macros take them one by one.

#define LOAD(pointer, a, b, c, d) VLD1 (pointer), [a.B16, b.B16, c.B16, d.B16]
#define STORE(a, b, c, d, pointer) VST1 [a.B16, b.B16, c.B16, d.B16], (pointer)

// EACH sets the third line to op of the first two.
#define EACH(op, a, b, c, d, e, f, g, h, i, j, k, l) \
	op a.B16, e.B16, i.B16; \
	op b.B16, f.B16, j.B16; \
	op c.B16, g.B16, k.B16; \
	op d.B16, h.B16, l.B16

// OR_INTO adds the lanes of the first line to the second.
#define OR_INTO(a, b, c, d, e, f, g, h) EACH(VORR, a, b, c, d, e, f, g, h, e, f, g, h)

// FOLD combines the eight words of a line into R19, by an instruction on vectors and
// the same one on words. It overwrites V22, V23 and R20.
#define FOLD(vectorOp, wordOp, a, b, c, d) \
	vectorOp a.B16, b.B16, V22.B16; \
	vectorOp c.B16, d.B16, V23.B16; \
	vectorOp V22.B16, V23.B16, V22.B16; \
	VMOV V22.D[0], R19; \
	VMOV V22.D[1], R20; \
	wordOp R20, R19

// PREFETCH fetches a table's line for the vertex in R19. It overwrites R20.
#define PREFETCH(table) \
	ADD R19<<6, table, R20; \
	PRFM (R20), PLDL1KEEP

// How far ahead the kernels prefetch, in arcs and in listed vertices. The first was
// measured on amd64. The second is half of that there, since the first vertices of a
// list are not fetched here.
#define ARCS_AHEAD 48
#define VERTICES_AHEAD 16

// VERTEX_AHEAD puts in R19 a later vertex of a list, or the next one near its end.
#define VERTEX_AHEAD(next, left) \
	ADD $(4*VERTICES_AHEAD), next, R19; \
	CMP $VERTICES_AHEAD, left; \
	CSEL GT, R19, next, R19; \
	MOVWU (R19), R19
