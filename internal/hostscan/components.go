package hostscan

import (
	"context"
	"math"
)

// WeakComponents numbers the components of g, with the direction of arcs
// ignored, in the order of their lowest vertices.
func WeakComponents(ctx context.Context, g Graph) (component []uint32, count int, err error) {
	component = make([]uint32, g.Len())
	search := NewBFS(g.BothWays()...)
	search.Queue = make([]uint32, 0, g.Len()+1)
	for root := range uint32(g.Len()) {
		first := len(search.Queue)
		if !search.Add(root) {
			continue
		}
		if _, err := search.Run(ctx, NoLimit); err != nil {
			return nil, 0, err
		}
		for _, v := range search.Queue[first:] {
			component[v] = uint32(count)
		}
		count++
	}
	return component, count, nil
}

// StrongComponents numbers the strong components so that no arc leads to a
// higher number. It is the algorithm of Tarjan, "Depth-first search and linear
// graph algorithms" (1972), without recursion.
func StrongComponents(ctx context.Context, out Rows) (component []uint32, count int, err error) {
	// low is 0 for a vertex that is not visited yet, and finished for one that has
	// its component. Otherwise it is the lowest height in stack that the vertex is
	// known to lead to.
	const finished = math.MaxUint32
	low := make([]uint32, out.Len())
	component = make([]uint32, out.Len())
	type frame struct{ vertex, arc, height uint32 }
	var path []frame
	var stack []uint32
	enter := func(v uint32) {
		stack = append(stack, v)
		low[v] = uint32(len(stack))
		path = append(path, frame{vertex: v, height: low[v]})
	}
	for start := range uint32(out.Len()) {
		if low[start] == 0 {
			enter(start)
		}
		for len(path) > 0 {
			top := &path[len(path)-1]
			v, row := top.vertex, out.Row(top.vertex)
			arc, lowest := int(top.arc), low[v]
			for ; arc < len(row) && low[row[arc]] != 0; arc++ {
				lowest = min(lowest, low[row[arc]])
			}
			top.arc, low[v] = uint32(arc), lowest
			if arc < len(row) {
				enter(row[arc])
				continue
			}
			if lowest == top.height {
				for _, member := range stack[lowest-1:] {
					low[member], component[member] = finished, uint32(count)
				}
				stack = stack[:lowest-1]
				count++
			}
			path = path[:len(path)-1]
			if v%pollVertices == 0 && ctx.Err() != nil {
				return nil, 0, ctx.Err()
			}
		}
	}
	return component, count, nil
}
