package algorithms

import (
	"context"
	"math"
	"slices"

	"github.com/boolblas/boolblas/semiring"
)

// bounds finds eccentricities as Takes and Kosters do (2013). In an undirected
// graph, a vertex at distance d from one of eccentricity e has its own between
// max(d, e−d) and e+d.
type bounds struct {
	a      *semiring.Matrix
	inward bool
	// onlyGreatest also settles a vertex that cannot exceed greatest.
	onlyGreatest bool
	progress     func(done, total int)

	lower, upper []uint32
	greatest     uint32
}

const (
	unbounded = math.MaxUint32
	// searchCost is about how many searches of a batch cost as much as one alone.
	searchCost = 64
	// patience is how many searches in a row may settle nothing.
	patience = 64
)

func (b *bounds) settled(v uint32) bool {
	return b.lower[v] == b.upper[v] || b.onlyGreatest && b.upper[v] <= b.greatest
}

func (b *bounds) report(done int) {
	if b.progress != nil {
		b.progress(done, len(b.lower))
	}
}

// settle tightens the bounds while that pays, and then searches from each vertex
// that is left.
func (b *bounds) settle(ctx context.Context) error {
	if err := checkGraph(ctx, b.a); err != nil {
		return err
	}
	n := b.a.Rows().Len()
	b.lower, b.upper = make([]uint32, n), slices.Repeat([]uint32{unbounded}, n)
	if b.a.Host().Symmetric() {
		if err := b.tighten(ctx); err != nil {
			return err
		}
	}
	left := slices.DeleteFunc(allVertices(n), b.settled)
	b.report(n - len(left))
	exact, err := eccentricityOf(ctx, b.a, left, b.inward, func(done int) { b.report(n - len(left) + done) })
	for k, e := range exact {
		b.lower[left[k]], b.greatest = e, max(b.greatest, e)
	}
	return err
}

// tighten takes one component at a time.
func (b *bounds) tighten(ctx context.Context) error {
	levels := make([]int32, len(b.lower))
	var open []uint32 // in the current component
	for credit, done, turn := patience*searchCost, 0, 0; credit > 0; turn++ {
		source, ok := b.nextSource(open, turn%2 == 1)
		if !ok {
			break
		}
		summary, err := semiring.FixedPoint(ctx, b.a, semiring.Search{Sources: []uint32{source}, Levels: levels})
		if err != nil {
			return err
		}
		if len(open) == 0 {
			open = slices.DeleteFunc(allVertices(len(levels)), func(v uint32) bool { return levels[v] == semiring.Unreached })
		}
		e := uint32(summary.Depth)
		b.greatest = max(b.greatest, e)
		gain := len(open)
		open = slices.DeleteFunc(open, func(v uint32) bool {
			d := uint32(levels[v])
			b.lower[v], b.upper[v] = max(b.lower[v], d, e-d), min(b.upper[v], e+d)
			return b.settled(v)
		})
		gain -= len(open)
		credit, done = min(credit+gain-searchCost, patience*searchCost), done+gain
		b.report(done)
	}
	return nil
}

// nextSource takes turns between the rim of a component, which raises lower
// bounds, and its centre, which lowers upper ones.
func (b *bounds) nextSource(open []uint32, rim bool) (best uint32, ok bool) {
	if len(open) == 0 {
		return busiest(b.a, func(v uint32) bool { return b.upper[v] == unbounded })
	}
	var bestScore uint64
	for _, v := range open {
		score := uint64(^b.lower[v])
		if rim {
			score = uint64(b.upper[v])
		}
		if score = score<<32 | uint64(outDegree(b.a, v)); score >= bestScore {
			best, bestScore = v, score
		}
	}
	return best, true
}
