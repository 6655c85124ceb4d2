package graphio

import (
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
)

func replacing(old, with string) func(string) string {
	return func(text string) string { return strings.ReplaceAll(text, old, with) }
}

func encoded(e encoding.Encoding) func(string) string {
	return func(text string) string { return must(e.NewEncoder().String(text)) }
}

func TestOrdinaryVariationChangesNothing(t *testing.T) {
	samples := []readCase{
		{file: "g.mtx", text: coordinate + "real general\n% Zoë\n4 4 3\n1 2 1.5\n2 3 2\n3 1 4\n", graph: "1>2 2>3 3>1 4"},
		{file: "g.gr", text: "c Zoë\np sp 3 2\na 1 2 7\na 2 3 7\n", graph: "1>2 2>3"},
		{file: "g.graph", text: "4 2\n2\n1 4\n\n2\n", graph: "1-2 2-4 3"},
		{file: "g.txt", text: "# Nodes: 3 Edges: 3\n10\t20\n20\t30\n30\t10\n", graph: "10>20 20>30 30>10"},
		{file: "out.g", text: "% sym unweighted\n1 2\n2 3\n", graph: "1-2 2-3"},
		{file: "g.e", text: "1 2 0.5\n2 3 0.5\n", graph: "1>2 2>3"},
		{file: "g.csv", text: "weight,source,target\n1,Zoë,\"Lee. Ann\"\n2,Bob Ray,Zoë\n", graph: "Bob Ray>Zoë Zoë>Lee. Ann"},
		{file: "g.csv", text: "Zoë,Bob Ray\nBob Ray,Cy\nCy,Dee\n", graph: "Bob Ray>Cy Cy>Dee Zoë>Bob Ray"},
		{file: "g.csv", text: "1,2\n2,3\n3,4\n", graph: "1>2 2>3 3>4"},
	}
	for name, vary := range map[string]func(string) string{
		"UTF-8 mark":       encoded(unicode.UTF8BOM),
		"UTF-16LE":         encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE":         encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"UTF-16LE, bare":   encoded(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"UTF-16BE, bare":   encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"UTF-32":           encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
		"Windows-1252":     encoded(charmap.Windows1252),
		"CR LF":            replacing("\n", "\r\n"),
		"CR":               replacing("\n", "\r"),
		"CR CR LF":         replacing("\n", "\r\r\n"),
		"mixed ends":       func(s string) string { return strings.Replace(strings.Replace(s, "\n", "\r\n", 1), "2\n", "2\r", 1) },
		"stray spaces":     replacing("\n", " \u00a0\n  "),
		"semicolons":       replacing(",", ";"),
		"bars":             replacing(",", " | "),
		"tabs":             replacing(",", "\t"),
		"no final newline": func(s string) string { return strings.TrimSuffix(s, "\n") },
		"blank rows":       func(s string) string { return "\n \n" + s + "\n\t\n" },
		"DOS end":          func(s string) string { return s + "\x1a" },
		"title":            func(s string) string { return "Exported on a Monday\n\n" + s },
	} {
		for _, c := range samples {
			g, err := Read(t.Context(), iotest.OneByteReader(strings.NewReader(vary(c.text))), c.file, Options{})
			if err != nil {
				t.Errorf("%s, %s: %v", c.file, name, err)
			} else if got := describe(g); got != c.graph {
				t.Errorf("%s, %s: got %q, want %q", c.file, name, got, c.graph)
			}
		}
	}
}

// The files span several chunks, and so are read by several workers.
func TestLongFiles(t *testing.T) {
	const n = 50_000
	metis := fmt.Sprintf("%d %d\n2\n", n+1, n)
	var middle strings.Builder
	for v := 2; v <= n; v++ {
		fmt.Fprintf(&middle, "%d %d\n", v-1, v+1)
	}
	for _, c := range []struct{ file, head, body, tail string }{
		{"g.mtx", fmt.Sprintf("%s%d %d %d\n", pattern, n+1, n+1, n), rows("%d %d\n", 1, n+1), ""},
		{"g.gr", fmt.Sprintf("p sp %d %d\r", n+1, n), rows("a %d %d 1\r", 1, n+1), ""},
		{"g.txt", "", rows("%d\t%d\r\r\n", 1, n+1), ""},
		{"g.txt", "", rows("1%012d 1%012d\n# note\n", 1, n+1), ""},
		{"g.csv", "", rows("%d,%d,\"a\n7,7,7\nb\"\n", 1, n+1), ""},
		{"g.csv", "", rows("v%d,v%d\r\n", 1, n+1), ""},
		{"metis", metis, middle.String(), fmt.Sprintf("%d\n", n)},
	} {
		text := c.head + c.body + c.tail
		g := must(Read(t.Context(), strings.NewReader(text), c.file, Options{}))
		arcs := int64(n)
		if g.Format == METIS {
			arcs *= 2
		}
		if g.Names.Len() != n+1 || g.Matrix.Count() != arcs {
			t.Fatalf("%.30q: got a %v", text, g.Matrix)
		}
		for i := range uint32(n) {
			if !g.Matrix.Has(i, i+1) {
				t.Fatalf("%.30q: no edge from %d", text, i)
			}
		}
		count := max(strings.Count(text, "\n"), strings.Count(text, "\r")-2*strings.Count(text, "\r\r\n"))
		readCase{file: c.file, text: text + "?\n" + c.body, err: fmt.Sprintf("%s:%d: ", c.file, count+1)}.check(t)
		failing := io.MultiReader(strings.NewReader(text+"1"), iotest.ErrReader(io.ErrClosedPipe))
		g, err := Read(t.Context(), failing, c.file, Options{})
		readCase{file: c.file, err: io.ErrClosedPipe.Error()}.compare(t, g, err)
	}
}

// A line end may straddle the end of a chunk at any point.
func TestLineEndsAtChunkEnd(t *testing.T) {
	for shift := range 6 {
		text := "3 1\r%" + strings.Repeat("x", lines.ChunkBytes-5-shift) + "\r\r\n2\r\n1\r\n\r\n"
		readCase{file: "g.graph", text: text, graph: "1-2 3"}.check(t)
	}
}
