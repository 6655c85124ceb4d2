package main

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/examples/internal/twin"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

// sourcesOf returns a part of the whole job: the 32 vertices from the query's on.
func sourcesOf(q twin.Query, n int) (sources []uint32) {
	for k := range min(32, n) {
		sources = append(sources, uint32((int(q.From)+k)%n))
	}
	return sources
}

var pair = twin.Pair[[]float64]{
	Ours: func(ctx context.Context, a *semiring.Matrix) func(twin.Query) ([]float64, error) {
		scores := make([]float64, a.Rows().Len())
		return func(q twin.Query) ([]float64, error) {
			return scores, betweenness(ctx, a, sourcesOf(q, len(scores)), scores)
		}
	},
	Plain: func(m *matrix.Matrix) func(twin.Query) []float64 {
		offsets, indices := m.CSR()
		n := m.Rows()
		scores, paths, share := make([]float64, n), make([]float64, n), make([]float64, n)
		levels, room := slices.Repeat([]int32{-1}, n), make([]uint32, 0, n)
		return func(q twin.Query) []float64 {
			clear(scores)
			for _, source := range sourcesOf(q, n) {
				levels[source], paths[source] = 0, 1
				queue := append(room, source)
				for head := 0; head < len(queue); head++ {
					v := queue[head]
					below, own := levels[v]+1, paths[v]
					for _, w := range indices[offsets[v]:offsets[v+1]] {
						if levels[w] < 0 {
							levels[w], paths[w] = below, own
							queue = append(queue, w)
						} else if levels[w] == below {
							paths[w] += own
						}
					}
				}
				for _, v := range slices.Backward(queue[1:]) {
					below, sum := levels[v]+1, 0.0
					for _, w := range indices[offsets[v]:offsets[v+1]] {
						if levels[w] == below {
							sum += share[w]
						}
					}
					scores[v] += paths[v] * sum
					share[v] = 1/paths[v] + sum
				}
				for _, v := range queue {
					levels[v] = -1
				}
			}
			return scores
		}
	},
	Agree: func(_ *matrix.Matrix, got, want []float64) bool {
		return cmp.Equal(got, want, cmpopts.EquateApprox(1e-9, 1e-12))
	},
}

func TestTwin(t *testing.T) { pair.Test(t) }

// A chain of 1,100 diamonds has 2¹¹⁰⁰ shortest paths.
func TestTooManyPathsAreAnError(t *testing.T) {
	const n = 3*1100 + 1
	var edges []matrix.Edge
	for v := uint32(0); v < n-1; v += 3 {
		for _, middle := range []uint32{v + 1, v + 2} {
			edges = append(edges, matrix.Edge{From: v, To: middle}, matrix.Edge{From: middle, To: v + 3})
		}
	}
	a := twin.Must(semiring.Load(t.Context(), cpu.New(), twin.Must(matrix.FromEdges(n, n, edges))))
	defer a.Close()
	if err := betweenness(t.Context(), a, []uint32{0}, make([]float64, n)); !errors.Is(err, errTooManyPaths) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkTwin(b *testing.B) { pair.Benchmark(b) }
