package main

import (
	"context"
	"testing"

	"github.com/boolblas/boolblas/examples/internal/twin"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

var pair = twin.Pair[[]int]{
	Graphs: []string{"Lederberg.tar.gz", "wiki-Vote.txt.gz", "rome99.gr", "kron:12"},
	Ours: func(ctx context.Context, a *semiring.Matrix) func(twin.Query) ([]int, error) {
		counts := make([]int, a.Rows().Len())
		return func(twin.Query) ([]int, error) { return counts, closure(ctx, a, counts) }
	},
	Plain: func(m *matrix.Matrix) func(twin.Query) []int {
		offsets, indices := m.CSR()
		counts, mark, room := make([]int, m.Rows()), make([]uint32, m.Rows()), make([]uint32, 0, m.Rows()+1)
		return func(twin.Query) []int {
			clear(mark)
			for source := range uint32(m.Rows()) {
				queue := append(room, source)
				for head := 0; head < len(queue); head++ {
					v := queue[head]
					for _, w := range indices[offsets[v]:offsets[v+1]] {
						if mark[w] != source+1 {
							mark[w] = source + 1
							queue = append(queue, w)
						}
					}
				}
				counts[source] = len(queue) - 1
			}
			return counts
		}
	},
}

func TestTwin(t *testing.T) { pair.Test(t) }

func BenchmarkTwin(b *testing.B) { pair.Benchmark(b) }
