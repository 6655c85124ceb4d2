// Package semiring is linear algebra over bits: what a traversal is written in.
//
// [Load] hands a matrix to a backend. Vectors and batches are made from the
// loaded [Matrix] and stay in the backend's memory and order until they are
// read; each index that a caller sees is the caller's own. Entry (i, j) is the
// edge from i to j, so [VxM] moves a frontier along edges and [MxV] against
// them. Masks, complement, replace, accumulate and transpose are given as an
// [Option] and mean what the GraphBLAS C API says. An output may also be an
// input or the mask.
//
// [Numbers] go beside a vector's bits, for traversals that count or label. A
// [Loop] has the operations as methods, and keeps the first error.
//
// [FixedPoint] and [FixedPointEach] repeat the masked product until nothing new
// is found, and let the backend fuse the steps.
//
// A Matrix serves many goroutines at once, and so does a vector that none of
// them writes. Misuse is an error that errors.Is can test, and changes nothing.
// An operation that is cancelled leaves its outputs usable, with any content.
package semiring
