package reduce

import (
	"context"
	"slices"

	"github.com/boolblas/boolblas/internal/hostscan"
)

// nearbyOrder lists the vertices so that those of one batch have about the same
// distances to the rest. Their searches then arrive together, and a batch visits each
// vertex on few levels. In a small world such sources lie in one ring around the
// largest hub, and in a deep graph they lie in one ball.
//
// The searches go against the arcs, because sources that lead to one vertex share
// its distances.
func nearbyOrder(ctx context.Context, g hostscan.Graph, vertices []uint32, deep bool) ([]uint32, error) {
	if len(vertices) == 0 {
		return nil, nil
	}
	rings, err := ringOrder(ctx, g.In, vertices, !deep)
	if !deep || err != nil {
		return rings, err
	}
	return ballOrder(ctx, g.In, rings)
}

// searchAmong returns a search that sees only the given vertices.
func searchAmong(along hostscan.Rows, vertices []uint32) *hostscan.BFS {
	search := hostscan.NewBFS(along)
	search.Queue = make([]uint32, 0, len(vertices)+1)
	for v := range search.Seen {
		search.Seen[v] = 1
	}
	for _, v := range vertices {
		search.Seen[v] = 0
	}
	return search
}

// ringOrder searches from the largest hub, and then from each vertex that is left.
// With hubsFirst, each vertex is listed under its largest neighbour in the ring before.
func ringOrder(ctx context.Context, along hostscan.Rows, vertices []uint32, hubsFirst bool) ([]uint32, error) {
	hub := vertices[0]
	for _, v := range vertices {
		if along.Degree(v) > along.Degree(hub) {
			hub = v
		}
	}
	search := searchAmong(along, vertices)
	search.Add(hub)
	var keys []uint64
	for expanded, next := 0, 0; expanded < len(vertices); expanded++ {
		if expanded%vertexGrain == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		for ; len(search.Frontier()) == 0; next++ {
			search.Add(vertices[next])
		}
		if children := search.Expand(); hubsFirst && len(children) > 1 {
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

// ballOrder grows a ball around each of centres in turn, among the vertices that are
// not listed yet. A ball ends where it fills a batch.
func ballOrder(ctx context.Context, along hostscan.Rows, centres []uint32) ([]uint32, error) {
	search := searchAmong(along, centres)
	for _, centre := range centres {
		full := (len(search.Queue)/batchSources + 1) * batchSources
		if !search.Add(centre) {
			continue
		}
		if _, err := search.Run(ctx, full); err != nil {
			return nil, err
		}
	}
	return search.Queue, nil
}
