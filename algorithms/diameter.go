package algorithms

import (
	"cmp"
	"context"
	"slices"

	"github.com/boolblas/boolblas/internal/notice"
	"github.com/boolblas/boolblas/semiring"
)

// DiameterOptions are the options of [Diameter].
type DiameterOptions struct {
	// Progress is told how many vertices are done, of how many.
	Progress func(done, total int)

	_ [0]func()
}

// Diameter returns the greatest finite distance between two vertices, exactly.
//
// A few searches rule out most pairs, since no shortest path is longer than the
// way through a central vertex (Crescenzi et al., "On Computing the Diameter of
// Real-World Undirected Graphs", 2013). Where they cannot, as on a cycle or a
// directed graph without cycles, it takes a search from most vertices.
func Diameter(ctx context.Context, a *semiring.Matrix, o DiameterOptions) (int, error) {
	if err := checkGraph(ctx, a); err != nil {
		return 0, err
	}
	n := a.Rows().Len()
	if need := diameterBytes * int64(n); need > a.MaxMemory() {
		notice.Send(ctx, notice.Dropped{Shortcut: "the bounds on pairs", Budget: need})
		all, err := Eccentricity(ctx, a, EccentricityOptions{Progress: o.Progress})
		if err != nil {
			return 0, err
		}
		return int(slices.Max(all)), nil
	}
	parts, err := Components(ctx, a)
	if err != nil {
		return 0, err
	}
	d := diameter{a: a, progress: o.Progress}
	sizes := make([]uint32, n)
	for _, label := range parts.Labels {
		sizes[label]++
	}
	// A component of no more vertices than the longest path so far holds no longer one.
	matters := func(label uint32) bool { return int(sizes[label]) > d.longest+1 }
	for _, label := range largeComponents(sizes) {
		hub, found := busiest(a, func(v uint32) bool { return parts.Labels[v] == label && matters(label) })
		if !found {
			break // the others are smaller
		}
		if err := d.component(ctx, hub, parts.Labels, int(sizes[label])); err != nil {
			return 0, err
		}
		d.done += int(sizes[label])
		sizes[label] = 0
	}
	var rest []uint32
	for v, label := range parts.Labels {
		if matters(label) {
			rest = append(rest, uint32(v))
		}
	}
	d.done = n - len(rest)
	if err := d.searchEach(ctx, rest, false, d.report); err != nil {
		return 0, err
	}
	d.report(len(rest))
	return d.longest, nil
}

const (
	// diameterBytes is the most memory for each vertex: labels, sizes and lists, and
	// the levels of each pivot.
	diameterBytes = 4 * (8 + 2*(keptPivots+1))
	// fewSearches is the number of searches below which a batch does not repay its set-up.
	fewSearches = 8
)

// largeComponents returns, from the largest, the labels of the components for which
// searches from all their vertices would cost more than some passes over the graph.
// The largest is always among them.
func largeComponents(sizes []uint32) []uint32 {
	const passes = 64
	var labels []uint32
	var largest uint32
	for label, size := range sizes {
		if uint64(size)*uint64(size) > passes*uint64(len(sizes)) {
			labels = append(labels, uint32(label))
		}
		if size > sizes[largest] {
			largest = uint32(label)
		}
	}
	if len(labels) == 0 && len(sizes) > 0 {
		return []uint32{largest}
	}
	slices.SortFunc(labels, func(k, l uint32) int { return cmp.Compare(sizes[l], sizes[k]) })
	return labels
}

// diameter is the state that the components share.
type diameter struct {
	a        *semiring.Matrix
	longest  int // the greatest distance so far
	done     int // the vertices of finished components
	progress func(done, total int)
}

// report tells of the finished components, and of more vertices.
func (d *diameter) report(more int) {
	if d.progress != nil {
		d.progress(d.done+more, d.a.Rows().Len())
	}
}

// search raises longest by the distances from v, or to it. Levels may be nil.
func (d *diameter) search(ctx context.Context, v uint32, backwards bool, levels []int32) error {
	summary, err := semiring.FixedPoint(ctx, d.a, semiring.Search{Sources: []uint32{v}, Transposed: backwards, Levels: levels})
	d.longest = max(d.longest, summary.Depth)
	return err
}

// searchEach is search for each of vertices.
func (d *diameter) searchEach(ctx context.Context, vertices []uint32, backwards bool, progress func(done int)) error {
	if len(vertices) < fewSearches {
		for _, v := range vertices {
			if err := d.search(ctx, v, backwards, nil); err != nil {
				return err
			}
		}
		return nil
	}
	s := semiring.Searches{Sources: vertices, Transposed: backwards, Progress: progress}
	s.BySource.Eccentricity = make([]uint32, len(vertices))
	err := semiring.FixedPointEach(ctx, d.a, s)
	d.longest = max(d.longest, int(slices.Max(s.BySource.Eccentricity)))
	return err
}

// component covers all pairs in the weak component of hub.
func (d *diameter) component(ctx context.Context, hub uint32, labels []uint32, size int) error {
	p, err := newPairs(ctx, d, hub)
	if err != nil {
		return err
	}
	if p.undirected() {
		return p.ruleOut(ctx, size)
	}
	// Bounds cover the pairs of a start that reaches the hub and an end that the hub
	// reaches. Every other pair has a start or an end whose search stays clear of the
	// hub's strong component, and so is cheap.
	reachesHub, fromHub := slices.Clone(p.pivots[0][starts]), slices.Clone(p.pivots[0][ends])
	fromStarts := make([]int32, len(labels))
	if _, err := semiring.FixedPoint(ctx, d.a, semiring.Search{Sources: p.open[starts], Levels: fromStarts}); err != nil {
		return err
	}
	bounded := len(p.open[starts])
	if err := p.ruleOut(ctx, size); err != nil || d.longest == size-1 {
		return err
	}
	var otherStarts, otherEnds []uint32
	for v := range uint32(len(labels)) {
		if labels[v] == labels[hub] && reachesHub[v] == semiring.Unreached && outDegree(d.a, v) > 0 {
			otherStarts = append(otherStarts, v)
		}
		if fromStarts[v] != semiring.Unreached && fromHub[v] == semiring.Unreached {
			otherEnds = append(otherEnds, v)
		}
	}
	if err := d.searchEach(ctx, otherEnds, true, nil); err != nil {
		return err
	}
	return d.searchEach(ctx, otherStarts, false, func(done int) { d.report(bounded + done) })
}
