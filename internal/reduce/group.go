package reduce

import (
	"context"
	"slices"

	"github.com/boolblas/boolblas/internal/hostscan"
)

// nearbyOrder lists the vertices so that those of one batch have about the same
// distances to the rest. Their searches then arrive together, and a batch visits each
// vertex on few levels. In a small world such sources lie in one ring around the
// largest hub, and in a deep graph they lie in one compact region.
func nearbyOrder(ctx context.Context, g hostscan.Graph, vertices []uint32, deep bool, threads int) ([]uint32, error) {
	switch {
	case len(vertices) == 0:
		return nil, nil
	case deep:
		return regionOrder(ctx, g, vertices, threads)
	}
	// Against the arcs, because sources that lead to one vertex share its distances.
	return ringOrder(ctx, g.In, vertices)
}

// searchAmong returns a search that sees only the given vertices.
func searchAmong(vertices []uint32, along ...hostscan.Rows) *hostscan.BFS {
	search := hostscan.NewBFS(along...)
	search.Exclude()
	search.Include(vertices)
	return search
}

// ringOrder searches from the largest hub, and then from each vertex that is left.
// Each vertex is listed under its largest neighbour in the ring before.
func ringOrder(ctx context.Context, along hostscan.Rows, vertices []uint32) ([]uint32, error) {
	hub := vertices[0]
	for _, v := range vertices {
		if along.Degree(v) > along.Degree(hub) {
			hub = v
		}
	}
	search := searchAmong(vertices, along)
	search.Add(hub)
	var keys []uint64
	for expanded, next := 0, 0; expanded < len(vertices); expanded++ {
		if expanded%vertexGrain == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		for ; len(search.Frontier()) == 0; next++ {
			search.Add(vertices[next])
		}
		if children := search.Expand(); len(children) > 1 {
			keys = sortByFallingDegree(children, along, keys)
		}
		if len(search.Queue) == len(vertices) {
			break
		}
	}
	return search.Queue, nil
}

// sortByFallingDegree uses keys as its work space, and returns it.
func sortByFallingDegree(vertices []uint32, rows hostscan.Rows, keys []uint64) []uint64 {
	keys = keys[:0]
	for _, v := range vertices {
		keys = append(keys, uint64(^uint32(rows.Degree(v)))<<32|uint64(v))
	}
	slices.Sort(keys)
	for k, key := range keys {
		vertices[k] = uint32(key)
	}
	return keys
}
