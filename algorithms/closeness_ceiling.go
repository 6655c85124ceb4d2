package algorithms

import (
	"context"
	"math"

	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

const (
	// walkLevels is the most levels that are bounded by counting walks.
	walkLevels = 8
	// hubDegree is how many times the mean degree makes a vertex a hub.
	hubDegree = 2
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
	m := a.Host()
	reversed := m.Transpose()
	start, most := uint32(0), 0
	for v := range uint32(min(m.Rows(), m.Cols())) {
		if degree := min(len(m.Row(v)), len(reversed.Row(v))); degree > most {
			start, most = v, degree
		}
	}
	from, err := BFS(ctx, a, []uint32{start}, BFSOptions{Transposed: transposed})
	to := from
	if err == nil && !m.Symmetric() {
		to, err = BFS(ctx, a, []uint32{start}, BFSOptions{Transposed: !transposed})
	}
	if err != nil {
		return reachBounds{}, err
	}
	return reachBounds{from.Levels, to.Levels, from.Reached, to.Reached}, nil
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

// walks counts the walks of one length from a vertex, by where they end. Most end
// at a hub, but there are few hubs to find.
type walks struct{ toHubs, toOthers int64 }

// bestCase is the levels of a search if each walk so far had found a new vertex.
type bestCase struct {
	found, hubs uint32
	farness     float64
	highest     float64 // of the scores, had the search ended at any point so far
}

// ceilings gives a score that a vertex cannot exceed. No more vertices lie at
// distance d than there are walks of length d: the neighbourhood bound of
// Bergamini et al.
type ceilings struct {
	m     *matrix.Matrix
	reach reachBounds
	by    Ranking
	hubs  int64

	length, maxDegree int64
	walks, shorter    []walks
	cases             []bestCase
}

func newCeilings(m *matrix.Matrix, transposed bool, reach reachBounds, by Ranking) *ceilings {
	reversed, n := m.Transpose(), m.Rows()
	if transposed {
		m, reversed = reversed, m
	}
	c := &ceilings{m: m, reach: reach, by: by, walks: make([]walks, n), shorter: make([]walks, n), cases: make([]bestCase, n)}
	for v := range uint32(n) {
		c.maxDegree = max(c.maxDegree, int64(len(m.Row(v))))
		if int64(len(reversed.Row(v))) > hubDegree*m.Count()/int64(n) {
			c.walks[v].toHubs, c.hubs = 1, c.hubs+1
		} else {
			c.walks[v].toOthers = 1
		}
	}
	return c
}

// deepen counts longer walks, to lower the ceilings of the vertices, which are
// among those of the last call. It reports whether another call may do so too.
func (c *ceilings) deepen(vertices []uint32) bool {
	offsets, indices := c.m.CSR()
	undirected, greatest := c.m.Symmetric(), int64(0)
	for v, before := range c.shorter {
		row, longer := indices[offsets[v]:offsets[v+1]], walks{}
		for _, w := range row {
			longer = walks{longer.toHubs + c.walks[w].toHubs, longer.toOthers + c.walks[w].toOthers}
		}
		if back := int64(len(row)) - min(c.length-1, 1); undirected { // leave out those that turn straight back
			longer = walks{longer.toHubs - back*before.toHubs, longer.toOthers - back*before.toOthers}
		}
		c.shorter[v], greatest = longer, max(greatest, longer.toHubs+longer.toOthers)
	}
	c.walks, c.shorter, c.length = c.shorter, c.walks, c.length+1
	open := false
	for _, v := range vertices {
		b := &c.cases[v]
		hubs := min(c.walks[v].toHubs, c.hubs-int64(b.hubs))
		b.hubs += uint32(hubs)
		open = c.addLevel(b, v, c.length, hubs+c.walks[v].toOthers) || open
	}
	return open && c.length < walkLevels && greatest < math.MaxInt64/(c.maxDegree+1)
}

// of returns the ceiling of v, whose best case has all the rest one level further.
func (c *ceilings) of(v uint32) float64 {
	b := c.cases[v]
	if w := c.walks[v]; w.toHubs+w.toOthers > 0 {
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
	if b.found = uint32(hi); c.by.Harmonic {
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
