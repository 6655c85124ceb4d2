package input

import (
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// Format names a file format.
type Format string

// The formats. The empty Format is recognised from a file's content and name.
const (
	MatrixMarket  Format = "mtx"
	EdgeList      Format = "edgelist"
	CSV           Format = "csv"
	TSV           Format = "tsv"
	METIS         Format = "metis"
	DIMACS        Format = "dimacs"
	Graphalytics  Format = "graphalytics"
	BBM           Format = "bbm"
	Matrix        Format = "matrix"
	AdjacencyList Format = "adjlist"
	SIF           Format = "sif"
	LGL           Format = "lgl"
	DL            Format = "dl"
	Pajek         Format = "pajek"
	GraphML       Format = "graphml"
	GEXF          Format = "gexf"
	GML           Format = "gml"
	DOT           Format = "dot"
	JSON          Format = "json"
	NPZ           Format = "npz"
	Parquet       Format = "parquet"
	XLSX          Format = "xlsx"
)

// Formats lists them all.
var Formats = []Format{
	MatrixMarket, EdgeList, CSV, TSV, METIS, DIMACS, Graphalytics, BBM,
	Matrix, AdjacencyList, SIF, LGL, DL, Pajek, GraphML, GEXF, GML, DOT, JSON, NPZ, Parquet, XLSX,
}

// IsTable reports whether a format has columns, from which the ends are chosen.
func (f Format) IsTable() bool {
	return slices.Contains([]Format{EdgeList, CSV, TSV, Graphalytics, Parquet, XLSX}, f)
}

// FormatOfEnding returns the format that a file's ending suggests, or "".
func FormatOfEnding(ending string) Format {
	switch ending {
	case ".mtx", ".mm":
		return MatrixMarket
	case ".el", ".wel", ".edges", ".edgelist":
		return EdgeList
	case ".csv":
		return CSV
	case ".tsv", ".tab":
		return TSV
	case ".graph", ".metis", ".chaco":
		return METIS
	case ".gr", ".dimacs", ".col", ".clq":
		return DIMACS
	case ".e":
		return Graphalytics
	case ".bbm":
		return BBM
	case ".adjlist":
		return AdjacencyList
	case ".sif":
		return SIF
	case ".lgl":
		return LGL
	case ".graphml":
		return GraphML
	case ".gexf":
		return GEXF
	case ".gml":
		return GML
	case ".dot", ".gv":
		return DOT
	}
	return ""
}

// BaseName returns a file's own name in lower case, without the endings of
// compression and archives.
func BaseName(name string) string {
	base := strings.ToLower(path.Base(filepath.ToSlash(name)))
	for {
		switch ending := path.Ext(base); ending {
		case ".gz", ".bz2", ".zst", ".xz", ".tar", ".tgz", ".tbz2", ".txz", ".zip":
			base = strings.TrimSuffix(base, ending)
		default:
			return base
		}
	}
}

// Stem returns a name without its ending.
func Stem(name string) string { return strings.TrimSuffix(name, path.Ext(name)) }
