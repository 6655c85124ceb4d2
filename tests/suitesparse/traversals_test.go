package suitesparse

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/boolblas/boolblas/examples/program"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/tests/testgraph"
)

// traversals are the examples that GraphBLAS can follow formula for formula.
var traversals = []struct {
	name       string
	undirected bool
	run        func(g Graph, sources []uint32) []float64
}{
	{"kcore", true, func(g Graph, _ []uint32) []float64 { return g.Cores() }},
	{"labels", true, func(g Graph, _ []uint32) []float64 { return g.Labels() }},
	{"pagerank", false, func(g Graph, _ []uint32) []float64 { return g.PageRank(0.85, 20) }},
	{"betweenness", false, func(g Graph, sources []uint32) []float64 { return g.Betweenness(sources, 16) }},
}

func goCommand(tb testing.TB, arguments ...string) string {
	command := exec.CommandContext(tb.Context(), "go", arguments...)
	command.Dir, command.Stderr = "../..", os.Stderr
	command.Env = append(os.Environ(), "CGO_LDFLAGS=") // so that the builds of other runs serve
	return string(must(command.Output()))
}

func undirected(tb testing.TB, m *matrix.Matrix) *matrix.Matrix {
	return must(program.Undirected(tb.Context(), m))
}

func newGraph(tb testing.TB, m *matrix.Matrix, bothWays bool) Graph {
	if bothWays {
		m = undirected(tb, m)
	}
	g := NewGraph(m)
	tb.Cleanup(g.Free)
	return g
}

// following returns count vertices from first on.
func following(first, count, n int) (vertices []uint32) {
	for k := range count {
		vertices = append(vertices, uint32((first+k)%n))
	}
	return vertices
}

func TestExamplesAgree(t *testing.T) {
	const n = 300
	var edges []matrix.Edge
	var text strings.Builder
	for v := range uint32(n) { // two components, with dead ends
		for _, from := range []uint32{v * v % n, v / 3} {
			from = from&^1 | v&1
			edges = append(edges, matrix.Edge{From: from, To: v})
			fmt.Fprintln(&text, from, v)
		}
	}
	file := t.TempDir() + "/graph.el"
	if err := os.WriteFile(file, []byte(text.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, traversal := range traversals {
		want := traversal.run(newGraph(t, must(matrix.FromEdges(n, n, edges)), traversal.undirected), following(0, n, n))
		got := strings.Fields(goCommand(t, "run", "./examples/"+traversal.name, file))
		if len(got) != 2*n {
			t.Fatalf("%s printed %d words", traversal.name, len(got))
		}
		for pair := range slices.Chunk(got, 2) {
			v, value := must(strconv.Atoi(pair[0])), must(strconv.ParseFloat(pair[1], 64))
			if math.Abs(value-want[v]) > 1e-9*(1+want[v]) {
				t.Fatalf("%s gives %v for vertex %d, and GraphBLAS %v", traversal.name, value, v, want[v])
			}
		}
	}
}

// BenchmarkExamples runs each example's own benchmark, and then GraphBLAS on the same query.
func BenchmarkExamples(b *testing.B) {
	if Release() < 10 {
		b.Fatalf("release %d is linked; run ./with-release-10", Release())
	}
	for _, name := range []string{"soc-Slashdot0902.txt.gz", "web-NotreDame.tar.gz", "USA-road-d.NY.gr.gz", "kron:20"} {
		for _, traversal := range traversals {
			b.Run(traversal.name+"/"+name, func(b *testing.B) {
				runtime.LockOSThread() // OpenMP keeps a team for each calling thread
				defer runtime.UnlockOSThread()
				report := goCommand(b, "test", "./examples/"+traversal.name, "-vet=off", "-run=^$", "-bench=Twin", "-benchtime=3x", "-graphs="+name, "-alone")
				metric := func(unit string) float64 {
					return must(strconv.ParseFloat(regexp.MustCompile(`(\S+) ` + unit).FindStringSubmatch(report)[1], 64))
				}
				m := testgraph.Matrix(b, name)
				g, best := newGraph(b, m, traversal.undirected), math.Inf(1)
				for b.Loop() {
					start := time.Now()
					traversal.run(g, following(int(metric("first-source")), 32, m.Rows()))
					best = min(best, time.Since(start).Seconds()*1e6)
				}
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(best/1000, "graphblas-ms")
				b.ReportMetric(best/metric("ours-µs"), "ratio")
			})
		}
	}
}
