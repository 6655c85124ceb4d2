package reorder

import (
	"context"
	"slices"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/matrix"
)

// RCM returns the order named "rcm": reverse Cuthill-McKee, which gives
// neighbours near numbers on road networks and meshes. It ignores the direction
// of edges, keeps each component together and puts isolated vertices last. It
// costs two serial searches of the graph.
func RCM(ctx context.Context, m *matrix.Matrix) (*matrix.Order, error) {
	if err := check(ctx, m); err != nil {
		return nil, err
	}
	n := m.Rows()
	s := sweeper{sides: []*matrix.Matrix{m}, degrees: outDegrees(m), seen: memory.Make[uint8](n), queue: memory.Make[uint32](n + 1)}
	if !m.Symmetric() {
		s.sides = append(s.sides, m.Transpose())
		if err := addInDegrees(ctx, s.degrees, m); err != nil {
			return nil, err
		}
	}
	placed := 0
	for v := range uint32(n) {
		if s.seen[v] != 0 || s.degrees[v] == 0 {
			continue
		}
		end := s.search(ctx, v, placed, false)
		for _, u := range s.queue[placed:end] {
			s.seen[u] = 0
		}
		// The last vertex found lies on the rim, from where levels are narrow.
		placed = s.search(ctx, s.queue[end-1], placed, true)
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	toNew := s.degrees
	for k, v := range s.queue[:placed] {
		toNew[v] = uint32(placed - 1 - k)
	}
	for v, seen := range s.seen {
		if seen == 0 {
			toNew[v] = uint32(placed)
			placed++
		}
	}
	return matrix.NewOrder("rcm", toNew)
}

type sweeper struct {
	sides   []*matrix.Matrix // the out-edges and, if they differ, the in-edges
	degrees []uint32
	seen    []uint8
	queue   []uint32 // one longer than it can fill, for the store that does not count
	keys    []uint64
}

// search writes root's component to the queue from head on, breadth first, and
// returns where it ends.
func (s *sweeper) search(ctx context.Context, root uint32, head int, byDegree bool) int {
	seen, queue := s.seen, s.queue
	queue[head], seen[root] = root, 1
	tail := head + 1
	for ; head < tail && (head%pollEvery != 0 || ctx.Err() == nil); head++ {
		first := tail
		for _, side := range s.sides {
			for _, u := range side.Row(queue[head]) {
				queue[tail] = u
				tail += int(1 - seen[u])
				seen[u] = 1
			}
		}
		if byDegree && tail-first > 1 {
			s.sortByDegree(queue[first:tail])
		}
	}
	return tail
}

func (s *sweeper) sortByDegree(vertices []uint32) {
	keys := s.keys[:0]
	for _, v := range vertices {
		keys = append(keys, uint64(s.degrees[v])<<32|uint64(v))
	}
	slices.Sort(keys)
	for k, key := range keys {
		vertices[k] = uint32(key)
	}
	s.keys = keys
}
