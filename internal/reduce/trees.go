package reduce

import (
	"context"

	"github.com/boolblas/boolblas/internal/hostscan"
)

// foldTrees peels leaves off the graph, one layer in each pass. Only the parents of
// one pass's leaves can be leaves in the next.
func (f *Fold) foldTrees(ctx context.Context, height uint8) error {
	if height == 0 {
		return nil
	}
	candidates := AllVertices(len(f.Nodes))
	for pass := range height {
		var parents []uint32
		for k, v := range candidates {
			if k%vertexGrain == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			if f.Nodes[v].height != pass || !f.hang(v) {
				continue
			}
			f.Hanging = append(f.Hanging, v)
			if parent := f.Nodes[v].Parent; f.Nodes[parent].height <= pass {
				f.Nodes[parent].height = pass + 1
				parents = append(parents, parent)
			}
		}
		candidates = parents
	}
	return nil
}

// hang makes v hang from its neighbour, if it has just one.
func (f *Fold) hang(v uint32) bool {
	to, outward := f.neighbours(f.graph.Out, v)
	from, inward := to, outward
	if !f.graph.Symmetric && outward < 2 {
		from, inward = f.neighbours(f.graph.In, v)
	}
	if max(outward, inward) != 1 || outward == inward && to != from {
		return false
	}
	leaf := &f.Nodes[v]
	leaf.Parent, leaf.Hangs = min(to, from), true
	leaf.Up, leaf.Down = outward == 1, inward == 1
	return true
}

// neighbours counts, up to 2, the other vertices in v's row that do not hang. It
// also returns one of them, or None.
func (f *Fold) neighbours(rows hostscan.Rows, v uint32) (some uint32, count int) {
	some = None
	for _, u := range rows.Row(v) {
		if u == v || f.Nodes[u].Hangs {
			continue
		}
		some = u
		count++
		if count == 2 {
			break
		}
	}
	return some, count
}
