package algorithms

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/boolblas/boolblas/semiring"
)

// pairs rules out the pairs of vertices that are no further apart than the longest
// distance so far.
//
// It keeps a list of open starts and one of open ends. A pair can be further apart
// only if both are open. A vertex is closed by a search from it, or by a pivot: a
// vertex through which it has a short enough way to each that is open on the other
// side. On an undirected graph, the starts are the ends.
type pairs struct {
	*diameter
	sides  []side
	open   [2][]uint32
	pivots []pivot
	// rim holds each vertex's greatest distance to or from the far vertices that were
	// searched, so the centre has the least. It is MaxInt32 where no pivot may lie.
	rim    []int32
	levels []int32
}

type side int

const (
	starts side = iota
	ends
)

// pivot holds the distances from the starts to one vertex, and from it to the ends.
type pivot [2][]int32

const (
	// keptPivots is the number of pivots that are tried again as the lists shrink.
	keptPivots = 3
	// fruitlessRounds is how many rounds of single searches may fail to repay
	// themselves before batches take over.
	fruitlessRounds = 2
	// batchLevels, divided by the depth of the graph, is about how many searches of a
	// batch cost as much as one alone.
	batchLevels = 256
	// firstBatch is the least number of searches between two tries of the pivots.
	firstBatch = 512
)

// newPairs opens the starts that reach hub, and the ends that it reaches.
func newPairs(ctx context.Context, d *diameter, hub uint32) (*pairs, error) {
	n := d.a.Rows().Len()
	p := &pairs{diameter: d, sides: []side{starts, ends}, rim: make([]int32, n), levels: make([]int32, n)}
	if d.a.Host().Symmetric() {
		p.sides = p.sides[:1]
	}
	if err := p.addPivot(ctx, hub); err != nil {
		return nil, err
	}
	for _, s := range p.sides {
		p.open[s] = make([]uint32, 0, n)
		for v, level := range p.pivots[0][s] {
			if level == semiring.Unreached {
				p.rim[v] = math.MaxInt32
			} else {
				p.open[s] = append(p.open[s], uint32(v))
			}
		}
	}
	return p, nil
}

func (p *pairs) undirected() bool { return len(p.sides) == 1 }

func (p *pairs) other(s side) side { return side(len(p.sides)-1) - s }

// fewest returns the length of the shorter list: the most searches that remain.
func (p *pairs) fewest() int { return min(len(p.open[starts]), len(p.open[p.other(starts)])) }

// ruleOut closes all pairs, in a weak component of size vertices.
func (p *pairs) ruleOut(ctx context.Context, size int) error {
	opened, fruitless, batch := len(p.open[starts]), 0, firstBatch
	for p.fewest() > 0 && p.longest < size-1 {
		before := p.fewest()
		var err error
		if fruitless < fruitlessRounds {
			err = p.searchRimAndCentre(ctx)
			if searches := 2 + len(p.sides); before-p.fewest() < searches*max(1, batchLevels/max(p.longest, 1)) {
				fruitless++
			}
		} else {
			err = p.searchFarthest(ctx, batch)
			batch += batch / 2
		}
		if err != nil {
			return err
		}
		p.report(opened - len(p.open[starts]))
	}
	return nil
}

// searchRimAndCentre sweeps from a far vertex to the farthest from it, which raises
// the longest distance, and then makes a pivot of the vertex between all such.
func (p *pairs) searchRimAndCentre(ctx context.Context) error {
	s, _ := p.nextSide()
	from := p.pivots[len(p.pivots)-1][s]
	for range 2 {
		v := farthest(p.open[s], from)
		if err := p.search(ctx, v, s == ends, p.levels); err != nil {
			return err
		}
		if p.undirected() {
			p.closeBy(pivot{p.levels})
		} else {
			p.open[s] = slices.DeleteFunc(p.open[s], func(u uint32) bool { return u == v })
		}
		p.tryPivots()
		if p.fewest() == 0 {
			return nil
		}
		for v, level := range p.levels {
			p.rim[v] = max(p.rim[v], level)
		}
		s, from = p.other(s), p.levels
	}
	centre, found := p.centre()
	if !found {
		return nil
	}
	if err := p.addPivot(ctx, centre); err != nil {
		return err
	}
	p.tryPivots()
	return nil
}

// centre returns the busiest of the vertices that are nearest to the rim.
func (p *pairs) centre() (best uint32, found bool) {
	least, degree := slices.Min(p.rim), -1
	for v, distance := range p.rim {
		if distance == least && outDegree(p.a, uint32(v)) > degree {
			best, degree = uint32(v), outDegree(p.a, uint32(v))
		}
	}
	return best, least != math.MaxInt32
}

// addPivot searches from v, in place of the pivot that is the farthest from a
// vertex if there are too many.
func (p *pairs) addPivot(ctx context.Context, v uint32) error {
	var next pivot
	if len(p.pivots) == keptPivots {
		worst := 0
		for k := range p.pivots {
			if p.span(p.pivots[k]) > p.span(p.pivots[worst]) {
				worst = k
			}
		}
		next = p.pivots[worst]
		p.pivots = slices.Delete(p.pivots, worst, worst+1)
	}
	for _, s := range p.sides {
		if next[s] == nil {
			next[s] = make([]int32, len(p.rim))
		}
		if err := p.search(ctx, v, s == starts && !p.undirected(), next[s]); err != nil {
			return err
		}
	}
	p.pivots, p.rim[v] = append(p.pivots, next), math.MaxInt32
	return nil
}

// span returns the longest way through a pivot, between open vertices.
func (p *pairs) span(through pivot) int {
	return p.reach(through, starts) + p.reach(through, p.other(starts))
}

// reach returns the greatest distance between a pivot and one side's open vertices.
func (p *pairs) reach(through pivot, s side) int {
	var most int32
	for _, v := range p.open[s] {
		most = max(most, through[s][v])
	}
	return int(most)
}

func (p *pairs) tryPivots() {
	for _, through := range slices.Backward(p.pivots) {
		p.closeBy(through)
	}
}

// closeBy closes each vertex whose ways through the pivot are all short enough.
func (p *pairs) closeBy(through pivot) {
	for _, s := range p.sides {
		limit := int32(p.longest - p.reach(through, p.other(s)))
		open, distances, kept := p.open[s], through[s], 0
		for _, v := range open {
			open[kept] = v
			if distances[v] > limit {
				kept++
			}
		}
		p.open[s] = open[:kept]
	}
}

// nextSide returns the side that needs fewer searches to lower the span of the best
// pivot, and that pivot's distances on it.
func (p *pairs) nextSide() (side, []int32) {
	best := slices.MinFunc(p.pivots, func(x, y pivot) int { return cmp.Compare(p.span(x), p.span(y)) })
	if p.undirected() || p.countFarthest(best, starts) <= p.countFarthest(best, ends) {
		return starts, best[starts]
	}
	return ends, best[ends]
}

func (p *pairs) countFarthest(through pivot, s side) (count int) {
	most := int32(p.reach(through, s))
	for _, v := range p.open[s] {
		if through[s][v] == most {
			count++
		}
	}
	return count
}

// searchFarthest searches from count of the vertices that are the farthest from the
// best pivot.
func (p *pairs) searchFarthest(ctx context.Context, count int) error {
	s, distances := p.nextSide()
	open := p.open[s]
	slices.SortStableFunc(open, func(u, v uint32) int { return cmp.Compare(distances[u], distances[v]) })
	kept := max(len(open)-count, 0)
	if err := p.searchEach(ctx, open[kept:], s == ends, nil); err != nil {
		return err
	}
	p.open[s] = open[:kept]
	p.tryPivots()
	return nil
}

func farthest(vertices []uint32, distances []int32) uint32 {
	best := vertices[0]
	for _, v := range vertices {
		if distances[v] > distances[best] {
			best = v
		}
	}
	return best
}
