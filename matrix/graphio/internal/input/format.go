package input

import (
	"path"
	"path/filepath"
	"strings"
)

// Format names a file format.
type Format string

// The formats. The empty Format is recognised from a file's content and name.
const (
	MatrixMarket Format = "mtx"
	EdgeList     Format = "edgelist"
	CSV          Format = "csv"
	TSV          Format = "tsv"
	METIS        Format = "metis"
	DIMACS       Format = "dimacs"
	Graphalytics Format = "graphalytics"
	BBM          Format = "bbm"
)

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
