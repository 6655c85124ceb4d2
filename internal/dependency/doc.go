// Package dependency holds the host's part of betweenness, which all backends share.
//
// The dependency of a source s on a vertex v is the sum, over all targets, of the
// share of the shortest paths from s that pass through v (Brandes, "A Faster
// Algorithm for Betweenness Centrality", 2001).
package dependency
