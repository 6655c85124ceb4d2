// Package detect tells which format a file has, and names those that cannot be read.
package detect

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"
	"sync"

	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/adjlist"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/dimacs"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/metis"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/mtx"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
)

type signature struct {
	start  *regexp.Regexp
	format input.Format // if it can be read
	kind   string       // otherwise
}

var signatures = sync.OnceValue(func() (all []signature) {
	add := func(pattern string, format input.Format, kind string) {
		all = append(all, signature{regexp.MustCompile(`(?i)\A(?:` + pattern + `)`), format, kind})
	}
	add(`<(\w+:)?graphml[\s>/]`, input.GraphML, "")
	add(`<(\w+:)?gexf[\s>/]`, input.GEXF, "")
	add(`(strict\s+)?(di)?graph\s*("(\\.|[^"])*"|[\w.\pL]+)?\s*((//.*|/\*(?s:.*?)\*/)\s*)*\{([^'}]|\z)`, input.DOT, "")
	add(`(((creator|version|comment)\s|#).*\s+)*graph\s*\[`, input.GML, "")
	add(`\*(vertices|network)\s|(.*\n){1,20}\*vertices\s+\d+\s`, input.Pajek, "")
	add(`dl[\s,]+(n[rcm]?\s*=\s*\d|n\s+\d+\s+(format|data|labels)|format\s*=)`, input.DL, "")
	for _, f := range foreignTexts {
		add(f[0], "", f[1])
	}
	add(`\{\s*"|\[\s*[\[{"]`, input.JSON, "")
	return all
})

// ByContent returns the format that a text says it has, or else "". The text
// need not be made of lines.
func ByContent(t *lines.Reader) (input.Format, error) {
	const telling = 2048 // bytes
	switch {
	case mtx.Recognise(t.Start()):
		return input.MatrixMarket, nil
	case dimacs.Recognise(t.Start()):
		return input.DIMACS, nil
	}
	start, isXML := skipComments(t.Start())
	start = start[:min(len(start), telling)]
	kind := foreignEndings[t.Ending()]
	if len(start) > 0 && start[0]-'0' > 9 {
		at := slices.IndexFunc(signatures(), func(s signature) bool { return s.start.Match(start) })
		switch {
		case at >= 0 && signatures()[at].format != "":
			return signatures()[at].format, nil
		case at >= 0:
			kind = signatures()[at].kind
		case isXML:
			kind = "XML that is neither GraphML nor GEXF" + exportAdvice
		}
	}
	kind = cmp.Or(kind, foreignShape(start))
	if kind != "" {
		return "", t.ErrorAt(0, "this looks like %s (if it is an edge list, give Options.Format=edgelist)", kind)
	}
	return "", nil
}

// skipComments passes over the comments of all formats, and XML's prologue.
func skipComments(text []byte) (rest []byte, isXML bool) {
	for {
		text = bytes.TrimLeftFunc(text, lines.IsPadding)
		starts := func(mark string) bool {
			return len(text) >= len(mark) && bytes.EqualFold(text[:len(mark)], []byte(mark))
		}
		length := 0
		switch {
		case starts("#"), starts("%"), starts("//"):
			line, _ := lines.Cut(text)
			length = len(line)
		case starts("/*"):
			length = lines.Until(text, 2, "*/")
		case starts("<!--"):
			length = lines.Until(text, 4, "-->")
		case starts("<!doctype html"):
		case starts("<?"), starts("<!"), starts("]>") && isXML:
			length, isXML = bytes.IndexAny(text, ">[")+1, isXML || starts("<?xml") || starts("<!doctype")
		}
		if length == 0 {
			return text, isXML
		}
		text = text[length:]
	}
}

// ByName returns the format that a file's ending suggests, or else "".
func ByName(s *input.Source) input.Format {
	format := input.FormatOfEnding(s.Ending())
	if s.SourceColumn != "" && (format == input.SIF || format == input.LGL || format == input.AdjacencyList) {
		return input.EdgeList
	}
	return format
}

// ByShape judges the lines of a file that neither says nor is named what it is.
// Named is what its ending suggests: nothing, or a kind of list.
func ByShape(t *lines.Reader, named input.Format) input.Format {
	list := cmp.Or(named, input.EdgeList)
	if t.SourceColumn != "" || t.Header != "" {
		return list
	}
	switch lgl, sure := adjlist.LooksLikeLGL(t.Head); {
	case adjlist.FromNetworkX(t.Head):
		t.NoticeAt(0, "read as an adjacency list, as NetworkX's comment suggests (choose with Options.Format)")
		return input.AdjacencyList
	case sure:
		t.NoticeAt(0, "read as LGL, which its lines fit (choose with Options.Format)")
		return input.LGL
	case lgl:
		t.NoticeAt(0, "read as a list with comments; if each \"# name\" starts a vertex's neighbours, give Options.Format=lgl")
	case named == "" && adjlist.LooksLikeSIF(t.Head):
		return input.SIF
	case named == "" && t.Separator == "" && !bytes.HasPrefix(t.Head, []byte("#")) && metis.Recognise(t.Head, t.Exhausted()):
		t.NoticeAt(0, "read as METIS, which its lines fit (choose with Options.Format)")
		return input.METIS
	}
	return list
}
