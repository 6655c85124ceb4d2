// Package multi runs many breadth-first searches on one graph, 512 at a time.
//
// The method is MS-BFS, from Then, Kaufmann, Chirigati, Hoang-Vu, Pham, Kemper, Neumann
// and Vo, "The More the Merrier: Efficient Multi-Source Graph Traversal" (PVLDB 8(4),
// 2014). Each vertex has one bit for each search, so one OR along an arc advances all
// the searches that cross it on that level.
//
// # Terms
//
// A batch is up to 512 searches that run together. Each has a lane, which is its bit
// position, and starts from its seed. A line is the 512 bits of one vertex, and fills one
// cache line. A vertex's seen line has the lanes that have reached it. The lanes that it
// gains on a level are fresh, and a vertex that gained some is active on the next level.
// A lane is live as long as it finds vertices.
//
// Take the path a - b - c - d, with lane 0 seeded at a and lane 1 at c. The seen lines
// are, with lane 0 on the left and a star on each active vertex:
//
//	          a     b     c     d
//	level 0   10*   00    01*   00
//	level 1   10    11*   01    01*
//	level 2   11*   11    11*   01
//	level 3   11    11    11    11*
//
// The paper also keeps each vertex's fresh lanes from one level to the next. Here a
// vertex passes on its whole seen line. Its older lanes reached its neighbours earlier,
// so they do no harm, and no line needs clearing between levels.
//
// A level is found in one of two ways. A push sends the line of each active vertex along
// its arcs. A pull has each pending vertex, one that still lacks a live lane, gather
// the lines of the vertices that lead to it. Each level takes the cheaper.
//
// Fresh lanes go to a sink. The sink for sums counts them: above, b gains two lanes on
// level 1, which are two distances of 1. The sink for levels writes the level's number in
// binary, with one array of lines, a bit plane, for each binary digit.
//
// # Bands
//
// On a deep, undirected graph, a batch whose seeds lie close together runs as a band: see
// band.go. The lines and sinks are the same, but the steps need no lists.
//
// # A call
//
// [Engine.Run] first runs a few searches singly, to learn whether batches will pay. They
// do not if there are few sources, or if the graph is deep: if its shortest paths are long,
// unrelated searches seldom reach a vertex on the same level. [Engine.SumWeighted] is given sources that lie
// close together, and always uses batches. Folding and grouping happen before either,
// in internal/reduce.
//
// # Files
//
//	engine.go       the entry points, and the choice between batches and single searches
//	batch.go        one batch, level by level; its steps are in push.go and pull.go
//	band.go         the numbering for a band; band_run.go moves it
//	graph.go        the graph, and the part of it that a batch can reach
//	sums.go         batches for sums, one on each thread; sum_sink.go, target_sums.go
//	levels.go       batches for levels, one at a time; level_sink.go, stagger.go
//	single.go       single searches
//	relay.go        delivering levels in order from several threads
//	kernels.go      the inner loops in Go, which define their twins in assembly
//	tuning.go       every threshold, with its unit and origin
package multi
