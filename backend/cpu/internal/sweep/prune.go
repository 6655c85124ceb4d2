package sweep

import (
	"context"
	"slices"
)

func (w *eliminator) descendTrunk(ctx context.Context, trunk []int32) {
	branch := 0
	for _, k := range trunk {
		if ctx.Err() != nil {
			return
		}
		distances := w.inherit(k)
		if branch < len(w.branches) && w.branches[branch] == k {
			w.handed[branch] = w.words.keep(distances)
			branch++
		} else {
			w.prune(k, distances)
		}
	}
}

func (w *eliminator) descendBranch(ctx context.Context, branch int) {
	root := w.branches[branch]
	w.work = append(w.work[:0], w.handed[branch]...)
	w.prune(root, w.work)
	for k := root + 1; k < w.fronts[root].end && ctx.Err() == nil; k++ {
		w.prune(k, w.inherit(k))
	}
}

// inherit returns, in w.work, a square for each side that is to hold the true
// distances among the members of front k. Those among its boundary come from its
// parent, which the last child closes.
func (w *eliminator) inherit(k int32) []uint32 {
	f := &w.fronts[k]
	size := len(f.boundary) + int(f.size)
	w.work = slices.Grow(w.work[:0], len(w.sides)*size*size)[:len(w.sides)*size*size]
	if f.parent == none {
		return w.work
	}
	parent, from := &w.fronts[f.parent], w.open[len(w.open)-1]
	index, stride := w.locate(f.boundary, parent), len(parent.boundary)+int(parent.size)
	for side := range w.sides {
		for i, at := range index {
			dst, src := w.work[(side*size+i)*size:][:len(index)], from[(side*stride+int(at))*stride:]
			for j, at := range index {
				dst[j] = src[at]
			}
		}
	}
	if f.end == parent.end {
		w.open = w.open[:len(w.open)-1]
	}
	return w.work
}

// prune completes the distances of front k, and keeps as arcs only the shortcuts
// that no other one serves as well: the perfect customisation of Dibbelt,
// Strasser and Wagner, which also breaks ties.
func (w *eliminator) prune(k int32, distances []uint32) {
	f := &w.fronts[k]
	b, size, sides := len(f.boundary), len(f.boundary)+int(f.size), len(w.sides)
	own := len(f.shortcuts) / sides
	for i := b; i < size; i++ {
		for side := range sides {
			square, mirror := distances[side*size*size:], distances[(sides-1-side)*size*size:]
			shortcuts := f.shortcuts[side*own+triangle(i)-triangle(b):][:i]
			row := filled(square[i*size:], i, noPath)
			arcs := w.choose(row, shortcuts, square, size)
			for n, a := range arcs {
				if int(a.place) < b {
					arcs[n].place = f.boundary[a.place]
				} else {
					arcs[n].place += uint32(int(f.first) - b)
				}
			}
			w.arcs[side][int(f.first)+i-b] = w.kept.keep(arcs)
			for j, length := range row {
				mirror[j*size+i] = length
			}
			square[i*size+i] = 0
		}
	}
	if f.shortcuts = nil; f.end > k+1 {
		// The front takes w.work, and leaves the memory of one that has closed.
		w.open = slices.Grow(w.open, 1)[:len(w.open)+1]
		top := &w.open[len(w.open)-1]
		*top, w.work = w.work, *top
	}
}

// choose lowers row to the true distances, by taking the shortest shortcut that
// would still improve it until there is none. It returns those taken, by column.
func (w *eliminator) choose(row, shortcuts, square []uint32, stride int) []arc {
	w.found, w.terms = w.found[:0], w.terms[:0]
	w.index = slices.Grow(w.index[:0], len(row))[:len(row)]
	left := w.index
	for j := range left {
		left[j] = uint32(j)
	}
	for {
		count, best := 0, uint64(noPath)<<32
		for _, j := range left {
			key, useful := uint64(noPath)<<32, 0
			if shortcuts[j] < row[j] {
				key, useful = uint64(shortcuts[j])<<32|uint64(j), 1
			}
			left[count] = j
			count, best = count+useful, min(best, key)
		}
		if left = left[:count]; count == 0 {
			return w.found
		}
		taken := arc{uint32(best), uint32(best >> 32)}
		w.found, w.terms = append(w.found, taken), append(w.terms[:0], term{taken.place * uint32(stride), taken.length})
		w.lower.apply(row, square, w.terms)
	}
}
