package graphio

import (
	"bytes"
	"regexp"
	"strings"
	"sync"
)

// maxTitleLines bounds the lines of prose that may stand above a header.
const maxTitleLines = 20

func formatOfEnding(ending string) Format {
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

// recognise trusts the caller first, then what the text says of itself, then
// its name, and last its shape.
func (t *text) recognise() (Format, error) {
	named := formatOfEnding(t.ending())
	switch {
	case t.Format != "":
		return t.Format, nil
	case hasBanner(t.head):
		return MatrixMarket, nil
	case hasProblem(t.head):
		return DIMACS, nil
	}
	if kind := foreignText(t.head, t.ending()); kind != "" {
		return "", t.errorAt(0, "this looks like %s (if it is an edge list, give --format edgelist)", kind)
	}
	if named != "" {
		return named, nil
	}
	if !t.describesList() && !bytes.HasPrefix(t.head, []byte("#")) && looksLikeMETIS(t.head, t.exhausted()) {
		t.noticeAt(0, "read as METIS, which its lines fit (choose with --format)")
		return METIS, nil
	}
	return EdgeList, nil
}

// findHeader reports whether one of the first lines is a header. Lines that are
// ignored do not count as titles.
func findHeader(head []byte, isHeader, ignored func(line []byte) bool) bool {
	var line []byte
	for titles := 0; titles <= maxTitleLines && len(head) > 0; {
		if line, head = cutLine(head); isHeader(line) {
			return true
		}
		if !ignored(line) {
			titles++
		}
	}
	return false
}

func hasBanner(head []byte) bool {
	return findHeader(head,
		func(line []byte) bool { _, ok := cutBanner(line); return ok },
		func(line []byte) bool { return len(words(nil, line)) == 0 })
}

func hasProblem(head []byte) bool {
	return findHeader(head,
		func(line []byte) bool { kind, _, ok := cutProblem(words(nil, line)); return ok && len(kind) > 1 },
		func(line []byte) bool { row := words(nil, line); return len(row) == 0 || letter(row[0]) == 'c' })
}

func (t *text) skipTitle(line []byte) error {
	if t.titles++; t.titles > maxTitleLines {
		return t.errorf("more than %d lines of text above the header (for another format, give --format)", maxTitleLines)
	}
	t.notices = append(t.notices, place(t.name, t.line)+"skipped "+show(line)+" as a title")
	return nil
}

// foreignBinary names a file that is not text, or returns "".
func foreignBinary(magic string) string {
	for prefix, kind := range map[string]string{
		"7z\xbc\xaf":       "a 7z archive; unpack it first",
		"Rar!\x1a":         "a RAR archive; unpack it first",
		"\x04\x22\x4d\x18": "LZ4 data; unpack it first",
		"PAR1\x15":         "a Parquet file; export the edges as CSV",
		"\xd0\xcf\x11\xe0": "an Excel workbook; save the edges as CSV",
		"MATLAB 5.0 MAT":   "a MATLAB file; use the Matrix Market form",
		"MATLAB 7.3 MAT":   "a MATLAB file; use the Matrix Market form",
		"%PDF-":            "a PDF document, not a graph",
	} {
		if strings.HasPrefix(magic, prefix) {
			return kind
		}
	}
	if strings.Count(magic, "\x00") > 2 { // a stray one is reported with its line
		return "binary data in no known graph format (for text, give --encoding)"
	}
	return ""
}

type foreignFormat struct {
	start *regexp.Regexp
	kind  string
}

const exportAdvice = ", which cannot be read; export the edges as CSV"

var foreignFormats = sync.OnceValue(func() (formats []foreignFormat) {
	for _, f := range [][2]string{
		{`<!doctype html|<html`, "a web page, perhaps from a failed download"},
		{`version https://git-lfs`, "a Git LFS pointer; run git lfs pull"},
		{`<\?xml|<graphml|<gexf`, "GraphML or other XML" + exportAdvice},
		{`\{\s*"|\[\s*[\[{"]`, "JSON" + exportAdvice},
		{`(strict\s+)?(di)?graph\s*("[^"]*"|\w+)?\s*\{`, "DOT" + exportAdvice},
		{`((creator|version)\s.*\s+)*graph\s*\[`, "GML" + exportAdvice},
		{`\*(vertices|network)\s`, "Pajek" + exportAdvice},
		{`nodedef>`, "GDF" + exportAdvice},
		{`(weighted)?adjacencygraph\s`, "Ligra's format" + exportAdvice},
	} {
		formats = append(formats, foreignFormat{regexp.MustCompile(`(?i)\A\s*(?:(?:[#%]|//).*\s+)*(?:` + f[0] + `)`), f[1]})
	}
	return formats
})

// foreignText names a format that would pass for an edge list of odd names.
func foreignText(head []byte, ending string) string {
	switch ending {
	case ".adjlist":
		return "an adjacency list" + exportAdvice
	case ".rb", ".rua", ".rsa":
		return "a Rutherford-Boeing matrix; use the Matrix Market form"
	}
	head = bytes.TrimSpace(head[:min(len(head), 2048)])
	if len(head) == 0 || head[0]-'0' <= 9 {
		return ""
	}
	for _, f := range foreignFormats() {
		if f.start.Match(head) {
			return f.kind
		}
	}
	return ""
}
