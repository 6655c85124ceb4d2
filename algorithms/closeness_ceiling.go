package algorithms

import (
	"context"
	"math"

	"github.com/boolblas/boolblas/semiring"
)

const (
	// walkLevels is the most levels that are bounded by counting walks.
	walkLevels = 8
	// roundingSlack keeps a ceiling above a score that was rounded differently.
	roundingSlack = 1 + 1e-12
)

// reachBounds bounds how many vertices each one reaches, by two searches from a
// busy one. Its strong component, the core, gets the exact number.
type reachBounds struct {
	fromCore, toCore []int32 // levels
	below, above     int     // how many of each are not Unreached
}

func boundReach(ctx context.Context, a *semiring.Matrix, transposed bool) (reachBounds, error) {
	start, err := busiestBothWays(ctx, a)
	if err != nil {
		return reachBounds{}, err
	}
	from, err := BFS(ctx, a, []uint32{start}, BFSOptions{Transposed: transposed})
	to := from
	if err == nil && !a.Host().Symmetric() {
		to, err = BFS(ctx, a, []uint32{start}, BFSOptions{Transposed: !transposed})
	}
	if err != nil {
		return reachBounds{}, err
	}
	return reachBounds{from.Levels, to.Levels, from.Reached, to.Reached}, nil
}

// busiestBothWays returns a vertex at which the lesser of the two degrees is greatest.
func busiestBothWays(ctx context.Context, a *semiring.Matrix) (uint32, error) {
	if a.Host().Symmetric() {
		start, _ := busiest(a, func(uint32) bool { return true })
		return start, nil
	}
	out, in := semiring.NewNumbers[uint32](a.Rows(), 1, 0), semiring.NewNumbers[uint32](a.Rows(), 1, 0)
	hit := a.NewVector()
	defer closeAll(out, in, hit)
	loop := semiring.NewLoop(ctx)
	loop.ReduceRows(hit, a, semiring.PlusFirst(out, semiring.Const(1)))
	loop.ReduceRows(hit, a, semiring.PlusFirst(in, semiring.Const(1)), semiring.Transposed())
	loop.Compute(out, out, semiring.Min, in)
	loop.Compare(hit, out, semiring.Equal, loop.Reduce(semiring.Max, out))
	return loop.First(hit, 0), loop.Err()
}

func (b *reachBounds) inCore(v uint32) bool {
	return b.fromCore[v] != semiring.Unreached && b.toCore[v] != semiring.Unreached
}

// of returns the least and the most other vertices that v can reach.
func (b *reachBounds) of(v uint32) (least, most int64) {
	most = int64(len(b.toCore) - 1)
	if b.toCore[v] != semiring.Unreached {
		least = int64(b.below - 1)
	} else {
		most -= int64(b.above)
	}
	if b.fromCore[v] != semiring.Unreached {
		most = min(most, int64(b.below-1))
	}
	return least, most
}

// bestCase is the levels of a search if each walk so far had found a new vertex.
type bestCase struct {
	found, hubs uint32
	farness     float64
	highest     float64 // of the scores, had the search ended at any point so far
}

// ceilings gives an upper bound on each vertex's score. No more vertices lie at distance d
// than there are walks of length d. This is the neighbourhood bound of Bergamini, Borassi,
// Crescenzi, Marino and Meyerhenke, "Computing Top-k Closeness Centrality Faster in
// Unweighted Graphs" (ALENEX 2016).
type ceilings struct {
	*walks
	reach reachBounds
	by    Ranking
	cases []bestCase
}

func newCeilings(w *walks, reach reachBounds, by Ranking) *ceilings {
	return &ceilings{w, reach, by, make([]bestCase, len(w.all))}
}

// deepen counts longer walks, to lower the ceilings of the vertices, which are
// among those of the last call. It reports whether another call may do so too.
func (c *ceilings) deepen(ctx context.Context, vertices []uint32) (again bool, err error) {
	room, err := c.lengthen(ctx)
	if err != nil {
		return false, err
	}
	open := false
	for _, v := range vertices {
		b := &c.cases[v]
		hubs := min(c.toHubs[v], c.hubs-int64(b.hubs))
		b.hubs += uint32(hubs)
		open = c.addLevel(b, v, c.length, hubs+c.all[v]-c.toHubs[v]) || open
	}
	return open && room && c.length < walkLevels, nil
}

// of returns the ceiling of v, whose best case has all the rest one level further.
func (c *ceilings) of(v uint32) float64 {
	b := c.cases[v]
	if c.all[v] > 0 {
		c.addLevel(&b, v, c.length+1, math.MaxInt64)
	}
	return roundingSlack * b.highest
}

// addLevel gives b up to count vertices at distance d, and reports whether v may
// reach more.
func (c *ceilings) addLevel(b *bestCase, v uint32, d, count int64) bool {
	least, most := c.reach.of(v)
	lo := int64(b.found)
	hi := lo + min(count, most-lo)
	b.found = uint32(hi)
	if c.by.Harmonic {
		b.highest += float64(hi-lo) / float64(d)
		return hi < most
	}
	if first := max(lo+1, least); first <= hi {
		// Each convention is monotonic or convex in r, so highest at an end.
		for r := first; r <= hi; r += max(hi-first, 1) {
			b.highest = max(b.highest, c.by.Convention.score(float64(r), b.farness+float64(d*(r-lo)), len(c.cases)))
		}
	}
	b.farness += float64(d * (hi - lo))
	return hi < most
}
