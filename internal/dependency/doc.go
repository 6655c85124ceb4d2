// Package dependency holds the host's part of betweenness, which all backends share.
//
// The dependency of a source s on a vertex v is the sum, over all targets, of the
// share of the shortest paths from s that pass through v (Brandes, "A Faster
// Algorithm for Betweenness Centrality", 2001).
//
// [Folded] applies the corrections for hanging trees and twins, which package reduce
// defines. In the graph
//
//	    b
//	  /   \
//	a       d - e
//	  \   /
//	    c
//
// e hangs from d, and the core has two vertices: the twins {a, d} and {b, c}. Each has
// two copies. The first stands for three targets, as it takes in e. Searches on the core
// find the paths that pass through a class, and here there are none. The rest needs no
// search: b and c share the paths between a and the tree {d, e}, a and d share those
// between b and c, and d lies on each path between e and the others.
//
// [Wide] is a plain search for path counts that outgrow a float64.
package dependency
