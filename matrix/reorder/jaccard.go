package reorder

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/bvss"
)

const defaultWindow = 1 << 16

// JaccardOptions are the settings of Jaccard.
type JaccardOptions struct {
	// Window is the number of consecutive vertices that are regrouped among
	// themselves: a multiple of 8, or zero for 65,536. A wider one compresses
	// better and takes longer.
	Window int

	_ [0]func()
}

// Jaccard returns the order named "jaccard", which puts vertices with like
// out-neighbours in the same group of 8, so that the BVSS layout needs fewer
// slices. It is BLEST's Algorithm 1, JaccardWithWindows, parallel over windows.
// Ties go to the higher degree, and then to the lower number.
func Jaccard(ctx context.Context, m *matrix.Matrix, o JaccardOptions) (*matrix.Order, error) {
	if err := check(ctx, m); err != nil {
		return nil, err
	}
	if o.Window < 0 || o.Window%bvss.Sigma != 0 {
		return nil, fmt.Errorf("%w: the window, %d, is not a positive multiple of %d", matrix.ErrArgument, o.Window, bvss.Sigma)
	}
	toNew := memory.Make[uint32](m.Rows())
	width := min(cmp.Or(o.Window, defaultWindow), m.Rows()+1)
	err := parallel.Ranges(ctx, parallel.Workers(), m.Rows(), width, func(_, lo, hi int) {
		w := newWindow(m, lo, hi)
		for place := lo; place < hi && ctx.Err() == nil; place++ {
			member := w.takeBest()
			toNew[w.vertices[member]] = uint32(place)
			if (place+1)%bvss.Sigma == 0 {
				w.closeSet()
			} else {
				w.cover(member)
			}
		}
	})
	if err != nil {
		return nil, err
	}
	return matrix.NewOrder("jaccard", toNew)
}

// window is the bipartite graph of a run of vertices, its members, and their
// targets. Both are numbered locally, so its size does not grow with the matrix.
type window struct {
	vertices  []uint32 // of each member, by falling degree
	members   []member
	taken     []bool
	seed      uint32     // no member below this is free
	targetsOf [][]uint32 // of each member
	targets   []target
	sources   []uint32 // the members with an edge to each target

	set        uint32   // counts the slice sets, from 1
	covered    uint64   // the paper's |R|
	candidates []uint32 // the paper's Q
}

type member struct{ degree, shared uint32 }

type target struct {
	first        int64 // in sources
	count, inSet uint32
}

func newWindow(m *matrix.Matrix, lo, hi int) *window {
	n := hi - lo
	w := &window{vertices: make([]uint32, n), members: make([]member, n), taken: make([]bool, n), targetsOf: make([][]uint32, n), set: 1}
	for k := range w.vertices {
		w.vertices[k] = uint32(lo + k)
	}
	slices.SortFunc(w.vertices, func(a, b uint32) int {
		return cmp.Or(len(m.Row(b))-len(m.Row(a)), cmp.Compare(a, b))
	})
	offsets, _ := m.CSR()
	count := offsets[hi] - offsets[lo]
	arcs, room := make([]uint64, 0, count), make([]uint32, count)
	for k, v := range w.vertices {
		row := m.Row(v)
		w.members[k].degree = uint32(len(row))
		w.targetsOf[k], room = room[:0], room[len(row):]
		for _, u := range row {
			arcs = append(arcs, uint64(u)<<32|uint64(k))
		}
	}
	slices.Sort(arcs)
	w.sources = make([]uint32, count)
	for p, arc := range arcs {
		if p == 0 || arc>>32 != arcs[p-1]>>32 {
			w.targets = append(w.targets, target{first: int64(p)})
		}
		k, t := uint32(arc), len(w.targets)-1
		w.sources[p], w.targetsOf[k] = k, append(w.targetsOf[k], uint32(t))
		w.targets[t].count++
	}
	return w
}

// takeBest takes the candidate most like the slice set so far or, if there is
// none, the free member of the highest degree.
func (w *window) takeBest() uint32 {
	for w.taken[w.seed] {
		w.seed++
	}
	best := w.seed
	if len(w.candidates) > 0 {
		at, shared, union := 0, uint64(0), uint64(1)
		members, covered := w.members, w.covered
		for p, k := range w.candidates {
			s := uint64(members[k].shared)
			u := covered + uint64(members[k].degree) - s
			if mine, theirs := s*union, shared*u; mine >= theirs && (mine > theirs || k < best) {
				at, best, shared, union = p, k, s, u
			}
		}
		last := len(w.candidates) - 1
		w.candidates[at], w.candidates = w.candidates[last], w.candidates[:last]
	}
	w.taken[best] = true
	return best
}

// cover adds a member's targets to the slice set's, and credits each new one
// to the free members that share it. Taken members leave the lists as it goes.
func (w *window) cover(k uint32) {
	members, taken, candidates := w.members, w.taken, w.candidates
	for _, index := range w.targetsOf[k] {
		t := &w.targets[index]
		if t.inSet == w.set {
			continue
		}
		sources, free := w.sources[t.first:][:t.count], uint32(0)
		for _, other := range sources {
			if taken[other] {
				continue
			}
			sources[free] = other
			free++
			if members[other].shared == 0 {
				candidates = append(candidates, other)
			}
			members[other].shared++
		}
		t.count, t.inSet = free, w.set
		w.covered++
	}
	w.candidates = candidates
}

func (w *window) closeSet() {
	for _, k := range w.candidates {
		w.members[k].shared = 0
	}
	w.set, w.covered, w.candidates = w.set+1, 0, w.candidates[:0]
}
