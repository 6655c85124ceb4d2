package dependency

import (
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/fastpath"
	"github.com/boolblas/boolblas/internal/reduce"
)

// FoldBytes is the most memory for each vertex that a reduction and a [Folded] take,
// apart from the core's arcs.
const FoldBytes = 120 + 4*8 + 6*8

// Folded turns searches on a graph into weighted ones on its core, and the core's
// sums back into those of the graph.
type Folded struct {
	// Core is for the backend, which searches the reduction's core.
	Core fastpath.Dependencies

	r     *reduce.Reduction
	flows []flow
}

// flow counts the paths that a vertex meets. Its tree is itself and all that hangs
// from it.
type flow struct {
	// rising counts the sources in the tree that reach the vertex, and falling the
	// vertices of the tree that it reaches. Both include the vertex itself.
	rising, falling int64
	// entering counts the sources outside the tree that reach the vertex, and leaving
	// the vertices outside it that it reaches.
	entering, leaving int64
}

// Fold prepares the searches from sources. Something must have folded in r.
func Fold(r *reduce.Reduction, sources []uint32) *Folded {
	f := &Folded{r: r, flows: make([]flow, len(r.Nodes))}
	for v := range f.flows {
		f.flows[v].falling = 1
	}
	for _, v := range sources {
		f.flows[v].rising++
	}
	for _, v := range r.Hanging {
		up, down := f.branch(v)
		f.flows[r.Nodes[v].Parent].rising += up
		f.flows[r.Nodes[v].Parent].falling += down
	}

	size := len(r.Vertices)
	weights := make([]float64, size)
	f.Core = fastpath.Dependencies{
		Targets: make([]float64, size), Copies: make([]float64, size), MaxDepth: backend.NoLimit,
		Sums: make([]float64, size), Arrivals: make([]float64, size),
	}
	for v, node := range r.Nodes {
		if node.Core != reduce.None {
			weights[node.Core] += float64(f.flows[v].rising)
			f.Core.Targets[node.Core] += float64(f.flows[v].falling)
			f.Core.Copies[node.Core]++
		}
	}
	for _, x := range r.Sequence {
		if weights[x] > 0 {
			f.Core.Sources, f.Core.Weights = append(f.Core.Sources, x), append(f.Core.Weights, weights[x])
		}
	}
	f.Core.Reach = make([]float64, len(f.Core.Sources))
	return f
}

// branch returns what the tree of a hanging vertex adds to its parent's rising and falling.
func (f *Folded) branch(v uint32) (up, down int64) {
	if f.r.Nodes[v].Up {
		up = f.flows[v].rising
	}
	if f.r.Nodes[v].Down {
		down = f.flows[v].falling
	}
	return up, down
}

// Unfold adds the dependencies of sources to sums, once Core has run.
func (f *Folded) Unfold(sources []uint32, sums []float64) {
	f.unfoldTwins(sums)
	f.unfoldTrees(sources, sums)
}

// unfoldTwins gives each root its part of the paths that pass through its class, and
// counts the paths that enter and leave its tree.
func (f *Folded) unfoldTwins(sums []float64) {
	core := &f.Core
	weights, reach := make([]float64, len(core.Sums)), make([]float64, len(core.Sums))
	for k, x := range core.Sources {
		weights[x], reach[x] = core.Weights[k], core.Reach[k]
	}
	// pairs counts the paths between the trees of twins that are not adjacent.
	pairs := make([]float64, len(core.Sums))
	for v, node := range f.r.Nodes {
		x, root := node.Core, &f.flows[v]
		if x == reduce.None {
			continue
		}
		root.entering, root.leaving = int64(core.Arrivals[x]), int64(reach[x])
		if node.Gap > 0 {
			root.entering += int64(weights[x]) - root.rising
			root.leaving += int64(core.Targets[x]) - root.falling
		}
		if node.Gap == 2 {
			pairs[x] += float64(root.rising) * (core.Targets[x] - float64(root.falling))
		}
	}
	for x, count := range pairs {
		if count > 0 {
			f.shareAmongNeighbours(uint32(x), count)
		}
	}
	for v, node := range f.r.Nodes {
		if node.Core != reduce.None {
			sums[v] += core.Sums[node.Core] / core.Copies[node.Core]
		}
	}
}

// shareAmongNeighbours spreads paths between the twins of x evenly over the vertices
// that have an arc from them and one to them.
func (f *Folded) shareAmongNeighbours(x uint32, paths float64) {
	between := f.r.Core.Row(x)
	if f.r.Core != f.r.Transpose {
		between = slices.DeleteFunc(slices.Clone(between), func(y uint32) bool { return !f.r.Transpose.Has(x, y) })
	}
	var ways float64
	for _, y := range between {
		ways += f.Core.Copies[y]
	}
	for _, y := range between {
		f.Core.Sums[y] += paths * f.Core.Copies[y] / ways
	}
}

// unfoldTrees counts the paths that have an end in a vertex's tree. The vertex parts
// the graph into a branch for each child, and the outside. Every path from one part
// to another passes through it, and no other such path does.
func (f *Folded) unfoldTrees(sources []uint32, sums []float64) {
	// The terms are integers, as a float would lose a small difference of large ones.
	through := make([]int64, len(f.flows))
	for _, v := range slices.Backward(f.r.Hanging) {
		node, child := f.r.Nodes[v], &f.flows[v]
		parent := f.flows[node.Parent]
		up, down := f.branch(v)
		if node.Down {
			child.entering = parent.entering + parent.rising - up
		}
		if node.Up {
			child.leaving = parent.leaving + parent.falling - down
		}
		through[node.Parent] -= up * down
	}
	for _, v := range sources { // a path does not pass through its start
		f.flows[v].rising--
	}
	for v, flow := range f.flows {
		below := flow.falling - 1
		sums[v] += float64(through[v] + flow.rising*(below+flow.leaving) + flow.entering*below)
	}
}
