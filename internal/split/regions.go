package split

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/boolblas/boolblas/internal/hostscan"
	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/matrix"
)

// All in this file is part of the stored format: a shard is a share of Order, and parts merge
// only if they were cut alike. That is why it has rules of its own for trees and depth, and
// does not use those of package reduce, which may be tuned.
const (
	// maxHalvings bounds the passes over a large graph, whose regions stay larger.
	maxHalvings = 9
	// minDepth is the depth of search, in levels, below which a region is not halved again.
	// One search, which keeps siblings together, is then enough.
	minDepth = 16
)

const (
	// maxSearches is the most regions that are searched at once. Each takes 5 bytes a vertex.
	maxSearches = 4
	vertexGrain = 4096
	none        = ^uint32(0)
)

// Order lists the vertices of the square matrix m so that each long run of them is a compact
// region. A hanging tree follows its root, and twins are found together, so a run cuts few of
// the classes that folding makes. Isolated vertices are spread evenly, so that runs of equal
// length cost about the same. The result depends on m alone.
func Order(ctx context.Context, m *matrix.Matrix) ([]uint32, error) {
	g := hostscan.GraphOf(m)
	trees, err := peel(ctx, g)
	if err != nil {
		return nil, err
	}
	roots := make([]uint32, 0, m.Rows())
	var isolated []uint32
	for v := range uint32(m.Rows()) {
		switch {
		case trees.hangs[v]:
		case trees.firstChild[v] == none && trees.degree[v] == 0:
			isolated = append(isolated, v)
		default:
			roots = append(roots, v)
		}
	}
	if err := bisect(ctx, g, roots); err != nil {
		return nil, err
	}
	return interleave(trees.expand(roots), isolated), nil
}

// forest is the trees that hang from the rest of a graph.
type forest struct {
	hangs                   []bool
	degree                  []uint32 // neighbours that do not hang from the vertex
	firstChild, nextSibling []uint32
}

// peel removes vertices with one neighbour until there are none.
func peel(ctx context.Context, g hostscan.Graph) (*forest, error) {
	n := g.Len()
	f := &forest{make([]bool, n), make([]uint32, n), make([]uint32, n), make([]uint32, n)}
	others := make([]uint32, n) // the xor of the neighbours, which is the last one left
	err := parallel.Ranges(ctx, parallel.Workers(), n, vertexGrain, func(_, lo, hi int) {
		for v := uint32(lo); v < uint32(hi); v++ {
			f.firstChild[v] = none
			f.degree[v], others[v] = neighbours(g, v)
		}
	})
	if err != nil {
		return nil, err
	}
	for start := range uint32(n) {
		for v := start; f.degree[v] == 1 && !f.hangs[v]; v = others[v] {
			parent := others[v]
			f.hangs[v] = true
			f.nextSibling[v], f.firstChild[parent] = f.firstChild[parent], v
			f.degree[parent]--
			others[parent] ^= v
		}
	}
	return f, nil
}

// neighbours returns the number and the xor of the other vertices next to v.
func neighbours(g hostscan.Graph, v uint32) (count, xor uint32) {
	out, in := g.Out.Row(v), []uint32(nil)
	if !g.Symmetric {
		in = g.In.Row(v)
	}
	add := func(w uint32) {
		if w != v {
			count, xor = count+1, xor^w
		}
	}
	for _, w := range out {
		for ; len(in) > 0 && in[0] <= w; in = in[1:] {
			if in[0] != w {
				add(in[0])
			}
		}
		add(w)
	}
	for _, w := range in {
		add(w)
	}
	return count, xor
}

// expand lists each of roots and, after it, its tree depth first.
func (f *forest) expand(roots []uint32) []uint32 {
	order := make([]uint32, 0, len(f.hangs))
	var stack []uint32
	for _, root := range roots {
		for stack = append(stack, root); len(stack) > 0; {
			v := stack[len(stack)-1]
			stack, order = stack[:len(stack)-1], append(order, v)
			for child := f.firstChild[v]; child != none; child = f.nextSibling[child] {
				stack = append(stack, child)
			}
		}
	}
	return order
}

// bisect sorts vertices by their distance from one end of the graph, and then
// each half by the distance from one of its own ends, and so on.
func bisect(ctx context.Context, g hostscan.Graph, vertices []uint32) error {
	searches := make([]*hostscan.BFS, min(parallel.Workers(), maxSearches))
	var deep atomic.Bool
	deep.Store(true)
	for regions := 1; deep.Swap(false) && regions < 1<<maxHalvings && len(vertices) > regions*regionSize; regions *= 2 {
		err := parallel.For(ctx, len(searches), regions, func(worker, r int) {
			if searches[worker] == nil {
				searches[worker] = hostscan.NewBFS(g.BothWays()...)
				searches[worker].Exclude()
			}
			region := vertices[r*len(vertices)/regions : (r+1)*len(vertices)/regions]
			if sortBySearch(ctx, searches[worker], region) >= minDepth {
				deep.Store(true)
			}
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// sortBySearch puts region in breadth-first order, one connected piece after another. Each
// starts from its last vertex, which the search before found last, and so lies at an end. It
// returns the most levels that it expanded in a piece.
func sortBySearch(ctx context.Context, search *hostscan.BFS, region []uint32) (deepest int) {
	search.Include(region)
	for _, root := range slices.Backward(region) {
		search.Add(root)
		for depth := 1; len(search.Frontier()) > 0 && len(search.Queue) < len(region) && ctx.Err() == nil; depth++ {
			deepest = max(deepest, depth)
			search.Step()
		}
	}
	copy(region, search.Queue)
	return deepest
}

// interleave spreads extra evenly through order.
func interleave(order, extra []uint32) []uint32 {
	all := make([]uint32, 0, len(order)+len(extra))
	taken := 0
	for k, v := range order {
		due := k * len(extra) / len(order)
		all = append(append(all, extra[taken:due]...), v)
		taken = due
	}
	return append(all, extra[taken:]...)
}
