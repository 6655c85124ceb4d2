package algorithms_test

import (
	"context"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
	"github.com/boolblas/boolblas/tests/testgraph"
)

// BenchmarkStructure times the algorithms that take a few passes, on the generators and
// real graphs that BOOLBLAS_BENCH lists with commas.
func BenchmarkStructure(b *testing.B) {
	names := []string{"kron:16", "grid:400x400"}
	if list := os.Getenv("BOOLBLAS_BENCH"); list != "" {
		names = strings.Split(list, ",")
	}
	for _, name := range names {
		a := loadOnCPU(b, testgraph.Matrix(b, name), semiring.ExpectSearches(1<<20))
		benchmark(b, "components/"+name, a, algorithms.Components)
		benchmark(b, "strong/"+name, a, algorithms.StrongComponents)
		benchmark(b, "cores/"+name, a, algorithms.CoreNumbers)
		benchmark(b, "triangles/"+name, a, algorithms.Triangles)
		benchmark(b, "diameter/"+name, a, func(ctx context.Context, a *semiring.Matrix) (int, error) {
			return algorithms.Diameter(ctx, a, algorithms.DiameterOptions{})
		})
	}
}

func benchmark[T any](b *testing.B, name string, a *semiring.Matrix, algorithm func(context.Context, *semiring.Matrix) (T, error)) {
	b.Run(name, func(b *testing.B) {
		for b.Loop() {
			succeed(b, errorOf(algorithm(b.Context(), a)))
		}
	})
}

// BenchmarkComponentsOfPaths sets Components, with Load, against plain Go on one long
// path and on millions of pairs, numbered in order or at random.
func BenchmarkComponentsOfPaths(b *testing.B) {
	const n = 1 << 22
	for _, shape := range []struct {
		name     string
		length   int
		shuffled bool
	}{{"path", n, false}, {"pairs", 2, false}, {"shuffled-path", n, true}, {"shuffled-pairs", 2, true}} {
		b.Run(shape.name, func(b *testing.B) {
			labels, edges := countTo(n), matrix.Builder{Undirected: true}
			if shape.shuffled {
				rand.New(rand.NewPCG(1, 1)).Shuffle(n, func(i, j int) { labels[i], labels[j] = labels[j], labels[i] })
			}
			for v := range n {
				if v%shape.length > 0 {
					edges.Add(labels[v-1], labels[v])
				}
			}
			m, err := edges.Build(b.Context(), n, n)
			succeed(b, err)
			b.Run("boolblas", func(b *testing.B) {
				for b.Loop() {
					if p, err := algorithms.Components(b.Context(), loadOnCPU(b, m)); err != nil || p.Count != n/shape.length {
						b.Fatal("the count is wrong: ", err)
					}
				}
			})
			b.Run("plain", func(b *testing.B) {
				for b.Loop() {
					plainComponents(m)
				}
			})
		})
	}
}

// plainComponents labels the components of a symmetric matrix by searching from each.
func plainComponents(m *matrix.Matrix) []uint32 {
	labels := slices.Repeat([]uint32{semiring.NoVertex}, m.Rows())
	var stack []uint32
	for root := range uint32(m.Rows()) {
		if labels[root] == semiring.NoVertex {
			labels[root], stack = root, append(stack, root)
		}
		for len(stack) > 0 {
			v := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			for _, u := range m.Row(v) {
				if labels[u] == semiring.NoVertex {
					labels[u], stack = root, append(stack, u)
				}
			}
		}
	}
	return labels
}
