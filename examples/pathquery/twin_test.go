package main

import (
	"context"
	"testing"

	"github.com/boolblas/boolblas/examples/internal/twin"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

var pair = twin.Pair[[]uint32]{
	Queries: 4,
	Agree:   twin.SameSet,
	Ours: func(ctx context.Context, a *semiring.Matrix) func(twin.Query) ([]uint32, error) {
		edges, room := twin.Must(byLabel(ctx, a)), make([]uint32, 0, a.Rows().Len())
		return func(q twin.Query) ([]uint32, error) { return query(ctx, edges, q.From, room) }
	},
	Plain: func(m *matrix.Matrix) func(twin.Query) []uint32 {
		var builders [2]matrix.Builder
		for from, to := range m.All() {
			builders[labelOf(from, to)].Add(from, to)
		}
		var edges [2]*matrix.Matrix
		for label := range edges {
			edges[label] = twin.Must(builders[label].Build(context.Background(), m.Rows(), m.Cols()))
		}
		type place struct{ vertex, state uint32 }
		visited := make([]uint8, m.Rows()) // a bit for each state
		room, queueRoom := make([]uint32, 0, m.Rows()), make([]place, 0, states*m.Rows())
		return func(q twin.Query) []uint32 {
			clear(visited)
			visited[q.From] = 1
			ends, queue := append(room, q.From), append(queueRoom, place{q.From, 0})
			for head := 0; head < len(queue); head++ {
				at := queue[head]
				for _, t := range transitions {
					if t.from != int(at.state) {
						continue
					}
					bit := uint8(1) << t.to
					for _, w := range edges[t.label].Row(at.vertex) {
						if visited[w]&bit != 0 {
							continue
						}
						if visited[w] == 0 {
							ends = append(ends, w)
						}
						visited[w] |= bit
						queue = append(queue, place{w, uint32(t.to)})
					}
				}
			}
			return ends
		}
	},
}

func TestTwin(t *testing.T) { pair.Test(t) }

func BenchmarkTwin(b *testing.B) { pair.Benchmark(b) }
