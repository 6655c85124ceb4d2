package backendtest

import (
	"slices"

	"github.com/boolblas/boolblas/semiring"
)

// checkLists checks the searches that return a list of vertices.
func (t *trial) checkLists(a *semiring.Matrix) {
	for round := range 3 {
		t.checkReached(a, t.walk(a, round == 0))
		t.checkMeet(a)
	}
}

func (t *trial) checkReached(a *semiring.Matrix, w walk) {
	sources := t.indices(pick(t, 1, 1, 3), a.Rows().Len())
	reached := slices.Clone(sources) // the list may reuse the memory of the sources
	s := semiring.Search{
		Sources: reached, Reached: &reached, Blocked: w.blockedVector(),
		Transposed: w.transposed, MaxDepth: w.maxDepth, Direction: w.direction,
	}
	t.step("FixedPoint(%d sources from %d, %v, Reached)", len(sources), sources[0], w)
	_, err := semiring.FixedPoint(t.ctx, a, s)
	t.must(err)
	var want []uint32
	for v, level := range w.levels(nil, sources...) {
		if level != semiring.Unreached {
			want = append(want, uint32(v))
		}
	}
	expectEqual(t, "Reached", reached, want)
}

// checkMeet passes any shortest path.
func (t *trial) checkMeet(a *semiring.Matrix) {
	w, ends := walk{edges: a.Host()}, t.indices(2, a.Rows().Len())
	from, to := ends[0], ends[1]
	if t.oneIn(2) {
		from = w.farEnd(to)
	}
	t.step("Meet(%d, %d)", from, to)
	path, err := semiring.Meet(t.ctx, a, from, to)
	t.must(err)
	if want := int(w.levels(nil, from)[to]) + 1; len(path) != want {
		t.failf("the path has %d vertices, want %d", len(path), want)
	}
	if len(path) > 0 && (path[0] != from || path[len(path)-1] != to) {
		t.failf("the path runs from %d to %d", path[0], path[len(path)-1])
	}
	for k := 1; k < len(path); k++ {
		if !w.edges.Has(path[k-1], path[k]) {
			t.failf("the path goes from %d to %d, which is no edge", path[k-1], path[k])
		}
	}
}
