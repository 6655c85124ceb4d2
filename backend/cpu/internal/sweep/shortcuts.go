package sweep

import (
	"context"
	"slices"

	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/matrix"
)

// noPath is the length of no path. Two of it add up without overflow.
const noPath = 1<<31 - 1

// arc joins a place to an ancestor, by a shortest path of that length.
type arc struct{ place, length uint32 }

// sidesOf returns the two sides of a directed graph: side 0 gives the paths from
// each place to its ancestors, and side 1 those back. An undirected graph has one
// side, which is both.
func sidesOf(m *matrix.Matrix) []*matrix.Matrix {
	if m.Symmetric() {
		return []*matrix.Matrix{m}
	}
	return []*matrix.Matrix{m, m.Transpose()}
}

// elimination finds the arcs, by multifrontal Gaussian elimination over (min, +).
type elimination struct {
	*tree
	fronts []front
	sides  []*matrix.Matrix
	lower  lowerFunc
	arcs   [][][]arc // by side and place
	// branches are the roots of the subtrees that are one thread's work. What
	// passes between each and the trunk above it waits in handed.
	branches []int32
	handed   [][]uint32
}

// eliminator is one thread's memory.
type eliminator struct {
	*elimination
	words       arena[uint32]
	kept        arena[arc]
	stack, work []uint32
	members     []uint32
	index       []uint32
	terms       []term
	found       []arc
	open        [][]uint32 // the distances of the fronts with children still to come
}

func findArcs(ctx context.Context, m *matrix.Matrix, t *tree, fronts []front, lower lowerFunc, threads int) ([][][]arc, error) {
	e := &elimination{tree: t, fronts: fronts, sides: sidesOf(m), lower: lower}
	for range e.sides {
		e.arcs = append(e.arcs, make([][]arc, m.Rows()))
	}
	var trunk []int32 // with the roots of the branches
	grain := int32(len(fronts)/(8*threads) + 1)
	for k := int32(0); int(k) < len(fronts); k++ {
		if trunk = append(trunk, k); fronts[k].end-k <= grain {
			e.branches = append(e.branches, k)
			k = fronts[k].end - 1
		}
	}
	e.handed = make([][]uint32, len(e.branches))
	workers := make([]*eliminator, threads)
	for k := range workers {
		workers[k] = &eliminator{elimination: e}
	}
	err := parallel.For(ctx, threads, len(e.branches), func(worker, branch int) { workers[worker].climbBranch(ctx, branch) })
	if err != nil {
		return nil, err
	}
	workers[0].climbTrunk(ctx, trunk)
	workers[0].descendTrunk(ctx, trunk)
	err = parallel.For(ctx, threads, len(e.branches), func(worker, branch int) { workers[worker].descendBranch(ctx, branch) })
	return e.arcs, err
}

func (w *eliminator) climbBranch(ctx context.Context, branch int) {
	root := w.branches[branch]
	for k := w.fronts[root].end - 1; k >= root && ctx.Err() == nil; k-- {
		w.eliminate(k)
	}
	w.handed[branch], w.stack = w.words.keep(w.stack), w.stack[:0]
}

func (w *eliminator) climbTrunk(ctx context.Context, trunk []int32) {
	branch := len(w.branches) - 1
	for _, k := range slices.Backward(trunk) {
		switch {
		case ctx.Err() != nil:
			return
		case branch >= 0 && w.branches[branch] == k:
			w.stack = append(w.stack, w.handed[branch]...)
			branch--
		default:
			w.eliminate(k)
		}
	}
}

// triangle is where row i starts in a packed triangle, whose rows end before the
// diagonal.
func triangle(i int) int { return i * (i - 1) / 2 }

// eliminate finds the shortest paths among the members of front k that run only
// through its subtree. It takes its children's paths off the stack, and leaves
// there those among its own boundary.
func (w *eliminator) eliminate(k int32) {
	f := &w.fronts[k]
	w.findBoundary(k)
	b, size, sides := len(f.boundary), len(f.boundary)+int(f.size), len(w.sides)
	area := triangle(size)
	w.work = filled(w.work, sides*area, noPath)
	w.addEdges(f, area)
	for child := k + 1; child < f.end; child = w.fronts[child].end {
		index := w.locate(w.fronts[child].boundary, f)
		for side := sides - 1; side >= 0; side-- {
			rest := len(w.stack) - triangle(len(index))
			scatter(w.work[side*area:], w.stack[rest:], index)
			w.stack = w.stack[:rest]
		}
	}
	for i := size - 2; i > 0; i-- {
		for side := range sides {
			paths, back := w.work[side*area:], w.work[(sides-1-side)*area:]
			terms := w.terms[:0]
			for via := max(i+1, b); via < size; via++ {
				if length := back[triangle(via)+i]; length != noPath {
					terms = append(terms, term{uint32(triangle(via)), length})
				}
			}
			w.lower.apply(paths[triangle(i):][:i], paths, terms)
			w.terms = terms
		}
	}
	own := area - triangle(b)
	f.shortcuts = w.words.take(sides * own)
	for side := range sides {
		paths := w.work[side*area:][:area]
		w.stack = append(w.stack, paths[:triangle(b)]...)
		copy(f.shortcuts[side*own:], paths[triangle(b):])
	}
}

func (w *eliminator) findBoundary(k int32) {
	f := &w.fronts[k]
	members, first := w.members[:0], uint32(f.first)
	for child := k + 1; child < f.end; child = w.fronts[child].end {
		for _, p := range w.fronts[child].boundary {
			if p < first {
				members = append(members, p)
			}
		}
	}
	for _, m := range w.sides {
		for _, v := range w.vertex[f.first:][:f.size] {
			for _, neighbour := range m.Row(v) {
				if p := w.place[neighbour]; p < first {
					members = append(members, p)
				}
			}
		}
	}
	slices.Sort(members)
	f.boundary, w.members = w.words.keep(slices.Compact(members)), members
}

// addEdges enters the edges between the front's own places and their ancestors.
func (w *eliminator) addEdges(f *front, area int) {
	b, first := len(f.boundary), uint32(f.first)
	for side, m := range w.sides {
		for own, v := range w.vertex[f.first:][:f.size] {
			row := w.work[side*area+triangle(b+own):]
			for _, neighbour := range m.Row(v) {
				switch p := w.place[neighbour]; {
				case p < first:
					j, _ := slices.BinarySearch(f.boundary, p)
					row[j] = 1
				case p < first+uint32(own):
					row[b+int(p-first)] = 1
				}
			}
		}
	}
}

// locate returns the row in f of each of the rising places, which are members of f.
func (w *eliminator) locate(places []uint32, f *front) []uint32 {
	w.index = w.index[:0]
	j := 0
	for _, p := range places {
		if p >= uint32(f.first) {
			j = len(f.boundary) + int(p) - int(f.first)
		} else {
			for f.boundary[j] != p {
				j++
			}
		}
		w.index = append(w.index, uint32(j))
	}
	return w.index
}

// scatter lowers the rows and columns of triangle dst that index names to src.
func scatter(dst, src, index []uint32) {
	for i, to := range index {
		row := dst[triangle(int(to)):]
		for j, length := range src[triangle(i):][:i] {
			row[index[j]] = min(row[index[j]], length)
		}
	}
}

// arena hands out slices of a few large allocations.
type arena[T any] struct {
	free  []T
	block int
}

func (a *arena[T]) take(n int) []T {
	if n > len(a.free) {
		a.block = min(2*a.block+256, 1<<16)
		if n > a.block/4 {
			return make([]T, n)
		}
		a.free = make([]T, a.block)
	}
	s := a.free[:n:n]
	a.free = a.free[n:]
	return s
}

func (a *arena[T]) keep(s []T) []T {
	kept := a.take(len(s))
	copy(kept, s)
	return kept
}
