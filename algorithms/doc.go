// Package algorithms provides graph algorithms that are written only in the
// operations of package semiring, and so run on any backend.
//
// Each takes a loaded square matrix, whose entry (i, j) is the edge from i to
// j. The zero value of an options struct gives the defaults.
package algorithms
