package main

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/boolblas/boolblas/examples/internal/twin"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

var pair = twin.Pair[[]float64]{
	Ours: func(ctx context.Context, a *semiring.Matrix) func(twin.Query) ([]float64, error) {
		ranks := make([]float64, a.Rows().Len())
		return func(twin.Query) ([]float64, error) { return ranks, pageRank(ctx, a, ranks) }
	},
	Plain: func(m *matrix.Matrix) func(twin.Query) []float64 {
		out, _ := m.CSR()
		offsets, indices := m.Transpose().CSR()
		n := float64(m.Rows())
		rank, share := make([]float64, m.Rows()), make([]float64, m.Rows())
		return func(twin.Query) []float64 {
			twin.Fill(rank, 1/n)
			for range steps {
				stranded := 0.0
				for v, r := range rank {
					if degree := out[v+1] - out[v]; degree > 0 {
						share[v] = damping * r / float64(degree)
					} else {
						stranded += r
					}
				}
				base := (1 - damping + damping*stranded) / n
				for v := range rank {
					sum := base
					for _, u := range indices[offsets[v]:offsets[v+1]] {
						sum += share[u]
					}
					rank[v] = sum
				}
			}
			return rank
		}
	},
	Agree: func(_ *matrix.Matrix, got, want []float64) bool {
		return slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*b })
	},
}

func TestTwin(t *testing.T) { pair.Test(t) }

func BenchmarkTwin(b *testing.B) { pair.Benchmark(b) }
