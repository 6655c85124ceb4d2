package graphio

import (
	"bytes"
	"regexp"
	"sync"

	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/dimacs"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/metis"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/mtx"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
)

// recognise trusts the caller first, then what the text says of itself, then
// its name, and last its shape.
func recognise(t *lines.Reader) (input.Format, error) {
	named := input.FormatOfEnding(t.Ending())
	switch {
	case t.Format != "":
		return t.Format, nil
	case mtx.Recognise(t.Head):
		return input.MatrixMarket, nil
	case dimacs.Recognise(t.Head):
		return input.DIMACS, nil
	}
	if kind := foreignText(t.Head, t.Ending()); kind != "" {
		return "", t.ErrorAt(0, "this looks like %s (if it is an edge list, give Options.Format=edgelist)", kind)
	}
	if named != "" {
		return named, nil
	}
	if !t.DescribesList() && !bytes.HasPrefix(t.Head, []byte("#")) && metis.Recognise(t.Head, t.Exhausted()) {
		t.NoticeAt(0, "read as METIS, which its lines fit (choose with Options.Format)")
		return input.METIS, nil
	}
	return input.EdgeList, nil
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
