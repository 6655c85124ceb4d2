package sweep

import (
	"context"
	"slices"
)

// This is the second pass of an elimination. Going down the tree, it finds the true
// distances among the members of each front, and keeps as arcs only the shortcuts
// that those distances need. It is the perfect customisation of Dibbelt, Strasser
// and Wagner.
//
// Here eliminator.lengths holds one distance matrix for each direction. Each is
// square, and is indexed by the front's members.

func (w *eliminator) pruneTrunk(ctx context.Context) {
	branch := 0
	for _, k := range w.trunk {
		if ctx.Err() != nil {
			return
		}
		w.inherit(k)
		if branch < len(w.branches) && w.branches[branch] == k {
			w.handover[branch] = w.wordArena.clone(w.lengths)
			branch++
		} else {
			w.prune(k)
		}
	}
}

func (w *eliminator) pruneBranch(ctx context.Context, branch int) {
	root := w.branches[branch]
	w.lengths = append(w.lengths[:0], w.handover[branch]...)
	w.prune(root)
	for k := root + 1; k < w.fronts[root].end && ctx.Err() == nil; k++ {
		w.inherit(k)
		w.prune(k)
	}
}

// inherit starts the distance matrices of front k, by copying the distances among
// its boundary from those of its parent.
func (w *eliminator) inherit(k int32) {
	f := &w.fronts[k]
	members := f.members()
	w.lengths = resized(w.lengths, len(w.edges)*members*members)
	if f.parent == none {
		return
	}
	parent, known := &w.fronts[f.parent], w.open[len(w.open)-1]
	indices, stride := w.locate(f.boundary, parent), parent.members()
	for d := range w.edges {
		for i, row := range indices {
			to := w.lengths[(d*members+i)*members:][:len(indices)]
			from := known[(d*stride+int(row))*stride:]
			for j, column := range indices {
				to[j] = from[column]
			}
		}
	}
	if f.end == parent.end { // it is the last child
		w.open = w.open[:len(w.open)-1]
	}
}

// prune completes the distance matrices of front k, and records the arcs of its
// own places.
func (w *eliminator) prune(k int32) {
	f := &w.fronts[k]
	boundary, members := len(f.boundary), f.members()
	perDirection := len(f.shortcuts) / len(w.edges)
	for i := boundary; i < members; i++ {
		for d := range w.edges {
			distances := w.lengths[d*members*members:]
			reversed := w.lengths[w.opposite(d)*members*members:]
			shortcuts := f.shortcuts[d*perDirection+triangle(i)-triangle(boundary):][:i]
			row := distances[i*members:][:i]
			arcs := w.chooseArcs(row, shortcuts, distances, members)
			for n, a := range arcs {
				arcs[n].place = f.placeOf(int(a.place))
			}
			w.arcs[d][f.placeOf(i)] = w.arcArena.clone(arcs)
			for j, distance := range row {
				reversed[j*members+i] = distance
			}
			distances[i*members+i] = 0
		}
	}
	f.shortcuts = nil
	if f.end > k+1 { // it has children
		// The swap reuses the memory of a front that has left the stack.
		w.open = slices.Grow(w.open, 1)[:len(w.open)+1]
		top := &w.open[len(w.open)-1]
		*top, w.lengths = w.lengths, *top
	}
}

// chooseArcs sets row to the distances between one member and those before it, whose
// own distances are known. It takes the shortest shortcut that beats the row so far,
// and all paths that go on from its end, until none is left. It returns the
// shortcuts taken, which name members and not yet places.
func (w *eliminator) chooseArcs(row, shortcuts, distances []uint32, stride int) []arc {
	fill(row, noPath)
	w.chosen = w.chosen[:0]
	w.indices = resized(w.indices, len(row))
	candidates := w.indices
	for j := range candidates {
		candidates[j] = uint32(j)
	}
	for {
		// Each candidate is packed as length<<32 | member, so the least is the shortest
		// shortcut. The loop is written to compile without branches.
		kept, best := 0, uint64(noPath)<<32
		for _, j := range candidates {
			packed, useful := uint64(noPath)<<32, 0
			if shortcuts[j] < row[j] {
				packed, useful = uint64(shortcuts[j])<<32|uint64(j), 1
			}
			candidates[kept] = j
			kept += useful
			best = min(best, packed)
		}
		if kept == 0 {
			return w.chosen
		}
		candidates = candidates[:kept]
		member, length := uint32(best), uint32(best>>32)
		w.chosen = append(w.chosen, arc{member, length})
		w.terms = append(w.terms[:0], term{member * uint32(stride), length})
		w.minPlus.apply(row, distances, w.terms)
	}
}
