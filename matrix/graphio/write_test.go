package graphio

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"

	"github.com/boolblas/boolblas/matrix"
)

func TestWrittenText(t *testing.T) {
	for _, c := range []struct {
		list         string
		format       Format
		want, notice string
	}{
		{"1 2\n3 1\n", MatrixMarket, pattern + "3 3 2\n1 2\n3 1\n", ""},
		{"% sym\n5 5\n5 7\n", MatrixMarket, coordinate + "pattern symmetric\n2 2 2\n1 1\n2 1\n", `"5" to "7" became 1 to 2`},
		{pattern + "3 3 1\n3 1\n", EdgeList, "# Nodes: 2 Edges: 1\n# source\ttarget\n3\t1\n", "isolated vertices: 1 left out"},
		{"=a,\"b\tc\"\n\"b\tc\",=a\n", TSV, "source\ttarget\n\"=a\"\t\"b\tc\"\n\"b\tc\"\t\"=a\"\n", ""},
		{"% sym\n1 2\n", GraphML, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n" +
			"<graph edgedefault=\"undirected\">\n<node id=\"1\"/>\n<node id=\"2\"/>\n<edge source=\"1\" target=\"2\"/>\n</graph>\n</graphml>\n", ""},
		{"=a -1\n'=a @b\n", CSV, "source,target\n\"'=a\",-1\n\"''=a\",\"'@b\"\n", "formulas"},
	} {
		var b strings.Builder
		notices := must(Write(t.Context(), &b, must(Read(t.Context(), stream(c.list), "g", Options{})), WriteOptions{Format: c.format}))
		if all := strings.Join(notices, "\n"); b.String() != c.want || !strings.Contains(all, c.notice) || c.notice == "" && all != "" {
			t.Errorf("%q as %s: got %q and %q", c.list, c.format, &b, notices)
		}
	}
}

func TestAnyNamesSurviveWriting(t *testing.T) {
	name := rapid.OneOf(
		rapid.SampledFrom([]string{"source", "target", "from", "to", "p", "c", "1", "2", "07", "1.5", "#", "%MatrixMarket", "//", "sep=;", "NA"}),
		rapid.StringOfN(rapid.RuneFrom([]rune("ab1 \t\r\n,;|\"'#%{<&()é\u00a0\ufeff")), 1, 5, -1))
	rapid.Check(t, func(r *rapid.T) {
		names := rapid.SliceOfNDistinct(name, 1, 6, rapid.ID).Draw(r, "names")
		var edges []matrix.Edge
		for i := range names {
			edges = append(edges, matrix.Edge{From: uint32(i), To: rapid.Uint32Max(uint32(len(names)-1)).Draw(r, "to")})
		}
		g := &Graph{Matrix: must(matrix.FromEdges(len(names), len(names), edges)), Names: must(NewNames(names))}
		for _, format := range []Format{EdgeList, CSV, TSV, GraphML, BBM} {
			text := written(t.Context(), g, format)
			if back, err := Read(t.Context(), stream(text), "g", Options{}); err != nil {
				r.Fatalf("%q: %v", text, err)
			} else if describe(back) != describe(g) {
				r.Fatalf("%q: got %q, want %q", text, describe(back), describe(g))
			}
		}
	})
}

// A first edge that would fit as a size line stays an edge.
func TestOwnListsNeedNoGuess(t *testing.T) {
	text := "# Nodes: 102 Edges: 101\n# source\ttarget\n101\t100\n" + rows("%d\t%d\n", 0, 100)
	readCase{file: "g", text: text, graph: chain(0, 100, "101>100")}.check(t)
}

func TestWriteFileByName(t *testing.T) {
	g, dir := prepared(t.Context(), smallText), t.TempDir()
	for name, format := range map[string]Format{"g.mtx": MatrixMarket, "g.TXT.gz": EdgeList, "g.csv.zst": CSV, "g.tsv.xz": TSV, "g.bbm.gz": BBM} {
		path := filepath.Join(dir, name)
		must(WriteFile(t.Context(), path, g, WriteOptions{}))
		if back := must(ReadFile(t.Context(), path, Options{})); back.Format != format || describe(back) != smallGraph {
			t.Errorf("%s: got %s as %s", name, describe(back), back.Format)
		}
		if packed := !utf8.Valid(must(os.ReadFile(path))); packed != (name != "g.mtx") {
			t.Errorf("%s: compressed is %v", name, packed)
		}
	}
	for _, name := range []string{"g", "g.gz", "g.gr", "g.mtx.bz2", "g.mtx.zip"} {
		if _, err := FormatOf(name); !errors.Is(err, matrix.ErrArgument) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestFailedWriteKeepsEarlierFile(t *testing.T) {
	g, other := prepared(t.Context(), smallText), prepared(t.Context(), "1 2\n3 4\n")
	path := filepath.Join(t.TempDir(), "g.bbm")
	must(WriteFile(t.Context(), path, g, WriteOptions{}))
	earlier := must(os.ReadFile(path))
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	failure := func(ctx context.Context, g *Graph) error {
		_, err := WriteFile(ctx, path, g, WriteOptions{})
		return err
	}
	for name, c := range map[string][2]error{
		"cancelled":    {failure(cancelled, other), context.Canceled},
		"nil":          {failure(t.Context(), nil), matrix.ErrArgument},
		"not square":   {failure(t.Context(), &Graph{Matrix: must(matrix.FromEdges(1, 2, nil))}), matrix.ErrSize},
		"few names":    {failure(t.Context(), &Graph{Matrix: g.Matrix, Names: Numbered(0, 3)}), matrix.ErrSize},
		"no order":     {failure(t.Context(), &Graph{Matrix: g.Matrix, Slices: g.Slices}), matrix.ErrArgument},
		"other slices": {failure(t.Context(), &Graph{Matrix: g.Matrix, Order: g.Order, Slices: other.Slices}), matrix.ErrArgument},
	} {
		if !errors.Is(c[0], c[1]) {
			t.Errorf("%s: got %v, want %v", name, c[0], c[1])
		}
	}
	if !slices.Equal(must(os.ReadFile(path)), earlier) {
		t.Error("the earlier file has changed")
	}
}

func TestWriteReportsItsWriter(t *testing.T) {
	r, w := io.Pipe()
	must(0, r.Close())
	for _, format := range []Format{MatrixMarket, EdgeList, CSV, TSV, GraphML, BBM} {
		if _, err := Write(t.Context(), w, prepared(t.Context(), smallText), WriteOptions{Format: format}); !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("%s: %v", format, err)
		}
	}
}

func TestGraphMLRefusesWhatXMLCannotHold(t *testing.T) {
	if _, err := Write(t.Context(), io.Discard, prepared(t.Context(), "a\x01 b\n"), WriteOptions{Format: GraphML}); !errors.Is(err, matrix.ErrArgument) {
		t.Errorf("got %v", err)
	}
}

func TestNewNamesRefuses(t *testing.T) {
	for _, names := range [][]string{{"a", "b", "a"}, {""}, {"a\x00"}, {"\xff"}} {
		if _, err := NewNames(names); !errors.Is(err, matrix.ErrArgument) {
			t.Errorf("%q: %v", names, err)
		}
	}
}
