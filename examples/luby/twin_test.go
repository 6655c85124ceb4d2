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

var pair = twin.Pair[[]uint32]{
	Undirected: true,
	Agree:      twin.SameSet,
	Ours: func(ctx context.Context, a *semiring.Matrix) func(twin.Query) ([]uint32, error) {
		priorities, room := shuffled(a.Rows().Len()), make([]uint32, 0, a.Rows().Len())
		return func(twin.Query) ([]uint32, error) { return independentSet(ctx, a, priorities, room) }
	},
	Plain: func(m *matrix.Matrix) func(twin.Query) []uint32 {
		const gone = math.MaxUint32
		offsets, indices := m.CSR()
		priorities, priority := shuffled(m.Rows()), make([]uint32, m.Rows())
		all, room := make([]uint32, m.Rows()), make([]uint32, 0, m.Rows())
		return func(twin.Query) []uint32 {
			copy(priority, priorities)
			for v := range all {
				all[v] = uint32(v)
			}
			set := room
			for live := all; len(live) > 0; {
				joined := len(set)
				for _, v := range live {
					if !slices.ContainsFunc(indices[offsets[v]:offsets[v+1]], func(w uint32) bool { return priority[w] < priority[v] }) {
						set = append(set, v)
					}
				}
				for _, v := range set[joined:] {
					priority[v] = gone
					for _, w := range indices[offsets[v]:offsets[v+1]] {
						priority[w] = gone
					}
				}
				live = slices.DeleteFunc(live, func(v uint32) bool { return priority[v] == gone })
			}
			return set
		}
	},
}

func TestTwin(t *testing.T) { pair.Test(t) }

func BenchmarkTwin(b *testing.B) { pair.Benchmark(b) }
