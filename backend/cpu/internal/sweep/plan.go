package sweep

import (
	"context"
	"math"
	"slices"

	"github.com/boolblas/boolblas/internal/hostscan"
	"github.com/boolblas/boolblas/matrix"
)

// plan is what all runs on one matrix share. It never changes once it is made.
type plan struct {
	*tree
	// directions[0] holds the arcs for paths to the ancestors, and the last those for
	// paths from them. An undirected graph has one direction, which is both.
	directions []direction
	longest    uint32 // no finite distance is greater
	narrow     bool   // lanes have 16 bits, not 32
	rowBytes   uint32
}

// newPlan makes a plan, unless that costs more than so many searches would repay.
func newPlan(ctx context.Context, m *matrix.Matrix, searches int64, o Options) (*plan, error) {
	b, err := newBudget(ctx, m, searches, o)
	if err != nil {
		return nil, err
	}
	pivots, nodes, err := orderVertices(ctx, m, b, o.Threads)
	if err != nil {
		return nil, err
	}
	t, fronts := newTree(pivots, nodes)
	k := kernelsFor(o.ISA)
	arcs, err := findArcs(ctx, hostscan.GraphOf(m), t, fronts, k.minPlus, o.Threads)
	if err != nil {
		return nil, err
	}
	p := &plan{tree: t, rowBytes: uint32(k.rowBytes)}
	p.longest = min(boundDistances(arcs), uint32(m.Rows()-1))
	p.narrow = p.longest < math.MaxInt16 && !o.wide
	for _, lists := range arcs {
		d, err := p.compile(lists, b)
		if err != nil {
			return nil, err
		}
		if p.narrow {
			d.findCells(t, fronts)
		}
		p.directions = append(p.directions, d)
	}
	return p, nil
}

// boundDistances returns an upper bound on the finite distances.
func boundDistances(arcs []arcLists) uint32 {
	if len(arcs) == 1 {
		// In an undirected graph, any two vertices are joined through their root.
		return 2 * farthestClimb(arcs[0], false)
	}
	// In a directed one, all that is known is that a path climbs and then descends.
	return farthestClimb(arcs[0], true) + farthestClimb(arcs[1], true)
}

// farthestClimb finds for each place the shortest, or the longest, path along arcs
// that ends where no arc goes on. It returns the greatest of their lengths.
func farthestClimb(lists arcLists, longest bool) uint32 {
	length := make([]uint32, len(lists))
	for place, list := range lists {
		for k, a := range list {
			through := min(length[a.place]+a.length, uint32(len(lists)))
			better := through < length[place]
			if longest {
				better = through > length[place]
			}
			if k == 0 || better {
				length[place] = through
			}
		}
	}
	return slices.Max(length)
}

// bytes returns the memory that p holds.
func (p *plan) bytes() int64 {
	words := 4*len(p.place) + len(p.roots)
	for _, d := range p.directions {
		words += len(d.steps) + len(d.starts) + len(d.depths) + d.gates
	}
	return 4 * int64(words)
}
