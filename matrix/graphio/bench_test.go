package graphio_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/bvss"
	"github.com/boolblas/boolblas/matrix/gen"
	"github.com/boolblas/boolblas/matrix/graphio"
	"github.com/boolblas/boolblas/matrix/reorder"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// benchFile returns the path of a generated file. It stays, for later runs and
// other readers, if BOOLBLAS_BENCH_FILES names a folder.
func benchFile(b *testing.B, name string, generate func() *graphio.Graph) string {
	dir := os.Getenv("BOOLBLAS_BENCH_FILES")
	if dir == "" {
		dir = b.TempDir()
	}
	path := filepath.Join(dir, name)
	if _, err := os.Stat(path); err != nil {
		if err := os.MkdirAll(dir, 0o777); err != nil {
			b.Fatal(err)
		}
		must(graphio.WriteFile(b.Context(), path, generate(), graphio.WriteOptions{}))
	}
	return path
}

// benchRead returns memory to the system between reads, so that each pays for
// its pages as a new process does.
func benchRead(b *testing.B, path string, o graphio.Options) {
	b.SetBytes(must(os.Stat(path)).Size())
	b.ReportAllocs()
	b.ResetTimer()
	for range b.N {
		b.StopTimer()
		debug.FreeOSMemory()
		b.StartTimer()
		must(graphio.ReadFile(b.Context(), path, o))
	}
}

func BenchmarkKron20(b *testing.B) {
	plain := func() *graphio.Graph { return &graphio.Graph{Matrix: must(gen.Kronecker(b.Context(), 20, 1))} }
	prepared := func() *graphio.Graph {
		g := plain()
		g.Order = must(reorder.Degree(b.Context(), g.Matrix))
		g.Slices = must(bvss.Build(b.Context(), g.Matrix, g.Order, bvss.Options{}))
		return g
	}
	b.Run("mtx", func(b *testing.B) { benchRead(b, benchFile(b, "kron20.mtx", plain), graphio.Options{}) })
	b.Run("edgelist", func(b *testing.B) { benchRead(b, benchFile(b, "kron20.el", plain), graphio.Options{}) })
	b.Run("bbm", func(b *testing.B) { benchRead(b, benchFile(b, "kron20.bbm", prepared), graphio.Options{}) })
	b.Run("bbm+slices", func(b *testing.B) { benchRead(b, benchFile(b, "kron20.bbm", prepared), graphio.Options{Slices: true}) })
}

// BenchmarkTenfold reads random graphs of two sizes, ten times apart in
// vertices and edges.
func BenchmarkTenfold(b *testing.B) {
	for _, name := range []string{"mtx", "el", "ids.el", "names.csv", "bbm"} {
		for _, n := range []int{100_000, 1_000_000} {
			b.Run(fmt.Sprintf("%s/%d", name, n), func(b *testing.B) {
				path := benchFile(b, fmt.Sprintf("random%d.%s", n, name), func() *graphio.Graph { return randomGraph(n, 16*n, namePatterns[name]) })
				benchRead(b, path, graphio.Options{})
			})
		}
	}
}

var namePatterns = map[string]string{"ids.el": "1%07d0001", "names.csv": "user%07d"}

func randomGraph(n, arcs int, namePattern string) *graphio.Graph {
	r, edges := rand.New(rand.NewPCG(1, 2)), make([]matrix.Edge, arcs)
	for k := range edges {
		edges[k] = matrix.Edge{From: r.Uint32N(uint32(n)), To: r.Uint32N(uint32(n))}
	}
	g := &graphio.Graph{Matrix: must(matrix.FromEdges(n, n, edges))}
	if namePattern != "" {
		names := make([]string, n)
		for i := range names {
			names[i] = fmt.Sprintf(namePattern, i)
		}
		g.Names = must(graphio.NewNames(names))
	}
	return g
}

// BenchmarkTenfoldText is BenchmarkTenfold for the formats that have no writer.
func BenchmarkTenfoldText(b *testing.B) {
	for _, f := range []struct{ name, head, node, middle, edge, tail string }{
		{"graphml", `<graphml><graph edgedefault="directed">`, "<node id=\"v%d\"/>\n", "", "<edge source=\"v%d\" target=\"v%d\"/>\n", "</graph></graphml>"},
		{"gexf", "<gexf><graph><nodes>", "<node id=\"%d\" label=\"v%[1]d\"/>\n", "</nodes><edges>", "<edge source=\"%d\" target=\"%d\"/>\n", "</edges></graph></gexf>"},
		{"gml", "graph [\n", "node [ id %d label \"v%[1]d\" ]\n", "", "edge [ source %d target %d ]\n", "]"},
		{"dot", "digraph {\n", "v%d;\n", "", "v%d -> v%d;\n", "}"},
		{"json", `{"nodes": [`, "{\"id\": %d},\n", `{"id": 0}], "links": [`, "{\"source\": %d, \"target\": %d},\n", `{"source": 0, "target": 0}]}`},
		{"net", "*Vertices N\n", "%d v%[1]d\n", "*Arcs\n", "%d %d\n", ""},
		{"dl", "DL n=N format=edgelist1\nlabels:\n", "v%d\n", "data:\n", "%d %d\n", ""},
		{"sif", "", "v%d\n", "", "v%d pp v%d\n", ""},
		{"adjlist", "", "v%d\n", "", "v%d v%d ", ""},
		{"lgl", "", "# v%d\n", "", "# v%d\nv%d\n", ""},
	} {
		for _, n := range []int{10_000, 100_000} {
			b.Run(fmt.Sprintf("%s/%d", f.name, n), func(b *testing.B) {
				r := rand.New(rand.NewPCG(1, 2))
				text := []byte(strings.Replace(f.head, "N", fmt.Sprint(n), 1))
				for v := range n {
					text = fmt.Appendf(text, f.node, v+1)
				}
				text = append(text, f.middle...)
				for k := range 10 * n {
					text = fmt.Appendf(text, f.edge, 1+r.IntN(n), 1+r.IntN(n))
					if k%10 == 0 {
						text = append(text, '\n')
					}
				}
				path := filepath.Join(b.TempDir(), "g."+f.name)
				must(0, os.WriteFile(path, append(text, f.tail...), 0o666))
				benchRead(b, path, graphio.Options{})
			})
		}
	}
}
