package main

import (
	"context"
	"testing"

	"github.com/boolblas/boolblas/examples/internal/twin"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

var pair = twin.Pair[[]uint32]{
	Queries: 10000,
	Agree:   twin.SameSet,
	Ours: func(ctx context.Context, a *semiring.Matrix) func(twin.Query) ([]uint32, error) {
		near, room := a.NewVector(), make([]uint32, 0, a.Rows().Len())
		return func(q twin.Query) ([]uint32, error) { return twoHops(ctx, a, near, q.From, room) }
	},
	Plain: func(m *matrix.Matrix) func(twin.Query) []uint32 {
		offsets, indices := m.CSR()
		mark, room := make([]uint32, m.Rows()), make([]uint32, 0, m.Rows())
		var epoch uint32
		return func(q twin.Query) []uint32 {
			epoch++
			mark[q.From] = epoch
			near, head := append(room, q.From), 0
			for range 2 {
				for end := len(near); head < end; head++ {
					for _, w := range indices[offsets[near[head]]:offsets[near[head]+1]] {
						if mark[w] != epoch {
							mark[w] = epoch
							near = append(near, w)
						}
					}
				}
			}
			return near
		}
	},
}

func TestTwin(t *testing.T) { pair.Test(t) }

func BenchmarkTwin(b *testing.B) { pair.Benchmark(b) }
