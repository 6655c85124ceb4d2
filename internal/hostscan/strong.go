package hostscan

import (
	"context"
	"math"
	"slices"

	"github.com/boolblas/boolblas/internal/memory"
)

// StrongBytes is the memory that [StrongComponents] takes for each vertex.
const StrongBytes = 4 + 4 + 12 // low, open and path

// StrongComponents sets labels[v] to the lowest vertex that v reaches and is reached from, and
// returns the number of components. Known is nil, or is not negative at just the vertices of
// one component, whose rows are then not read.
func StrongComponents(ctx context.Context, out Rows, known []int32, labels []uint32) (int, error) {
	t := tarjan{Rows: out, labels: labels, low: memory.Make[uint32](out.Len())}
	lowest := uint32(closed)
	for v, level := range known {
		if level >= 0 {
			lowest = min(lowest, uint32(v))
			t.low[v], labels[v], t.count = closed, lowest, 1
		}
	}
	for v := range t.low {
		if t.low[v] != 0 {
			continue
		}
		if t.Degree(uint32(v)) == 0 {
			t.low[v], labels[v] = closed, uint32(v)
			t.count++
			continue
		}
		t.enter(uint32(v))
		for len(t.path) > 0 {
			t.step()
			if t.steps%pollVertices == 0 && ctx.Err() != nil {
				return 0, ctx.Err()
			}
		}
	}
	return t.count, nil
}

// closed marks a vertex whose component is complete.
const closed = math.MaxUint32

// tarjan is the depth-first search of Tarjan, "Depth-First Search and Linear Graph
// Algorithms" (1972), with its own stack in place of recursion.
type tarjan struct {
	Rows
	labels []uint32
	// open lists the vertices that were entered and have no component yet.
	open []uint32
	// low is the lowest place in open, counted from 1, that a vertex is known to
	// reach. It is 0 before the vertex is entered.
	low          []uint32
	path         []visit
	count, steps int
}

// visit is a vertex on the search's path, its place in open and its next edge.
type visit struct{ vertex, place, edge uint32 }

func (t *tarjan) enter(v uint32) {
	t.open = append(t.open, v)
	t.low[v] = uint32(len(t.open))
	t.path = append(t.path, visit{vertex: v, place: t.low[v]})
}

// step enters the next new neighbour of the path's last vertex, or leaves that vertex.
func (t *tarjan) step() {
	t.steps++
	last := &t.path[len(t.path)-1]
	low := t.low[last.vertex]
	for k, u := range t.Row(last.vertex)[last.edge:] {
		if t.low[u] == 0 {
			// The edge is read again on the way back, for what u reaches.
			t.low[last.vertex], last.edge = low, last.edge+uint32(k)
			t.enter(u)
			return
		}
		low = min(low, t.low[u])
	}
	t.low[last.vertex] = low
	if low == last.place {
		component := t.open[low-1:]
		lowest := slices.Min(component)
		for _, v := range component {
			t.low[v], t.labels[v] = closed, lowest
		}
		t.open = t.open[:low-1]
		t.count++
	}
	t.path = t.path[:len(t.path)-1]
}
