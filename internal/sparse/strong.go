package sparse

import (
	"math"
	"slices"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/matrix"
)

// StrongClasses sets labels[v] to the lowest vertex that v reaches and is reached
// from, and returns the number of classes. Known is nil, or is not negative at just
// the vertices of one class, whose rows are then not read.
func (r *Run) StrongClasses(m *matrix.Matrix, known []int32, labels []uint32) (int, error) {
	const bytesPerVertex = 4 + 4 + 12 // low, open and path
	if err := r.reserve("the search for strong classes", bytesPerVertex*float64(m.Rows())); err != nil {
		return 0, err
	}
	t := tarjan{csr: view(m), labels: labels, low: memory.Make[uint32](m.Rows())}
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
		if t.degree(uint32(v)) == 0 {
			t.low[v], labels[v] = closed, uint32(v)
			t.count++
			continue
		}
		t.enter(uint32(v))
		for len(t.path) > 0 {
			t.step()
			if t.steps%leastBlock == 0 && r.ctx.Err() != nil {
				return 0, r.ctx.Err()
			}
		}
	}
	return t.count, nil
}

// closed marks a vertex whose class is complete.
const closed = math.MaxUint32

// tarjan is the depth-first search of Tarjan, "Depth-First Search and Linear Graph
// Algorithms" (1972), with its own stack in place of recursion.
type tarjan struct {
	csr
	labels []uint32
	// open lists the vertices that were entered and have no class yet.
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
	for k, u := range t.row(int(last.vertex))[last.edge:] {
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
		class := t.open[low-1:]
		lowest := slices.Min(class)
		for _, v := range class {
			t.low[v], t.labels[v] = closed, lowest
		}
		t.open = t.open[:low-1]
		t.count++
	}
	t.path = t.path[:len(t.path)-1]
}
