package split

import (
	"context"
	"sync/atomic"

	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/matrix"
)

const (
	// maxHalvings bounds the passes over a large graph, whose regions stay larger.
	maxHalvings = 9
	// minDepth is the depth of search below which a region has no ends to speak
	// of, as in a social graph. One search, which keeps siblings together, serves.
	minDepth = 16
	// pollEvery is the number of vertices between looks at the context.
	pollEvery = 1 << 12
	none      = ^uint32(0)
)

// Order lists the vertices of the square matrix m so that each long run of them
// is a compact region. Hanging trees follow the vertex that they hang from, as
// one search can serve them all. Isolated vertices are spread evenly, so that
// runs of equal length cost about the same.
//
// The result depends on m alone. Changing it changes the shards of a run, and
// parts from before and after the change then no longer merge.
func Order(ctx context.Context, m *matrix.Matrix) ([]uint32, error) {
	g := graph{sides: []*matrix.Matrix{m}}
	if !m.Symmetric() {
		g.sides = append(g.sides, m.Transpose())
	}
	trees, err := g.peel(ctx)
	if err != nil {
		return nil, err
	}
	g.marks = make([]atomic.Uint32, m.Rows())
	var core, isolated []uint32
	for v := range uint32(m.Rows()) {
		switch {
		case trees.hangs[v]:
			g.marks[v].Store(none)
		case trees.firstChild[v] == none && trees.degree[v] == 0:
			isolated = append(isolated, v)
		default:
			core = append(core, v)
		}
	}
	if err := g.bisect(ctx, core); err != nil {
		return nil, err
	}
	return interleave(trees.expand(core), isolated), nil
}

// graph is a matrix whose edges are followed both ways.
type graph struct {
	sides []*matrix.Matrix
	// marks tells the region that a vertex is in, and how many of that region's
	// searches have passed it. Searches look at the marks of other regions.
	marks []atomic.Uint32
}

// forest is the trees that hang from the rest of a graph.
type forest struct {
	hangs                   []bool
	degree                  []uint32 // neighbours that do not hang from the vertex
	firstChild, nextSibling []uint32
}

// peel removes vertices with one neighbour until there are none.
func (g *graph) peel(ctx context.Context) (*forest, error) {
	n := g.sides[0].Rows()
	f := &forest{make([]bool, n), make([]uint32, n), make([]uint32, n), make([]uint32, n)}
	others := make([]uint32, n) // the xor of the neighbours, which is the last one left
	err := parallel.Ranges(ctx, parallel.Workers(), n, pollEvery, func(_, lo, hi int) {
		for v := uint32(lo); v < uint32(hi); v++ {
			f.firstChild[v] = none
			f.degree[v], others[v] = g.neighbours(v)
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
func (g *graph) neighbours(v uint32) (count, xor uint32) {
	out, in := g.sides[0].Row(v), []uint32(nil)
	if len(g.sides) > 1 {
		in = g.sides[1].Row(v)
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
func (g *graph) bisect(ctx context.Context, vertices []uint32) error {
	queue := make([]uint32, len(vertices))
	var deep atomic.Bool
	deep.Store(true)
	for regions := 1; deep.Swap(false) && regions < 1<<maxHalvings && len(vertices) > regions*regionSize; regions *= 2 {
		err := parallel.For(ctx, parallel.Workers(), regions, func(_, r int) {
			lo, hi := r*len(vertices)/regions, (r+1)*len(vertices)/regions
			mark := uint32(regions+r) * 2
			for _, v := range vertices[lo:hi] {
				g.marks[v].Store(mark)
			}
			// The vertex that the last search found last is at an end.
			if g.search(ctx, vertices[lo:hi], mark, queue[lo:lo:hi]) >= minDepth {
				deep.Store(true)
			}
			copy(vertices[lo:hi], queue[lo:hi])
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// search fills queue with region in breadth-first order, one connected piece
// after another, each from its last vertex. It returns the greatest depth.
func (g *graph) search(ctx context.Context, region []uint32, mark uint32, queue []uint32) (deepest int) {
	visit := func(v uint32) {
		if g.marks[v].Load() == mark {
			g.marks[v].Store(mark + 1)
			queue = append(queue, v)
		}
	}
	head := 0
	for k := range region {
		visit(region[len(region)-1-k])
		for depth, levelEnd := 0, head; head < len(queue) && len(queue) < len(region); head++ {
			if head%pollEvery == 0 && ctx.Err() != nil {
				return 0
			}
			if head == levelEnd {
				depth, levelEnd = depth+1, len(queue)
				deepest = max(deepest, depth)
			}
			for _, side := range g.sides {
				for _, w := range side.Row(queue[head]) {
					visit(w)
				}
			}
		}
	}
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
