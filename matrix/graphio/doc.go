// Package graphio reads and writes graph files.
//
// [ReadFile] and [Read] take Matrix Market, edge lists (SNAP, KONECT, CSV, TSV),
// METIS, DIMACS, Graphalytics and .bbm, as they are or inside gzip, bzip2, zstd,
// xz, tar or zip. They recognise the format, the encoding, the separator and any
// header, report each guess in [Graph.Notices], and parse on GOMAXPROCS threads.
// A file that is malformed, cut off or too large gives an [*Error].
//
// A file's vertices become the indices 0 to n-1, and [Names] maps them back.
// Weights are ignored, a repeated edge counts once, and loops are kept.
//
// [WriteFile] and [Write] write Matrix Market, edge lists and .bbm: the prepared
// form, which holds the names, an order and the slice sets, and opens fastest.
//
// docs/formats.md describes each format and the limits.
package graphio
