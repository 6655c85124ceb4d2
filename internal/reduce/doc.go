// Package reduce makes many searches cheaper before a backend sees them. Package
// semiring drives it for each [backend.Reducer], package split divides its core
// among shards, and betweenness applies corrections of its own to the same fold.
//
// # Folding
//
// The idea is that of Sarıyüce, Kaya, Saule and Çatalyürek, "Graph Manipulations for
// Fast Centrality Computation" (ACM TKDD, 2017), known as BADIOS. Here it also serves
// directed graphs and any set of sources. Take this undirected graph:
//
//	    b
//	  /   \
//	a       d - e - f
//	  \   /
//	    c
//
// The vertex f has one neighbour, so it hangs from its parent e. Then e hangs from d,
// which is the root of that hanging tree. Among the vertices that remain, b and c have
// the same neighbours. They are twins, and b stands for both. The twins a and d fold
// in the same way. What is left, a - b, is the core. A class is all that went into one
// core vertex: {a, d, e, f} and {b, c}.
//
// Each path between two classes runs through their roots, so one search serves a whole
// class. Its weights count the sources by their distance to their root. For all
// sources, the search from a has weights 2, 1, 1: the roots a and d, then e, then f.
// It finds b on level 1, which gives b two distances of 1, one of 2 and one of 3.
//
// Unfolding turns the core's sums into those of each vertex. The twin c gets what b
// got, and a vertex that hangs j arcs below its root gets each distance plus j. The
// distances inside a class need no search: they follow from the tree, and from the gap
// between twins, which is 1 if they are adjacent and otherwise 2.
//
// # Grouping
//
// Searches share work when they reach a vertex on the same level, so a batch should
// take sources that lie close together. The nearby order lists the core that way, and
// also numbers it.
//
// # Small searches
//
// A batch costs at least a pass over the vertices. Searches that touch only a few,
// because of a depth limit or because few can be reached, run one by one on the host.
//
// The thresholds are in tuning.go.
package reduce
