package algorithms

import (
	"context"
	"math"

	"github.com/boolblas/boolblas/matrix"
)

// distanceBound returns a number that no finite distance in m exceeds, in
// linear time. A shortest path crosses a chain of strong components, and within
// each is no longer than the way through its root.
func distanceBound(ctx context.Context, m *matrix.Matrix) (int, error) {
	roots, component, err := strongComponents(ctx, m)
	if err != nil {
		return 0, err
	}
	n := m.Rows()
	seenOut, seenIn := make([]bool, n), make([]bool, n)
	longest := make([]int, len(roots)) // of the paths that start in each component
	bound := 0
	var members []uint32
	for c, root := range roots {
		var in, out int
		members, in = spread(m.Transpose(), root, component, seenIn, members)
		members, out = spread(m, root, component, seenOut, members)
		for _, v := range members {
			for _, w := range m.Row(v) {
				if next := int(component[w]); next != c {
					longest[c] = max(longest[c], 1+longest[next])
				}
			}
		}
		longest[c] += min(in+out, len(members)-1)
		bound = max(bound, longest[c])
		if err := ctx.Err(); err != nil {
			return 0, err
		}
	}
	return bound, nil
}

// spread lists root's component by distance from root, in the memory of queue.
func spread(m *matrix.Matrix, root uint32, component []uint32, seen []bool, queue []uint32) (members []uint32, depth int) {
	queue, seen[root] = append(queue[:0], root), true
	for k, levelEnd := 0, 1; k < len(queue); k++ {
		if k == levelEnd {
			depth, levelEnd = depth+1, len(queue)
		}
		for _, w := range m.Row(queue[k]) {
			if !seen[w] && component[w] == component[root] {
				queue, seen[w] = append(queue, w), true
			}
		}
	}
	return queue, depth
}

// strongComponents is Tarjan's algorithm. No edge leads to a later component.
func strongComponents(ctx context.Context, m *matrix.Matrix) (roots, component []uint32, err error) {
	const closed = math.MaxUint32
	type frame struct{ vertex, edge, entered uint32 }
	var path []frame
	var open []uint32
	low := make([]uint32, m.Rows()) // the lowest place in open that a vertex leads to, from 1
	component = make([]uint32, m.Rows())
	enter := func(v uint32) {
		open = append(open, v)
		low[v] = uint32(len(open))
		path = append(path, frame{vertex: v, entered: low[v]})
	}
	for start := range low {
		if low[start] == 0 {
			enter(uint32(start))
		}
		for len(path) > 0 {
			f := &path[len(path)-1]
			v, row := f.vertex, m.Row(f.vertex)
			for ; int(f.edge) < len(row) && low[row[f.edge]] != 0; f.edge++ {
				low[v] = min(low[v], low[row[f.edge]])
			}
			if int(f.edge) < len(row) {
				enter(row[f.edge])
				continue
			}
			if low[v] == f.entered {
				for _, w := range open[f.entered-1:] {
					low[w], component[w] = closed, uint32(len(roots))
				}
				open, roots = open[:f.entered-1], append(roots, v)
			}
			if path = path[:len(path)-1]; v%4096 == 0 && ctx.Err() != nil {
				return nil, nil, ctx.Err()
			}
		}
	}
	return roots, component, nil
}
