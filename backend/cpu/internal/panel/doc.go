// Package panel stores and computes the CPU backend's batches, vertex by vertex.
//
// A batch is cut into panels of at most 512 lanes, which are computed one after
// another. In a panel, a vertex's lanes are its line: 1, 2, 4 or 8 words. A panel
// lists the vertices whose lines are not empty, and keeps the lines in one of two
// forms, or in both:
//
//   - Packed lines stand in the order of the list. They take memory by the bits, so
//     a program can keep each level of a search in a batch of its own.
//   - A table has a line for each vertex. It serves masks, pulls and updates in
//     place. Tables come from a pool, and go back empty.
//
// All element-wise operations are built from three steps, each of which costs by
// its shorter operand: restrict, unite and subtract. A product pushes or pulls
// lines. One that carries numbers lists its terms first, and then adds them up.
//
// A vertex is its place in the backend's order throughout.
package panel
