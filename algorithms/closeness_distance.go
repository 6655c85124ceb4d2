package algorithms

import (
	"context"
	"slices"

	"github.com/boolblas/boolblas/semiring"
)

// distanceBound returns a number that no finite distance in a exceeds. A shortest path
// crosses a chain of strong components, and within each it is no longer than the way
// through that component's root, its lowest vertex.
func distanceBound(ctx context.Context, a *semiring.Matrix) (int, error) {
	strong, err := StrongComponents(ctx, a)
	if err != nil {
		return 0, err
	}
	labels, inner := strong.Labels, a
	if strong.Count > 1 && !a.Host().Symmetric() {
		inner, err = a.Select(ctx, func(i, j uint32) bool { return labels[i] == labels[j] }, semiring.WithHints(semiring.ExpectSearches(2)))
		if err != nil {
			return 0, err
		}
		defer inner.Close()
	}
	lengths, err := lengthsWithin(ctx, inner, labels)
	if err == nil && inner != a {
		err = extendAlongChains(ctx, a, inner, labels, lengths)
	}
	return int(slices.Max(lengths)), err
}

// lengthsWithin bounds, at each root, the distances within its component. Inner has only
// the edges that stay in a component, so one search from all roots serves each.
func lengthsWithin(ctx context.Context, inner *semiring.Matrix, labels []uint32) ([]uint32, error) {
	n := len(labels)
	lengths, sizes, levels := make([]uint32, n), make([]uint32, n), make([]int32, n)
	var roots []uint32
	for v, root := range labels {
		sizes[root]++
		if root == uint32(v) {
			roots = append(roots, root)
		}
	}
	deepest := make([]uint32, n)
	for _, transposed := range []bool{false, true} {
		if !transposed || !inner.Host().Symmetric() {
			if _, err := semiring.FixedPoint(ctx, inner, semiring.Search{Sources: roots, Transposed: transposed, Levels: levels}); err != nil {
				return lengths, err
			}
		}
		clear(deepest)
		for v, root := range labels {
			deepest[root] = max(deepest[root], uint32(levels[v]))
		}
		for _, root := range roots {
			lengths[root] = min(lengths[root]+deepest[root], sizes[root]-1)
		}
	}
	return lengths, nil
}

// extendAlongChains adds to each root's length the longest chain of components that can follow
// its own. It takes the components in reverse topological order, as Kahn's algorithm does: one
// is ready when all the edges that leave it lead to finished ones.
func extendAlongChains(ctx context.Context, a, inner *semiring.Matrix, labels, lengths []uint32) error {
	n := len(labels)
	leaving, following := make([]int64, n), make([]uint32, n)
	// The members of a component form a list that starts at its root.
	nextMember := slices.Repeat([]uint32{semiring.NoVertex}, n)
	for v := range uint32(n) {
		root := labels[v]
		leaving[root] += int64(outDegree(a, v) - outDegree(inner, v))
		if v != root {
			nextMember[v], nextMember[root] = nextMember[root], v
		}
	}
	ready := slices.DeleteFunc(allVertices(n), func(v uint32) bool { return labels[v] != v || leaving[v] > 0 })

	finished, hit := a.NewVector(), a.NewVector()
	length, edges := semiring.NewNumbers[uint32](a.Rows(), 1, 0), semiring.NewNumbers[uint32](a.Rows(), 1, 0)
	defer closeAll(finished, hit, length, edges)
	var members []uint32
	var elements []semiring.Element[uint32]
	gather := func(loop *semiring.Loop, x *semiring.Numbers[uint32]) []semiring.Element[uint32] {
		var err error
		elements, err = x.Gather(elements[:0], hit)
		loop.Check(err)
		return elements
	}
	loop := semiring.NewLoop(ctx)
	for len(ready) > 0 && loop.Err() == nil {
		members, elements = members[:0], elements[:0]
		for _, root := range ready {
			lengths[root] += following[root]
			for v := root; v != semiring.NoVertex; v = nextMember[v] {
				members = append(members, v)
				elements = append(elements, semiring.Element[uint32]{Index: v, Value: lengths[root] + 1})
			}
		}
		loop.Clear(finished)
		loop.Set(finished, members...)
		loop.Check(length.Scatter(elements...))
		loop.MxV(hit, a, finished, semiring.Not(finished).Replace(), semiring.MaxFirst(length, length))
		loop.MxV(hit, a, finished, semiring.Not(finished).Replace(), semiring.PlusFirst(edges, semiring.Const(1)))
		for _, e := range gather(loop, length) {
			following[labels[e.Index]] = max(following[labels[e.Index]], e.Value)
		}
		ready = ready[:0]
		for _, e := range gather(loop, edges) {
			root := labels[e.Index]
			leaving[root] -= int64(e.Value)
			if leaving[root] == 0 {
				ready = append(ready, root)
			}
		}
	}
	return loop.Err()
}
