package algorithms

import (
	"context"

	"github.com/boolblas/boolblas/semiring"
)

// Partition is what [Components] found.
type Partition struct {
	// Labels holds, for each vertex, the lowest vertex of its component.
	Labels []uint32
	// Count is the number of components.
	Count int

	_ struct{}
}

// Components finds the weakly connected components: it ignores the direction of
// edges.
//
// One search takes most of a large component. The rest are found all at once, in
// Borůvka's rounds: each vertex joins some neighbour in another set, which at
// least halves the unfinished sets. So the time does not grow with their number.
func Components(ctx context.Context, a *semiring.Matrix) (*Partition, error) {
	if err := checkGraph(ctx, a); err != nil {
		return nil, err
	}
	sets := forest(allVertices(a.Rows().Len()))
	between, err := sets.joinLargest(ctx, a)
	for err == nil && between.Count() > 0 {
		last := between
		between, err = sets.joinNeighbors(ctx, last)
		_ = last.Close() // the answer stands
	}
	if err != nil {
		return nil, err
	}
	defer between.Close()
	p := &Partition{Labels: sets}
	for v, label := range sets {
		if label == uint32(v) {
			p.Count++
		}
	}
	return p, nil
}

// forest holds disjoint sets. Each vertex points to a lower one of its set, or
// to itself.
type forest []uint32

// joinLargest joins what the busiest vertex reaches, and returns the edges from
// the other vertices.
func (f forest) joinLargest(ctx context.Context, a *semiring.Matrix) (*semiring.Matrix, error) {
	s := semiring.Search{Levels: make([]int32, len(f))}
	if hub, ok := busiest(a, func(uint32) bool { return true }); ok {
		s.Sources = []uint32{hub}
	}
	if _, err := semiring.FixedPoint(ctx, a, s); err != nil {
		return nil, err
	}
	lowest, others := semiring.NoVertex, []uint32(nil)
	for v, level := range s.Levels {
		if level != semiring.Unreached {
			lowest = min(lowest, uint32(v))
			f[v] = lowest
		} else if outDegree(a, uint32(v)) > 0 {
			others = append(others, uint32(v))
		}
	}
	rows := a.NewVector(others...)
	defer rows.Close()
	selector, err := semiring.DiagonalMatrix(ctx, rows)
	if err != nil {
		return nil, err
	}
	defer selector.Close()
	return semiring.MxM(ctx, selector, a)
}

// joinNeighbors joins each vertex to a neighbour in each direction, and returns
// the edges that still lie between sets.
func (f forest) joinNeighbors(ctx context.Context, a *semiring.Matrix) (*semiring.Matrix, error) {
	found, neighbors := a.NewVector(), a.Rows().NewValues(1, semiring.NoVertex)
	defer found.Close()
	defer neighbors.Close()
	for _, direction := range []semiring.Option{{}, semiring.Transposed()} {
		if err := semiring.ReduceRows(ctx, found, a, semiring.AnyParent(neighbors), direction); err != nil {
			return nil, err
		}
		chosen, err := neighbors.Read(0)
		if err != nil {
			return nil, err
		}
		for v, u := range chosen {
			if u != semiring.NoVertex {
				x, y := f.root(uint32(v)), f.root(u)
				f[max(x, y)] = min(x, y)
			}
		}
	}
	for v := range f { // lower vertices point to their roots already
		f[v] = f[f[v]]
	}
	return a.Select(ctx, func(i, j uint32) bool { return f[i] != f[j] })
}

func (f forest) root(v uint32) uint32 {
	for f[v] != v {
		f[v] = f[f[v]]
		v = f[v]
	}
	return v
}
