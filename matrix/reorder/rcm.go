package reorder

import (
	"context"
	"slices"

	"github.com/boolblas/boolblas/internal/hostscan"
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
	graph, degrees := hostscan.GraphOf(m), outDegrees(m)
	if !graph.Symmetric {
		if err := addInDegrees(ctx, degrees, m); err != nil {
			return nil, err
		}
	}
	search := hostscan.NewBFS(graph.BothWays()...)
	search.Queue = memory.Make[uint32](m.Rows() + 1)[:0]
	sorter := degreeSorter{degrees: degrees}
	for v, degree := range degrees {
		first := len(search.Queue)
		if degree == 0 || !search.Add(uint32(v)) {
			continue
		}
		if _, err := search.Run(ctx, hostscan.NoLimit); err != nil {
			return nil, err
		}
		// The last vertex found lies on the rim, from where levels are narrow.
		rim := search.Queue[len(search.Queue)-1]
		search.Rewind(first)
		search.Add(rim)
		for expanded := 0; len(search.Frontier()) > 0; expanded++ {
			if expanded%pollEvery == 0 && ctx.Err() != nil {
				return nil, ctx.Err()
			}
			sorter.sort(search.Expand())
		}
	}
	toNew, placed := degrees, len(search.Queue)
	for k, v := range search.Queue {
		toNew[v] = uint32(placed - 1 - k)
	}
	for v, seen := range search.Seen {
		if seen == 0 {
			toNew[v] = uint32(placed)
			placed++
		}
	}
	return matrix.NewOrder("rcm", toNew)
}

// degreeSorter sorts vertices by rising degree, and then by number.
type degreeSorter struct {
	degrees []uint32
	keys    []uint64
}

func (s *degreeSorter) sort(vertices []uint32) {
	if len(vertices) < 2 {
		return
	}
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
