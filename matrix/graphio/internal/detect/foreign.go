package detect

import (
	"bytes"
	"regexp"
	"strings"
	"sync"

	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
)

const (
	exportAdvice = ", which cannot be read; export the edges as CSV, or the graph as GraphML"
	viaGephi     = ", which cannot be read; open it in Gephi, and export GraphML"
	viaNetworkX  = ", which cannot be read; load it in NetworkX, and call write_graphml"
	viaSciPy     = ", which cannot be read; load it with scipy.io, and call mmwrite"
	viaPandas    = ", which cannot be read; load it in pandas, and call to_csv or to_parquet"
	viaRDF       = ", which cannot be read; write it as N-Triples"
)

// foreignTexts holds how a format starts that would pass for a list of odd
// names, and what it is.
var foreignTexts = [][2]string{
	{`<!doctype html|<html`, "a web page, perhaps from a failed download"},
	{`version https://git-lfs`, "a Git LFS pointer; run git lfs pull"},
	{`<graph\s+[\w:]+=`, "XGMML, which cannot be read; open it in Cytoscape, and export GraphML"},
	{`<gxl[\s>]`, "GXL, which cannot be read; convert it with Graphviz's gxl2gv"},
	{`<rdf:rdf\s`, "RDF/XML" + viaRDF},
	{`@(prefix|base)\s|prefix\s+\w*:\s*<`, "Turtle" + viaRDF},
	{`<table[\s>]`, "an HTML table" + viaPandas},
	{`nodedef>`, "GDF" + viaGephi},
	{`\(tlp\s`, "Tulip's format" + viaGephi},
	{`\*(node|tie) data`, "Netdraw's VNA" + viaGephi},
	{`\*nodes\s`, "Network Workbench's format" + exportAdvice},
	{`leda\.graph\s`, "LEDA's format" + viaNetworkX},
	{`>>(graph|sparse|digraph)6<<`, "graph6 or sparse6" + viaNetworkX},
	{`(weighted)?adjacencygraph\s`, "Ligra's format" + exportAdvice},
	{`(graph|flowchart) +(td|tb|bt|lr|rl);?\s*\n.*(--|==)`, "a Mermaid diagram" + exportAdvice},
	{`(create|merge)\s*\(\w*:`, "Cypher" + exportAdvice},
	{`(create\s+table|insert\s+into)\s+\S+\s*(\(|values)`, "SQL" + exportAdvice},
	{`t\s+(#\s*)?\d+.*\s+v\s+\d+\s`, "the t, v and e lines of gSpan" + exportAdvice},
	{`33d32945\s|section graph\s+nodes\s+\d`, "SteinLib's format" + exportAdvice},
	{`\|.*\|\s*\n\|[ :]*-{3}`, "a Markdown table" + exportAdvice},
	{`<(compressed sparse|coordinate sparse)|(\(\d+, \d+\)\t[\d.]+\s+){2}`, "a sparse matrix as print shows it, which cannot be read; write it with scipy.sparse.save_npz"},
	{`@relation\s`, "ARFF" + viaPandas},
	{`(---\s+)?(!!python|(nodes|edges|links|graph):\s*\n|(directed|multigraph): (true|false))`, "YAML" + viaNetworkX},
	{`\{\s*('|\d+\s*:)|\[\s*(\(|\d+\s*,\s*\d|\[?\s*\d[\d.]* [\d. ]+\])`, "a Python or NumPy value, as print shows it" + exportAdvice},
	{`name\s*:.*\s+(comment\s*:.*\s+)*type\s*:`, "TSPLIB's format" + exportAdvice},
}

var foreignEndings = map[string]string{
	".rb":  "a Rutherford-Boeing matrix" + viaSciPy,
	".rua": "a Rutherford-Boeing matrix" + viaSciPy,
	".rsa": "a Rutherford-Boeing matrix" + viaSciPy,
	".g6":  "graph6" + viaNetworkX,
	".s6":  "sparse6" + viaNetworkX,
	".tgf": "the Trivial Graph Format" + viaGephi,
	".hgr": "a hypergraph of hMETIS" + exportAdvice,
	".grf": "Scotch's format, which cannot be read; convert it with gcv -oc",
}

var shapes = sync.OnceValue(func() [2]*regexp.Regexp {
	return [2]*regexp.Regexp{
		regexp.MustCompile(`(?i)\A.*\n[\d \r]+\n[rpci][suhzr][ae] {8,}\d+ +\d+ +\d+.*\n *\(`),
		regexp.MustCompile(`\A(\d+( +[^\d\s].*)?\r?\n){2,}#\r?\n\d+ +\d+`),
	}
})

// foreignShape names the formats that have no first word of their own.
func foreignShape(start []byte) string {
	switch {
	case bytes.IndexByte(start, '(') >= 0 && shapes()[0].Match(start):
		return "a Harwell-Boeing matrix" + viaSciPy
	case bytes.Contains(start, []byte("\n#")) && shapes()[1].Match(start):
		return foreignEndings[".tgf"]
	}
	return ""
}

var foreignBinaries = map[string]string{
	"7z\xbc\xaf":          "a 7z archive; unpack it first",
	"Rar!\x1a":            "a RAR archive; unpack it first",
	"\x04\x22\x4d\x18":    "LZ4 data; unpack it first",
	"\xd0\xcf\x11\xe0":    "an old or encrypted Excel workbook; save it as .xlsx without a password, or as CSV",
	"MATLAB 5.0 MAT":      "a MATLAB file" + viaSciPy,
	"MATLAB 7.3 MAT":      "a MATLAB file" + viaSciPy,
	"\x93NUMPY":           "a NumPy array, which cannot be read; write it with numpy.savetxt",
	"\x89HDF\r\n":         "an HDF5 file" + exportAdvice,
	"ARROW1\x00":          "an Arrow or Feather file" + viaPandas,
	"Obj\x01":             "an Avro file" + exportAdvice,
	"<stata_dta>":         "a Stata file" + viaPandas,
	"SQLite format 3\x00": "an SQLite database" + exportAdvice,
	"\x80\x02c":           "a Python pickle" + exportAdvice,
	"\x80\x03c":           "a Python pickle" + exportAdvice,
	"\x80\x04\x95":        "a Python pickle" + exportAdvice,
	"\x80\x05\x95":        "a Python pickle" + exportAdvice,
	"X\n\x00\x00\x00":     "an R object" + exportAdvice,
	"RDX3\nX\n":           "an R workspace" + exportAdvice,
	"\xe2\x9b\xbe gt":     "graph-tool's format" + exportAdvice,
	"nkbg00":              "NetworKit's binary format" + exportAdvice,
	"%PDF-":               "a PDF document, not a graph",
}

// RefuseBinary returns an error that names a binary format that cannot be read.
func RefuseBinary(s *input.Source, magic string) error {
	for prefix, kind := range foreignBinaries {
		if strings.HasPrefix(magic, prefix) && s.Encoding == "" {
			return s.ErrorAt(0, "this is %s", kind)
		}
	}
	return nil
}
