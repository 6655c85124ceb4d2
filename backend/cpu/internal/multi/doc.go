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
// On a deep, undirected graph, a batch for sums whose seeds lie close together runs as a band,
// if no vertex is blocked, no direction is forced and memory allows. A band renumbers the
// vertices by their distance from the seeds, so that each level is a pull over a range.
//
// # A call
//
// A call wants sums of distances, or levels: for each source, an array of its distances to all
// vertices, delivered in the order of the sources. In a batch for levels a lane may start late.
// It counts as live until then, and its distances are the batch's level less its delay.
//
// [Engine.Run] searches singly if there are few sources, or no memory for a batch. It batches
// sums over many sources at once, since some of them will lie close together. Otherwise it
// first runs a few searches singly, to measure the depth. The deeper the graph, the more
// sources a batch needs, because unrelated searches then seldom reach a vertex on the same level.
//
// [Engine.SumWeighted] always uses batches. Its input comes from internal/reduce, which lists
// nearby sources together, and folds the graph: it removes hanging trees, and all but one of the
// vertices that have the same neighbours. Arcs still have length 1. A lane's weight at offset i
// is the number of sources that it stands for, i arcs before its seed. A vertex's slot j holds
// the sums of the removed targets that lie j arcs beyond it.
//
// # Files
//
//	engine.go       the entry points, and the choice between batches and single searches
//	batch.go        one batch, level by level; its steps are in push.go and pull.go
//	band.go         a band; band_layout.go numbers it, band_run.go and band_kernels.go move it
//	graph.go        the graph, and the part of it that a batch can reach
//	sums.go         batches for sums, one on each thread; sum_sink.go, target_sums.go
//	levels.go       batches for levels, one at a time; level_sink.go, stagger.go
//	single.go       single searches
//	relay.go        delivering levels in order from several threads
//	kernels.go      the inner loops in Go, which define their twins in assembly
//	tuning.go       every threshold, with its unit and origin
package multi
