// Package graphio reads and writes graph files.
//
// [ReadFile] and [Read] take Matrix Market, edge lists (SNAP, KONECT, CSV, TSV),
// METIS, DIMACS, Graphalytics, GraphML, GEXF, GML, DOT, node-link JSON, Pajek,
// adjacency matrices and lists, SciPy's .npz, .bbm and a few more, as they are or
// inside gzip, bzip2, zstd, xz, tar or zip. Parquet and .xlsx each need an
// [Extension]. They recognise the format, the encoding, the separator, any header
// and the columns that hold the ends, and report each guess in [Graph.Notices].
// A file that is malformed, ambiguous, cut off or too large gives an [*Error].
//
// A file's vertices become the indices 0 to n-1, and [Names] maps them back.
// Weights are ignored, a repeated edge counts once, and loops are kept.
//
// [WriteFile] and [Write] write Matrix Market, edge lists, GraphML and .bbm: the
// prepared form, which holds the names, an order and the slice sets, and opens
// fastest.
//
// docs/formats.md describes each format and the limits.
package graphio

// A file passes through the internal packages in this order:
//
//	input      options, errors, the budget, and decompression
//	archive    the choice of a member of a tar or zip archive
//	detect     which format it is; dispatch.go then calls the reader
//	lines      encodings, lines, cells and tokens; xmlscan adds XML
//	formats/…  a package for each format; list asks columns for the ends
//	build      edges and names become a matrix, with naming's tables
