package graphio

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ulikunitz/xz"
)

const (
	smallText  = "1 2\n2 3\n3 1\n3 4\n"
	smallGraph = "1>2 2>3 3>1 3>4"
)

func finish(w io.Closer, b *bytes.Buffer) string { return must(b, w.Close()).String() }

func compressed(ending, text string) string {
	var b bytes.Buffer
	w := must(compressors[ending](&b))
	must(io.WriteString(w, text))
	return finish(w, &b)
}

// tarOf and zipOf take a name and a text for each member.
func tarOf(members ...string) string {
	var b bytes.Buffer
	w := tar.NewWriter(&b)
	for k := 0; k < len(members); k += 2 {
		must(0, w.WriteHeader(&tar.Header{Name: members[k], Size: int64(len(members[k+1]))}))
		must(io.WriteString(w, members[k+1]))
	}
	return finish(w, &b)
}

func zipOf(members ...string) string {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for k := 0; k < len(members); k += 2 {
		must(io.WriteString(must(w.Create(members[k])), members[k+1]))
	}
	return finish(w, &b)
}

func packings() map[string]string {
	return map[string]string{
		"gzip":   compressed(".gz", smallText),
		"zstd":   compressed(".zst", smallText),
		"xz":     compressed(".xz", smallText),
		"bzip2":  string(must(os.ReadFile("testdata/small.el.bz2"))),
		"zip":    zipOf("g.el", smallText),
		"tar.gz": compressed(".gz", tarOf("g.el", smallText)),
	}
}

// stream hides that r can seek, as a pipe cannot.
func stream(text string) io.Reader { return io.MultiReader(strings.NewReader(text)) }

func TestPackedFiles(t *testing.T) {
	all := packings()
	all["two gzip members"] = compressed(".gz", smallText[:5]) + compressed(".gz", smallText[5:])
	all["zstd after a skippable frame"] = "\x50\x2a\x4d\x18\x01\x00\x00\x00x" + all["zstd"]
	all["gzip in tar"] = tarOf("g.el.gz", all["gzip"])
	for name, data := range all {
		c := readCase{file: name, text: data, graph: smallGraph}
		c.check(t)
		g, err := Read(t.Context(), stream(data), "standard input", Options{})
		c.compare(t, g, err)
	}
	checkAll(t, []readCase{
		{file: "g.GRAPH.gz", text: compressed(".gz", "3 0\n\n\n\n"), graph: "1 2 3"},
		{file: "g.gz", text: smallText, graph: smallGraph},
		{file: "g", text: tarOf("a", tarOf("b", tarOf("c", tarOf("d", tarOf("e", smallText))))), err: "layers"},
		{file: "g.gz", text: compressed(".gz", "1 2\n3\n"), err: "g.gz:2: expected 2 columns"},
		{file: "g.xlsx", text: zipOf("[Content_Types].xml", "<a/>"), err: "spreadsheet"},
	})
}

func TestDamageIsNeverAWrongGraph(t *testing.T) {
	for name, data := range packings() {
		step := 1
		if name == "xz" || testing.Short() { // each xz reader allocates 8 MiB
			step = 4
		}
		for at := 10; at < len(data); at += step { // shorter ones have no magic
			var fault *Error
			if _, err := Read(t.Context(), stream(data[:at]), name, Options{}); !errors.As(err, &fault) || !strings.Contains(err.Error(), "cut off") {
				t.Errorf("%s cut at %d of %d: %v", name, at, len(data), err)
			}
			flipped := []byte(data)
			flipped[at] ^= 0x10
			if g, err := Read(t.Context(), bytes.NewReader(flipped), name, Options{}); err == nil && describe(g) != smallGraph {
				t.Errorf("%s changed at %d: got %s", name, at, describe(g))
			}
		}
	}
	long := tarOf("g.el", rows("%d %d\n", 0, 1000))
	readCase{file: "g.tar", text: long[:512+4*9+5*90], err: "the tar data is cut off"}.check(t)
}

func TestXZCutBetweenBlocks(t *testing.T) {
	var b bytes.Buffer
	w := must(xz.WriterConfig{BlockSize: 8, DictCap: 4096}.NewWriter(&b))
	must(io.WriteString(w, smallText))
	data := finish(w, &b)
	second := strings.LastIndex(data, data[12:24]) // each block has the same header
	checkAll(t, []readCase{
		{file: "g.xz", text: data + "\x00\x00\x00\x00", graph: smallGraph},
		{file: "g.xz", text: data[:second], err: "the xz data is cut off"},
		{file: "g.xz", text: data[:second+3], err: "the xz data is cut off"},
	})
}

func TestChoiceOfMember(t *testing.T) {
	const other = "8 9\n"
	for _, c := range []struct {
		readCase
		members []string
	}{
		{readCase{file: "g.tar", graph: smallGraph}, []string{"g_extra.mtx", "junk", "g.txt", smallText, "g_more.mtx", "junk"}},
		{readCase{file: "-", graph: smallGraph}, []string{"g/g_x.el", other, "g/g.el", smallText, "__MACOSX/g/._g.el", "junk"}},
		{readCase{file: "download.tsv.g.tar", graph: smallGraph}, []string{"g/README.g", "x", "g/meta.g", "x", "g/ent.g.name", "x", "g/out.g", smallText}},
		{readCase{file: "-", graph: smallGraph, notice: `read "edges.csv", one of 2`}, []string{"nodes.csv", other, "edges.csv", smallText}},
		{readCase{file: "-", graph: smallGraph, options: Options{Member: "b.el"}}, []string{"d/a.el", other, "d/b.el", smallText}},
		{readCase{file: "g.zip", graph: "a"}, []string{"g.txt", "About this graph", "g.gml", "graph [ node [ id 0 label \"a\" ] ]"}},
		{readCase{file: "-", graph: smallGraph}, []string{"about.json", "{}", "data", smallText}},
		{readCase{file: "-", err: `several members could be the graph: "a.el", "b.el" (choose with Options.Member)`}, []string{"a.el", other, "b.el", other}},
		{readCase{file: "-", err: `no member "c" (Options.Member); it holds "a.el"`, options: Options{Member: "c"}}, []string{"a.el", other}},
		{readCase{file: "-", err: "no member looks like a graph"}, []string{"README", "hello there"}},
		{readCase{file: "g.zip", err: "g.zip(d/g.el):2: expected 2 columns"}, []string{"d/g.el", "1 2\n3\n"}},
	} {
		for _, c.text = range []string{tarOf(c.members...), zipOf(c.members...)} {
			c.check(t)
		}
	}
}

func TestGraphalytics(t *testing.T) {
	const edges, vertices = "5 9000000000 0.5\n7 5 0.1\n", "5\n6\n7\n9000000000\n"
	const directed, undirected = "graph.g.directed = true\n", "# g\ngraph.g.directed = false\ngraph.g.meta.edges = 2\n"
	for _, c := range []struct {
		readCase
		files []string
	}{
		{readCase{graph: "5>9000000000 6 7>5"}, []string{"g.e", edges, "g.v", vertices, "g.properties", directed, "g-BFS", "5 0\n"}},
		{readCase{graph: "5-7 5-9000000000 6"}, []string{"g.e", edges, "g.v", vertices, "g.properties", undirected}},
		{readCase{graph: "5-7 5-9000000000 6"}, []string{"g.properties", undirected, "g.v", vertices, "g.e", edges}},
		{readCase{graph: "5-7 5-9000000000 6", options: Options{Undirected: true}}, []string{"g.v", vertices, "g.e", edges}},
		{readCase{graph: "5>9000000000 6 7>5", notice: "read as directed"}, []string{"g.v", vertices, "g.e", edges}},
		{readCase{graph: "5>9000000000 7>5", notice: "no .v file"}, []string{"g.e", edges, "g.properties", directed}},
		{readCase{graph: "5-7 5-9000000000 6"}, []string{"g.e", edges, "g.v", vertices, "g.properties", "graph.g.directed: false\ngraph.h.directed: true\ngraph.h.meta.edges 9\n"}},
		{readCase{graph: "5-7 5-9000000000 6"}, []string{"g.e", edges, "g.v", vertices, "g.properties", "graph.a.directed=true\ngraph.b.edge-file=g.e\ngraph.b.directed=false\n"}},
		{readCase{err: `none is called "g"`}, []string{"g.e", edges, "g.v", vertices, "g.properties", "graph.a.directed=true\ngraph.b.directed=false\n"}},
		{readCase{err: "vertex 7 is not in the .v file"}, []string{"g.e", edges, "g.v", "5\n9000000000\n"}},
		{readCase{err: `:2: "x" is not a vertex number`}, []string{"g.e", edges, "g.v", "5\nx\n"}},
		{readCase{err: "2 edges declared in the .properties file, 1 found"}, []string{"g.e", "7 5\n", "g.properties", undirected}},
	} {
		dir := t.TempDir()
		for k := 0; k < len(c.files); k += 2 {
			must(0, os.WriteFile(filepath.Join(dir, c.files[k]), []byte(c.files[k+1]), 0o666))
		}
		for _, c.file = range []string{"g.e", "g.v"} {
			if slices.Contains(c.files, c.file) {
				g, err := ReadFile(t.Context(), filepath.Join(dir, c.file), c.options)
				c.compare(t, g, err)
				if strings.Contains(c.err, "not in the .v") && !strings.Contains(err.Error(), "g.e:2: ") {
					t.Errorf("no line in %q", err)
				}
			}
		}
		c.file, c.text = "g.tar", tarOf(c.files...)
		c.check(t)
	}
}
