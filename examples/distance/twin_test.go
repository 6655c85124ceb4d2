package main

import (
	"context"
	"testing"

	"github.com/boolblas/boolblas/examples/internal/twin"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

var pair = twin.Pair[int]{
	Queries: 300,
	Ours: func(ctx context.Context, a *semiring.Matrix) func(twin.Query) (int, error) {
		s := newSearcher(a)
		return func(q twin.Query) (int, error) { return s.distance(ctx, q.From, q.To) }
	},
	Plain: func(m *matrix.Matrix) func(twin.Query) int {
		edges, mark := [2]*matrix.Matrix{m, m.Transpose()}, make([]uint32, m.Rows())
		var epoch uint32
		var frontier [2][]uint32
		var spare []uint32
		return func(q twin.Query) int {
			if q.From == q.To {
				return 0
			}
			epoch += 2
			for side, v := range [2]uint32{q.From, q.To} {
				frontier[side], mark[v] = append(frontier[side][:0], v), epoch+uint32(side)
			}
			for d, side := 1, 0; len(frontier[side]) > 0; d++ {
				if len(frontier[1-side]) < len(frontier[side]) {
					side = 1 - side
				}
				offsets, indices := edges[side].CSR()
				next, own := spare[:0], epoch+uint32(side)
				for _, v := range frontier[side] {
					for _, w := range indices[offsets[v]:offsets[v+1]] {
						if mark[w] < epoch {
							mark[w] = own
							next = append(next, w)
						} else if mark[w] != own {
							return d
						}
					}
				}
				frontier[side], spare = next, frontier[side]
			}
			return -1
		}
	},
}

func TestTwin(t *testing.T) { pair.Test(t) }

func BenchmarkTwin(b *testing.B) { pair.Benchmark(b) }
