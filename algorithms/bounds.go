package algorithms

import (
	"context"
	"math"
	"slices"

	"github.com/boolblas/boolblas/semiring"
)

// bounds finds the eccentricities of an undirected graph from few searches.
//
// A search from a pivot x raises a lower bound on each vertex's eccentricity. It also
// shows that no path from v to u is longer than d(v,x) + d(x,u), so a pair for which
// that sum is within v's lower bound needs no more attention. The pairs that are left
// lie in starts × ends, and the bounds are exact once either set is empty.
//
// Closing starts is the method of F. Takes and W. Kosters, "Computing the Eccentricity
// Distribution of Large Graphs", Algorithms 6(1), 2013. On a road network it takes
// thousands of searches. Closing ends takes about a hundred there, because most
// vertices are the farthest from none.
type bounds struct {
	a        *semiring.Matrix
	progress func(done int)

	lower, upper []int32 // on each vertex's eccentricity
	levels       []int32 // from the last pivot
	// The open vertices of the current component.
	starts []uint32
	ends   []farEnd
	// untouched is the number of vertices in the components that are still to come.
	untouched int
}

// farEnd is a vertex that may be farther from some start than that one's lower bound.
type farEnd struct {
	vertex uint32
	// margin is the least, over the pivots so far, of the pivot's eccentricity less its
	// distance to this vertex. It predicts the radius within which a search from here
	// would close other ends.
	margin int32
}

const (
	unbounded = math.MaxInt32
	// searchCost is about how many searches of a batch cost as much as one pivot.
	// Measured: from 10 on 3-D meshes to 500 on graphs that fold.
	searchCost = 128
	// patience is how many searches in a row may close nothing.
	patience = 64
	// startCost is about how many ends cost as much to search from as one start, since
	// sums by target are cheaper than sums by source.
	startCost = 2
)

// boundEccentricities tightens the bounds while that pays, and then searches from each
// start or from each end that is left.
func boundEccentricities(ctx context.Context, a *semiring.Matrix, progress func(done int)) ([]uint32, error) {
	n := a.Rows().Len()
	b := bounds{
		a: a, progress: progress, untouched: n,
		lower: make([]int32, n), upper: slices.Repeat([]int32{unbounded}, n), levels: make([]int32, n),
	}
	if b.progress == nil {
		b.progress = func(int) {}
	}
	if err := b.tighten(ctx); err != nil {
		return nil, err
	}
	return b.finish(ctx)
}

// fromEnds reports whether it is cheaper to finish by searching from the ends.
func (b *bounds) fromEnds() bool { return len(b.ends) < startCost*len(b.starts) }

// left returns how many more searches would finish the work, at most.
func (b *bounds) left() int { return b.untouched + min(len(b.starts), len(b.ends)) }

// tighten takes one component at a time, until searches close too few vertices.
func (b *bounds) tighten(ctx context.Context) error {
	var pivot farEnd
	for credit := patience * searchCost; credit > 0 && b.left() > 0; {
		before := b.left()
		newComponent := before == b.untouched
		if newComponent {
			v, _ := busiest(b.a, func(v uint32) bool { return b.upper[v] == unbounded })
			pivot = farEnd{vertex: v}
		}
		summary, err := semiring.FixedPoint(ctx, b.a, semiring.Search{Sources: []uint32{pivot.vertex}, Levels: b.levels})
		if err != nil {
			return err
		}
		if newComponent {
			b.openComponent(summary.Reached)
		}
		pivot = b.apply(pivot, int32(summary.Depth))
		credit = min(credit+before-b.left()-searchCost, patience*searchCost)
		b.progress(len(b.lower) - b.left())
	}
	return nil
}

// openComponent makes each vertex that the last search reached a start and an end.
func (b *bounds) openComponent(size int) {
	b.starts, b.ends = slices.Grow(b.starts[:0], size), slices.Grow(b.ends[:0], size)
	for v, level := range b.levels {
		if level != semiring.Unreached {
			b.starts = append(b.starts, uint32(v))
			b.ends = append(b.ends, farEnd{uint32(v), unbounded})
		}
	}
	b.untouched -= size
}

// apply uses the search from a pivot to close ends and starts, and returns the next
// pivot. That has a margin only if it was chosen for it.
func (b *bounds) apply(pivot farEnd, eccentricity int32) farEnd {
	underestimated := b.lower[pivot.vertex] < eccentricity
	radius, tightest := b.raiseLowerBounds(eccentricity)
	widest, farthest, reach := b.closeEnds(radius, eccentricity)
	b.closeStarts(reach)
	switch {
	case underestimated:
		// What is farthest from this pivot will be so from many, and raise their bounds.
		return farEnd{vertex: farthest}
	case 2*radius < pivot.margin:
		// The start that made the radius so small probably has too low a bound.
		return farEnd{vertex: tightest}
	}
	return widest
}

// raiseLowerBounds returns the radius around the pivot in which no end is too far from
// any start, and the start that limits it.
func (b *bounds) raiseLowerBounds(eccentricity int32) (radius int32, tightest uint32) {
	levels, lower := b.levels, b.lower
	radius = unbounded
	for _, v := range b.starts {
		d := levels[v]
		lower[v] = max(lower[v], d, eccentricity-d)
		if lower[v]-d < radius {
			radius, tightest = lower[v]-d, v
		}
	}
	return radius, tightest
}

// closeEnds closes those within radius of the pivot. Of the others, it returns one with
// the widest margin, and one that is farthest from the pivot with its distance.
func (b *bounds) closeEnds(radius, eccentricity int32) (widest farEnd, farthest uint32, reach int32) {
	levels, open := b.levels, b.ends[:0]
	widest.margin = -1
	for _, u := range b.ends {
		d := levels[u.vertex]
		if d <= radius {
			continue
		}
		u.margin = min(u.margin, eccentricity-d)
		open = append(open, u)
		if u.margin > widest.margin {
			widest = u
		}
		if d > reach {
			reach, farthest = d, u.vertex
		}
	}
	b.ends = open
	return widest, farthest, reach
}

// closeStarts closes those whose bounds meet, given that no open end is farther than
// reach from the pivot.
func (b *bounds) closeStarts(reach int32) {
	levels, open := b.levels, b.starts[:0]
	for _, v := range b.starts {
		b.upper[v] = min(b.upper[v], levels[v]+reach)
		if b.upper[v] > b.lower[v] {
			open = append(open, v)
		}
	}
	b.starts = open
}

// finish searches from what is still open, in batches.
func (b *bounds) finish(ctx context.Context) ([]uint32, error) {
	n, left := len(b.lower), b.left()
	exact := make([]uint32, n)
	var sources []uint32
	for v := range uint32(n) {
		exact[v] = uint32(b.lower[v])
		if b.upper[v] == unbounded {
			sources = append(sources, v)
		}
	}
	fromEnds := b.fromEnds()
	if fromEnds {
		for _, u := range b.ends {
			sources = append(sources, u.vertex)
		}
	} else {
		sources = append(sources, b.starts...)
	}
	b.progress(n - left)
	if left == 0 {
		return exact, nil
	}
	progress := func(done int) { b.progress(n - left + int(int64(done)*int64(left)/int64(len(sources)))) }
	if fromEnds {
		s := semiring.Searches{Sources: sources, Progress: progress}
		s.ByTarget.Eccentricity = exact
		if err := semiring.FixedPointEach(ctx, b.a, s); err != nil {
			return nil, err
		}
		return exact, nil
	}
	found, err := eccentricityOf(ctx, b.a, sources, false, progress)
	if err != nil {
		return nil, err
	}
	for k, e := range found {
		exact[sources[k]] = e
	}
	return exact, nil
}
