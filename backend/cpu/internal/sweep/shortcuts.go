package sweep

import (
	"context"
	"slices"

	"github.com/boolblas/boolblas/internal/hostscan"
	"github.com/boolblas/boolblas/internal/parallel"
)

// noPath is the length of a path that does not exist. Twice it fits 32 bits.
const noPath = 1<<31 - 1

// arc joins a place to an ancestor, by a shortest path of that length.
type arc struct{ place, length uint32 }

// arcLists holds the arcs of each place, in one direction.
type arcLists [][]arc

// elimination finds the arcs in two passes over the fronts. The first goes from the
// leaves up and finds the shortcuts: it is multifrontal Gaussian elimination over
// (min, +). The second, in prune.go, goes down and keeps those that are needed.
//
// For the sake of threads, the tree is cut into branches, which are small subtrees,
// and the trunk above them. One thread works on the trunk.
type elimination struct {
	*tree
	fronts []front
	// edges[0] is the graph, and edges[1] its transpose if that differs. They give
	// the plan's directions.
	edges   []hostscan.Rows
	minPlus minPlusFunc
	arcs    []arcLists // by direction

	branches []int32 // the first front of each
	trunk    []int32 // its fronts in preorder, with the first front of each branch
	// handover holds, for each branch, the lengths among its boundary: first those
	// that it gives the trunk, and then those that it gets back.
	handover [][]uint32
}

// opposite returns the direction whose paths are those of d, reversed.
func (e *elimination) opposite(d int) int { return len(e.edges) - 1 - d }

// eliminator is one thread's memory.
type eliminator struct {
	*elimination
	wordArena arena[uint32]
	arcArena  arena[arc]

	lengths []uint32 // among the members of the current front, for each direction
	// updates is a stack, on the way up. It has a triangle for each direction of each
	// front whose parent is still to come.
	updates []uint32
	// open is a stack, on the way down. It has the lengths of each front with a child
	// still to come.
	open [][]uint32

	// Scratch space.
	places, indices []uint32
	terms           []term
	chosen          []arc
}

// findArcs returns the arcs of each direction. It also sets the fronts' boundaries.
func findArcs(ctx context.Context, g hostscan.Graph, t *tree, fronts []front, minPlus minPlusFunc, threads int) ([]arcLists, error) {
	e := &elimination{tree: t, fronts: fronts, edges: g.BothWays(), minPlus: minPlus}
	for range e.edges {
		e.arcs = append(e.arcs, make(arcLists, g.Len()))
	}
	e.cutBranches(int32(len(fronts)/(branchesPerThread*threads) + 1))
	workers := make([]*eliminator, threads)
	for k := range workers {
		workers[k] = &eliminator{elimination: e}
	}
	err := parallel.For(ctx, threads, len(e.branches), func(w, branch int) { workers[w].eliminateBranch(ctx, branch) })
	if err != nil {
		return nil, err
	}
	workers[0].eliminateTrunk(ctx)
	workers[0].pruneTrunk(ctx)
	err = parallel.For(ctx, threads, len(e.branches), func(w, branch int) { workers[w].pruneBranch(ctx, branch) })
	return e.arcs, err
}

// cutBranches makes a branch of each largest subtree with at most maxFronts fronts.
func (e *elimination) cutBranches(maxFronts int32) {
	for k := int32(0); int(k) < len(e.fronts); {
		e.trunk = append(e.trunk, k)
		if e.fronts[k].end-k > maxFronts {
			k++
			continue
		}
		e.branches = append(e.branches, k)
		k = e.fronts[k].end
	}
	e.handover = make([][]uint32, len(e.branches))
}

func (w *eliminator) eliminateBranch(ctx context.Context, branch int) {
	root := w.branches[branch]
	for k := w.fronts[root].end - 1; k >= root && ctx.Err() == nil; k-- {
		w.eliminate(k)
	}
	w.handover[branch] = w.wordArena.clone(w.updates)
	w.updates = w.updates[:0]
}

func (w *eliminator) eliminateTrunk(ctx context.Context) {
	branch := len(w.branches) - 1
	for _, k := range slices.Backward(w.trunk) {
		switch {
		case ctx.Err() != nil:
			return
		case branch >= 0 && w.branches[branch] == k:
			w.updates = append(w.updates, w.handover[branch]...)
			branch--
		default:
			w.eliminate(k)
		}
	}
}

// triangle returns where row i starts in a packed lower triangle. Row i has the
// lengths between member i and each member before it. A triangle of n rows has
// triangle(n) elements.
func triangle(i int) int { return i * (i - 1) / 2 }

// eliminate finds, for each two members of front k, the shortest path that passes
// only through places after both, within the front's subtree. It takes its
// children's lengths off the stack of updates, and leaves there those among its
// own boundary.
func (w *eliminator) eliminate(k int32) {
	f := &w.fronts[k]
	w.findBoundary(k)
	area := triangle(f.members())
	w.lengths = filled(w.lengths, len(w.edges)*area, noPath)
	w.addEdges(f, area)
	for child := k + 1; child < f.end; child = w.fronts[child].end {
		indices := w.locate(w.fronts[child].boundary, f)
		for d := len(w.edges) - 1; d >= 0; d-- {
			top := len(w.updates) - triangle(len(indices))
			extendMin(w.lengths[d*area:], w.updates[top:], indices)
			w.updates = w.updates[:top]
		}
	}
	w.addShortcuts(f, area)
	split := triangle(len(f.boundary)) // where the rows of the front's own places start
	f.shortcuts = w.wordArena.take(len(w.edges) * (area - split))
	for d := range w.edges {
		lengths := w.lengths[d*area:][:area]
		w.updates = append(w.updates, lengths[:split]...)
		copy(f.shortcuts[d*(area-split):], lengths[split:])
	}
}

// addShortcuts shortens the row of each member by the paths through the front's own
// places after it. It starts from the last, so the rows that it reads are final.
func (w *eliminator) addShortcuts(f *front, area int) {
	members := f.members()
	for i := members - 2; i > 0; i-- {
		for d := range w.edges {
			lengths, reversed := w.lengths[d*area:], w.lengths[w.opposite(d)*area:]
			terms := w.terms[:0]
			for via := max(i+1, len(f.boundary)); via < members; via++ {
				if toVia := reversed[triangle(via)+i]; toVia != noPath {
					terms = append(terms, term{uint32(triangle(via)), toVia})
				}
			}
			w.minPlus.apply(lengths[triangle(i):][:i], lengths, terms)
			w.terms = terms
		}
	}
}

// findBoundary lists the ancestors that front k's places have an edge with, or that
// are in a child's boundary.
func (w *eliminator) findBoundary(k int32) {
	f := &w.fronts[k]
	places, first := w.places[:0], uint32(f.first)
	for child := k + 1; child < f.end; child = w.fronts[child].end {
		for _, p := range w.fronts[child].boundary {
			if p < first {
				places = append(places, p)
			}
		}
	}
	for _, edges := range w.edges {
		for _, v := range w.vertex[f.first:][:f.size] {
			for _, neighbour := range edges.Row(v) {
				if p := w.place[neighbour]; p < first {
					places = append(places, p)
				}
			}
		}
	}
	slices.Sort(places)
	f.boundary = w.wordArena.clone(slices.Compact(places))
	w.places = places
}

// addEdges enters the edges between the front's own places and their ancestors.
func (w *eliminator) addEdges(f *front, area int) {
	boundary, first := len(f.boundary), uint32(f.first)
	for d, edges := range w.edges {
		for own, v := range w.vertex[f.first:][:f.size] {
			row := w.lengths[d*area+triangle(boundary+own):]
			for _, neighbour := range edges.Row(v) {
				p := w.place[neighbour]
				if p < first {
					j, _ := slices.BinarySearch(f.boundary, p)
					row[j] = 1
				} else if p < first+uint32(own) {
					row[boundary+int(p-first)] = 1
				}
			}
		}
	}
}

// locate returns which member of f each place is. The places must be rising.
func (w *eliminator) locate(places []uint32, f *front) []uint32 {
	w.indices = w.indices[:0]
	j := 0
	for _, p := range places {
		if p >= uint32(f.first) {
			j = len(f.boundary) + int(p) - int(f.first)
		} else {
			for f.boundary[j] != p {
				j++
			}
		}
		w.indices = append(w.indices, uint32(j))
	}
	return w.indices
}

// extendMin merges a child's triangle into its parent's, where the child's row i is
// row indices[i]. It is the extend-add of the multifrontal method, with min for +.
func extendMin(parent, child, indices []uint32) {
	for i, to := range indices {
		row := parent[triangle(int(to)):]
		for j, length := range child[triangle(i):][:i] {
			row[indices[j]] = min(row[indices[j]], length)
		}
	}
}
