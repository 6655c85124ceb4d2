package main

import (
	"context"
	"testing"

	"github.com/boolblas/boolblas/examples/internal/twin"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

var pair = twin.Pair[[]uint32]{
	Undirected: true,
	Ours: func(ctx context.Context, a *semiring.Matrix) func(twin.Query) ([]uint32, error) {
		cores := make([]uint32, a.Rows().Len())
		return func(twin.Query) ([]uint32, error) { return cores, coreNumbers(ctx, a, cores) }
	},
	Plain: func(m *matrix.Matrix) func(twin.Query) []uint32 {
		offsets, indices := m.CSR()
		degree, all, room := make([]uint32, m.Rows()), make([]uint32, m.Rows()), make([]uint32, 0, m.Rows())
		return func(twin.Query) []uint32 {
			live := all
			for v := range live {
				live[v], degree[v] = uint32(v), uint32(offsets[v+1]-offsets[v])
			}
			for k := uint32(0); len(live) > 0; k++ {
				queue, kept := room, live[:0]
				for _, v := range live {
					if degree[v] > k {
						kept = append(kept, v)
					} else if degree[v] == k {
						queue = append(queue, v)
					}
				}
				live = kept
				for head := 0; head < len(queue); head++ {
					v := queue[head]
					for _, w := range indices[offsets[v]:offsets[v+1]] {
						if degree[w] > k {
							degree[w]--
							if degree[w] == k {
								queue = append(queue, w)
							}
						}
					}
				}
			}
			return degree // a peeled vertex's degree stays at its core number
		}
	},
}

func TestTwin(t *testing.T) { pair.Test(t) }

func BenchmarkTwin(b *testing.B) { pair.Benchmark(b) }
