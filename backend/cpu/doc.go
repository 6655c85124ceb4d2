// Package cpu is the tuned backend, and the one to use by default.
//
// It renumbers vertices for locality, chooses between pushing and pulling at
// each step, and spreads large steps over threads. On amd64 it runs AVX-512 or
// AVX2 kernels, chosen at run time, and on arm64 NEON ones. Elsewhere, and with
// the build tag noasm, it runs their Go twins. It needs no cgo. Levels and sums
// do not depend on any [Option].
//
// The rest of this comment is for those who change the code.
//
// # One step
//
// A set of vertices is a bitmap, with 64 vertices under each word. A step takes
// a set, the frontier, and finds the neighbours that a mask allows. It has two
// ways to do so [1]. A push follows the edges out of the frontier. A pull has each
// allowed vertex look through its incoming edges, and stop at the first that comes
// from the frontier. A push wins on small frontiers, and a pull on large ones.
//
// The type stepper runs one step. A lone product (product.go) calls it once, and
// a fused search (search.go) once for each level.
//
// # Layouts
//
// The matrix is stored as compressed sparse rows, in an order that order.go
// chooses. Three more layouts are built once use has repaid them (layouts.go):
//
//   - The transpose, which a pull reads.
//   - Columns. Column k holds the k-th neighbour of each row, so a pull tests many
//     vertices without fetching their rows [2].
//   - Tiles, for graphs in which most edges stay under one word, such as roads
//     and meshes in cluster order. They move many edges with one OR, as the slice
//     sets of BLEST do [3].
//
// # Tiles and halos
//
// Take words of 4 vertices, in place of 64, and this undirected graph:
//
//	0 ─ 1 ─ 4 ─ 5
//	│   │   │   │
//	2 ─ 3 ─ 6 ─ 7
//
// Word 0 has the vertices 0 to 3. Its halo is the list of their neighbours in
// other words: 4 and 6. Its tile has a row of bits for each of its vertices, with
// one bit for each vertex of the word and one for each of the halo:
//
//	         word 0     halo
//	         0 1 2 3    4 6
//	row 0    . 1 1 .    . .
//	row 1    1 . . 1    1 .
//	row 2    1 . . 1    . .
//	row 3    . 1 1 .    . 1
//
// To push from the frontier {1, 2}, the step ORs rows 1 and 2. The first part of
// the sum is {0, 3}, which is masked and stored as one word. The halo is cut into
// segments, one for each word that it reaches, and each is stored in the same way.
// Here there is one segment, {4, 6}, of which the sum has vertex 4. A tile has room
// for 63 halo vertices in 13 segments, and a larger halo goes on in linked tiles.
//
// A step works in place. It first replaces each word of the frontier by the first part
// of its sum, and only then adds the segments.
//
// # Levels and parents
//
// The outputs of a search are called its sinks. To paint a level is to write its
// number into an array of 16-bit depths, in storage order, for each of its bits.
// At the end the depths are gathered into the user's numbering (sinks.go). Tiles
// do not say which vertex led to another, so parents are then found from the
// depths (sinks_parents.go).
//
// # Where to look
//
//	tuning.go                    thresholds and costs, with their units
//	direction.go                 the choice between a push and a pull
//	push.go, pull.go             steps by rows and columns
//	tiles.go, push_tiles.go      building tiles, and a step on them
//	bands.go                     how threads divide the words of a step on tiles
//	partitions.go, lockstep.go   a search on tiles with several threads
//	meet.go                      a search from both ends
//	slices.go                    a push on BLEST's slice sets, to be measured
//	pool.go                      the pool of worker threads
//	batch*.go                    products of many vectors at once
//	each.go, sweep.go            many searches at once
//	internal/kernel              the inner loops, in assembly and in Go
//
// # References
//
// [1] Scott Beamer, Krste Asanović and David Patterson, "Direction-Optimizing
// Breadth-First Search", SC 2012.
//
// [2] The layout is ELLPACK's. For its use in a pull, see Maciej Besta, Florian
// Marending, Edgar Solomonik and Torsten Hoefler, "SlimSell: A Vectorizable Graph
// Representation for Breadth-First Search", IPDPS 2017.
//
// [3] Deniz Elbek and Kamer Kaya, "Graph Traversal on Tensor Cores: A BFS Framework
// for Modern GPUs" (BLEST), arXiv:2606.05081, 2026.
package cpu
