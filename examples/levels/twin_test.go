package main

import (
	"context"
	"testing"

	"github.com/boolblas/boolblas/examples/internal/twin"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

var pair = twin.Pair[[]int32]{
	Queries: 4,
	Ours: func(ctx context.Context, a *semiring.Matrix) func(twin.Query) ([]int32, error) {
		levels := make([]int32, a.Rows().Len())
		return func(q twin.Query) ([]int32, error) { return levels, search(ctx, a, q.From, levels) }
	},
	Plain: func(m *matrix.Matrix) func(twin.Query) []int32 {
		offsets, indices := m.CSR()
		levels, room := make([]int32, m.Rows()), make([]uint32, 0, m.Rows())
		return func(q twin.Query) []int32 {
			twin.Fill(levels, -1)
			levels[q.From] = 0
			queue := append(room, q.From)
			for head := 0; head < len(queue); head++ {
				v := queue[head]
				for _, w := range indices[offsets[v]:offsets[v+1]] {
					if levels[w] < 0 {
						levels[w] = levels[v] + 1
						queue = append(queue, w)
					}
				}
			}
			return levels
		}
	},
}

func TestTwin(t *testing.T) { pair.Test(t) }

func BenchmarkTwin(b *testing.B) { pair.Benchmark(b) }
