package reduce

import (
	"context"

	"github.com/boolblas/boolblas/internal/hostscan"
	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/matrix"
)

// Reduction is a fold with its core. Its slices are in the core's numbering.
type Reduction struct {
	*Fold
	// Core and Transpose are one matrix if it is symmetric. A folded core has no loops.
	Core, Transpose *matrix.Matrix
	// Components numbers each vertex's weak component.
	Components []uint32
	// Sequence lists the vertices by component, and within each in the nearby order.
	Sequence []uint32

	componentCount int
	// rank is the inverse of Sequence.
	rank []uint32
	// slots is backend.WeightedSearches.Slots: one for each depth in a class's trees.
	slots []uint32
}

func newReduction(ctx context.Context, f *Fold, threads int) (r *Reduction, err error) {
	r = &Reduction{Fold: f, Core: f.m, Transpose: f.m.Transpose()}
	if f.Nodes != nil {
		if err := r.buildCore(ctx, threads); err != nil {
			return nil, err
		}
		r.slots = make([]uint32, len(f.Vertices)+1)
		for x, v := range f.Vertices {
			r.slots[x+1] = r.slots[x] + uint32(f.Nodes[v].height) + 1
		}
	}
	core := hostscan.Graph{Out: hostscan.RowsOf(r.Core), In: hostscan.RowsOf(r.Transpose), Symmetric: r.Core == r.Transpose}
	r.Components, r.componentCount, err = hostscan.WeakComponents(ctx, core)
	if err != nil {
		return nil, err
	}
	r.Sequence = r.byComponent(f.nearby)
	r.rank = inverse(r.Sequence)
	return r, nil
}

func (r *Reduction) byComponent(vertices []uint32) []uint32 {
	if r.componentCount == 1 {
		return vertices
	}
	return groupBy(vertices, r.componentCount, func(x uint32) uint32 { return r.Components[x] })
}

// buildCore makes the core's rows from the graph's columns. Taking the columns in the
// core's order leaves each row sorted. Two tasks can do that at once without sharing
// anything: one fills the rows from the front, and the other from the back.
func (r *Reduction) buildCore(ctx context.Context, threads int) error {
	directions, size := r.graph.BothWays(), len(r.Vertices)
	built := make([]hostscan.Rows, len(directions))
	for k := range built {
		offsets := memory.Make[int64](size + 1)
		for x, v := range r.Vertices {
			offsets[x+1] = offsets[x] + int64(r.degrees[k][v])
		}
		built[k] = hostscan.Rows{Offsets: offsets, Indices: memory.Make[uint32](int(offsets[size]))}
	}
	err := parallel.For(ctx, threads, 2*len(built), func(_, task int) {
		k := task / 2
		r.fillRows(ctx, built[k], directions[len(built)-1-k], task%2 == 1)
	})
	if err != nil {
		return err
	}
	r.Core, err = matrix.FromCSR(size, size, built[0].Offsets, built[0].Indices)
	r.Transpose = r.Core
	if err == nil && len(built) == 2 {
		r.Transpose, err = matrix.FromCSR(size, size, built[1].Offsets, built[1].Indices)
	}
	return err
}

// fillRows writes the columns that hold the first half of the arcs, or the second.
func (r *Reduction) fillRows(ctx context.Context, rows, columns hostscan.Rows, fromBack bool) {
	middle := 0
	for rows.Offsets[middle] < int64(len(rows.Indices)/2) {
		middle++
	}
	// next is 1 more than the next place in each vertex's row, and 0 outside the core.
	next := memory.Make[int64](len(r.Nodes))
	first, end, step := 0, middle, 1
	if fromBack {
		first, end, step = len(r.Vertices)-1, middle-1, -1
	}
	for x, v := range r.Vertices {
		next[v] = rows.Offsets[x] + 1
		if fromBack {
			next[v] = rows.Offsets[x+1]
		}
	}
	for x := first; x != end && (x%rowGrain != 0 || ctx.Err() == nil); x += step {
		v := r.Vertices[x]
		for _, u := range columns.Row(v) {
			if place := next[u]; place != 0 && u != v {
				rows.Indices[place-1] = uint32(x)
				next[u] = place + int64(step)
			}
		}
	}
}
