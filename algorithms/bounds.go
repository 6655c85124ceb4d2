package algorithms

import (
	"context"
	"math"
	"slices"

	"github.com/boolblas/boolblas/internal/parallel"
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
	// next is the pivots of the coming round.
	next []farEnd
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
	// A search of deepLevels or more gains little from threads, so a round then takes a pivot
	// for each, up to mostPivots. On roads, four at a time need a fifth to a half more searches.
	deepLevels, mostPivots = 64, 4
)

// boundEccentricities tightens the bounds while that pays, and then searches from each
// start or from each end that is left.
func boundEccentricities(ctx context.Context, a *semiring.Matrix, progress func(done int)) ([]uint32, error) {
	n := a.Rows().Len()
	b := bounds{
		a: a, progress: progress, untouched: n,
		lower: make([]int32, n), upper: slices.Repeat([]int32{unbounded}, n),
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
	for credit := patience * searchCost; credit > 0 && b.left() > 0; {
		before, pivots := b.left(), b.next
		b.next = nil
		if before == b.untouched {
			v, _ := busiest(b.a, func(v uint32) bool { return b.upper[v] == unbounded })
			pivots = []farEnd{{vertex: v}}
		}
		if err := b.searchFrom(ctx, pivots); err != nil {
			return err
		}
		credit = min(credit+before-b.left()-searchCost*len(pivots), patience*searchCost)
		b.progress(len(b.lower) - b.left())
	}
	return nil
}

// searchFrom runs one round, and chooses the pivots of the next.
func (b *bounds) searchFrom(ctx context.Context, pivots []farEnd) error {
	s := semiring.Searches{Levels: func(k int, levels []int32) error {
		pivot := pivots[k]
		if b.upper[pivot.vertex] == unbounded {
			b.openComponent(levels)
		}
		eccentricity := b.apply(pivot, levels)
		if k == len(pivots)-1 {
			b.addWidestEnds(pivotsPerRound(eccentricity), levels)
		}
		return nil
	}}
	for _, pivot := range pivots {
		s.Sources = append(s.Sources, pivot.vertex)
	}
	return semiring.FixedPointEach(ctx, b.a, s)
}

func pivotsPerRound(eccentricity int32) int {
	if eccentricity < deepLevels {
		return 1
	}
	return min(parallel.Workers(), mostPivots)
}

// openComponent makes each vertex that has a level a start and an end.
func (b *bounds) openComponent(levels []int32) {
	b.starts, b.ends = slices.Grow(b.starts[:0], b.untouched), slices.Grow(b.ends[:0], b.untouched)
	for v, level := range levels {
		if level != semiring.Unreached {
			b.starts = append(b.starts, uint32(v))
			b.ends = append(b.ends, farEnd{uint32(v), unbounded})
		}
	}
	b.untouched -= len(b.starts)
}

// apply uses the search from a pivot to close starts and ends, and returns its eccentricity.
// It may add to the next round a pivot, which has no margin as it was not chosen for one.
func (b *bounds) apply(pivot farEnd, levels []int32) (eccentricity int32) {
	farthest, reach := b.farthestEnd(levels)
	// No closed end is farther from a vertex than that one's lower bound.
	eccentricity = max(reach, b.lower[pivot.vertex])
	underestimated := b.lower[pivot.vertex] < eccentricity
	radius, tightest := b.closeStarts(levels, eccentricity, reach)
	b.closeEnds(levels, eccentricity, radius)
	switch {
	case len(b.ends) == 0: // the component is finished
	case underestimated:
		// What is farthest from this pivot will be so from many, and raise their bounds.
		b.addPivot(farEnd{vertex: farthest})
	case 2*radius < pivot.margin:
		// The start that made the radius so small probably has too low a bound.
		b.addPivot(farEnd{vertex: tightest})
	}
	return eccentricity
}

func (b *bounds) addPivot(pivot farEnd) {
	if !slices.Contains(b.next, pivot) {
		b.next = append(b.next, pivot)
	}
}

// addWidestEnds fills the next round up to count pivots, with the ends of the widest margins.
// It takes only ends whose levels show that they lie outside the margins of the others.
func (b *bounds) addWidestEnds(count int, levels []int32) {
	for len(b.next) < count {
		widest := farEnd{margin: -1}
		for _, u := range b.ends {
			if u.margin > widest.margin && !b.mayBeClosed(u.vertex, levels) {
				widest = u
			}
		}
		if widest.margin < 0 {
			return
		}
		b.next = append(b.next, widest)
	}
}

// mayBeClosed reports whether v may lie within the margin of a pivot of the next round.
func (b *bounds) mayBeClosed(v uint32, levels []int32) bool {
	return slices.ContainsFunc(b.next, func(pivot farEnd) bool {
		gap := levels[v] - levels[pivot.vertex]
		return max(gap, -gap) <= pivot.margin
	})
}

// farthestEnd returns an open end of the highest level, and that level.
func (b *bounds) farthestEnd(levels []int32) (farthest uint32, reach int32) {
	for _, u := range b.ends {
		if d := levels[u.vertex]; d > reach {
			farthest, reach = u.vertex, d
		}
	}
	return farthest, reach
}

// closeStarts tightens the bounds, and closes the starts for which they meet. It returns the
// radius around the pivot in which no end is too far from any other start, and the start that
// limits it.
func (b *bounds) closeStarts(levels []int32, eccentricity, reach int32) (radius int32, tightest uint32) {
	lower, upper, open := b.lower, b.upper, b.starts[:0]
	radius = unbounded
	for _, v := range b.starts {
		d := levels[v]
		least, most := max(lower[v], d, eccentricity-d), min(upper[v], d+reach)
		lower[v], upper[v] = least, most
		if most <= least {
			continue
		}
		open = append(open, v)
		if least-d < radius {
			radius, tightest = least-d, v
		}
	}
	b.starts = open
	return radius, tightest
}

// closeEnds closes those within radius of the pivot.
func (b *bounds) closeEnds(levels []int32, eccentricity, radius int32) {
	open := b.ends[:0]
	for _, u := range b.ends {
		if d := levels[u.vertex]; d > radius {
			u.margin = min(u.margin, eccentricity-d)
			open = append(open, u)
		}
	}
	b.ends = open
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
