package graphio_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime/debug"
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
