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
		labels := make([]uint32, a.Rows().Len())
		return func(twin.Query) ([]uint32, error) { return labels, components(ctx, a, labels) }
	},
	Plain: func(m *matrix.Matrix) func(twin.Query) []uint32 {
		offsets, indices := m.CSR()
		label, least := make([]uint32, m.Rows()), make([]uint32, m.Rows())
		first, second := make([]uint32, m.Rows()), make([]uint32, m.Rows())
		return func(twin.Query) []uint32 {
			for v := range uint32(len(label)) {
				label[v], least[v], first[v] = v, v, v
			}
			for changed, next := first, second; len(changed) > 0; changed, next = next, changed {
				next = next[:0]
				for _, v := range changed {
					offer := label[v]
					for _, w := range indices[offsets[v]:offsets[v+1]] {
						if offer < least[w] {
							if least[w] == label[w] {
								next = append(next, w)
							}
							least[w] = offer
						}
					}
				}
				for _, v := range next {
					label[v] = least[v]
				}
			}
			return label
		}
	},
}

func TestTwin(t *testing.T) { pair.Test(t) }

func BenchmarkTwin(b *testing.B) { pair.Benchmark(b) }
