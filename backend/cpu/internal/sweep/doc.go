// Package sweep sums the distances from many sources without searching. It serves
// graphs with small separators, such as road networks and flat meshes.
//
// Each edge has length 1. Sums by target run over all sources for each vertex, and sums
// by source run over all vertices for each source. There are four of each kind: how
// many are reached, the sum of the distances (farness), the sum of their reciprocals
// (the harmonic sum) and the greatest of them (eccentricity).
//
// A [Sweeper] first makes a plan, once for the matrix. The plan puts the vertices
// in a tree and links each to a few of its ancestors, so that between any two
// vertices some shortest path first climbs the tree and then descends it. A run
// then finds the distances from hundreds of sources at once, by a short climb and
// one pass down the tree. Most of that pass is skipped, because sources that a
// subtree cannot tell apart are handled there as one.
//
// # The plan
//
// To eliminate a vertex is to remove it, and to join each two of its neighbours by
// a shortcut that is as long as the path through it. Vertices of low degree go
// first [1], which keeps the shortcuts, or fill, few. In the elimination tree, a
// vertex's parent is the first of those neighbours to be eliminated after it.
// Eliminating s, t, u, x, y, b and a from this graph gives this tree:
//
//	s - t - a - x            a
//	        |   |           / \
//	    u - b - y          t   b
//	                       |  / \
//	                       s u   y
//	                             |
//	                             x
//
// A vertex's place is its number in preorder, here a t s b u y x. So a subtree is a
// range of places, and an ancestor has a lower place than its descendants.
//
// Vertices with the same neighbours are eliminated together. A front is such a group,
// often of one vertex, and its boundary: the neighbours that it still has then, which
// are all ancestors. The front of x is x with the boundary {a, y}, and gives the
// shortcut y-a of length 2. Each front is worked on as a small dense matrix, as in the
// multifrontal method [2].
//
// The arcs of a place are the edges and shortcuts to its ancestors that no other
// path can replace [3]. The arcs of x lead to y and a. The only arc of y leads to
// b, since y-b-a is as short as the shortcut. A directed graph has two directions
// of arcs: for paths to the ancestors, and for paths from them.
//
// # A run
//
// The sources are cut into batches. A row holds the distances from a batch to one
// place, with one lane for each source. Take the batch (s, t, u).
//
// The climb follows arcs upwards from the sources. It gives each place on the way
// a seed: a row of the lengths of paths that only climb. The descent, which is the
// sweep of PHAST [4], then visits all places in order. The step for a place takes
// the minimum of its seed and of one term for each arc, which is the ancestor's row
// plus the arc's length:
//
//	place   seed      terms      row
//	a       2 1 2                2 1 2
//	t       1 0 ∞     a+1        1 0 3
//	s       0 ∞ ∞     t+1        0 1 4
//	b       ∞ ∞ 1     a+1        3 2 1
//	u       ∞ ∞ 0     b+1        4 3 0
//	y                 b+1        4 3 2
//	x                 y+1, a+1   3 2 3
//
// The sum of a row is a sum by target, and the sum of a column is one by source. Lanes
// are narrow, with 16 bits, if all distances are known to be below 32767. Otherwise they
// are wide, with 32.
//
// # Cells and classes
//
// A cell is a subtree that was chosen because it is large and has few gates: the
// places outside it that its arcs lead to. Let {y, x} be a cell. Its gates are a
// and b, and a source outside it matters to it only through its distances to them.
// The least of those is the source's offset, and the distances less the offset are
// its key. Sources with the same key form a class:
//
//	source   to a, b   offset   key
//	s        2 3       2        0 1   one class: 2 sources, whose offsets sum to 3
//	t        1 2       1        0 1
//	u        2 1       1        1 0   another class
//
// So a batch does not descend into a cell unless one of its sources lies there. It
// is classified, and its classes wait at the cell, where later batches join them.
// The cell is flushed when its classes overflow a row, when their sums or histograms
// grow too large, and at the end of the run. A flush sweeps it with a class in each
// lane, and the keys as the rows of the gates. The lane of the first class finds x at
// distance 1, which adds 2·1 + 3 to the farness of x. Cells nest, and a flush hands
// its classes on to the cells within. Each depth of nesting has a layer: its own
// set of rows.
//
// Harmonic sums, and sums within a depth limit, are not linear in the offsets. For
// them a class also keeps a histogram: how many of its sources have each offset.
//
// A run uses no classes, and descends into each cell, if its lanes are wide, if it sums
// columns, if it wants eccentricities within a depth limit, if it has few batches, or
// if memory is short; see run.chooseWorkers. Columns are avoided where that pays: the
// sums from many sources are also the sums by target in the reversed graph.
//
// # Where things are
//
//	sweep.go                     whether to sweep, and when to make the plan
//	tuning.go                    the thresholds and costs; hostscan.Deep has its own
//	plan.go, budget.go           the stages of a plan, and when to give it up
//	mindegree.go, ordering.go    the order of elimination
//	tree.go                      the tree, its places and its fronts
//	shortcuts.go, prune.go       the shortcuts, and the arcs among them
//	steps.go, cells.go           the arcs as steps for a kernel, and the cells
//	run.go, workers.go, sums.go  one call: its batches, its threads, its results
//	climb.go, descend.go         one batch
//	classes.go, histograms.go    classes, and the offsets of their sources
//	measures.go                  the sums that need histograms
//	harmonic.go                  the harmonic sum of one row
//	kernel.go, twins.go          the inner loops, and their definitions in Go
//	packed.go, gen, *_arm64.s    faster forms: portable, for amd64, and for arm64
//
// # References
//
//  1. P. Amestoy, T. Davis and I. Duff, "An Approximate Minimum Degree Ordering
//     Algorithm", SIAM Journal on Matrix Analysis and Applications 17(4), 1996.
//  2. I. Duff and J. Reid, "The Multifrontal Solution of Indefinite Sparse Symmetric
//     Linear Equations", ACM Transactions on Mathematical Software 9(3), 1983.
//  3. J. Dibbelt, B. Strasser and D. Wagner, "Customizable Contraction Hierarchies",
//     ACM Journal of Experimental Algorithmics 21, 2016.
//  4. D. Delling, A. Goldberg, A. Nowatzyk and R. Werneck, "PHAST: Hardware-Accelerated
//     Shortest Path Trees", Journal of Parallel and Distributed Computing 73(7), 2013.
package sweep
