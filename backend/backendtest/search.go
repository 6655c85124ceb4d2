package backendtest

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

// walk is what both fixed points share, and its model.
type walk struct {
	edges      *matrix.Matrix
	transposed bool
	blocked    *operand
	maxDepth   *int
	direction  semiring.Direction
}

// walk draws the options of a fixed point. A plain one has no limits, which is
// when backends take their short cuts.
func (t *trial) walk(a *semiring.Matrix, plain bool) walk {
	w := walk{edges: a.Host(), transposed: t.oneIn(2)}
	if w.transposed {
		w.edges = w.edges.Transpose()
	}
	if plain {
		return w
	}
	w.direction = semiring.Direction(t.IntN(3))
	if t.oneIn(3) {
		w.maxDepth = new(pick(t, 0, 1, 2, 3, 5, 255, 256, math.MaxInt32))
	}
	if n := a.Rows().Len(); t.oneIn(3) {
		w.blocked = t.operand("Blocked", a.Rows(), 0)
		blocked := newTable(n, 1)
		for _, v := range t.indices(pick(t, 0, 2, n/10, n/2), n) {
			blocked.set(0, v)
		}
		t.write(w.blocked, blocked)
	}
	return w
}

func (w walk) blockedVector() *semiring.Vector {
	if w.blocked == nil {
		return nil
	}
	return w.blocked.vector()
}

func (w walk) String() string {
	text := fmt.Sprintf("%s, transposed %t", directionNames[w.direction], w.transposed)
	if w.maxDepth != nil {
		text += fmt.Sprintf(", MaxDepth %d", *w.maxDepth)
	}
	if w.blocked != nil {
		text += fmt.Sprintf(", %d blocked", w.blocked.want.count())
	}
	return text
}

// levels is the model of a fixed point: a search with a queue.
func (w walk) levels(target *uint32, sources ...uint32) []int32 {
	levels := slices.Repeat([]int32{semiring.Unreached}, w.edges.Rows())
	queue := append(make([]uint32, 0, len(levels)), sources...)
	for _, v := range sources {
		levels[v] = 0
	}
	for head := 0; head < len(queue); head++ {
		u := queue[head]
		if w.maxDepth != nil && int(levels[u]) == *w.maxDepth || target != nil && levels[*target] == levels[u] {
			break
		}
		for _, v := range w.edges.Row(u) {
			if levels[v] == semiring.Unreached && (w.blocked == nil || !w.blocked.want.has(0, v)) {
				levels[v], queue = levels[u]+1, append(queue, v)
			}
		}
	}
	return levels
}

// farEnd returns the source of a longest shortest path to v.
func (w walk) farEnd(v uint32) uint32 {
	levels := walk{edges: w.edges.Transpose()}.levels(nil, v)
	return uint32(slices.Index(levels, slices.Max(levels)))
}

// traversable draws a graph with at least one vertex. A deep one has over 255 levels.
func (t *trial) traversable(options ...semiring.LoadOption) *semiring.Matrix {
	f, n := inTurn(t, families...), max(1, pick(t, sizes...))
	if f.name == deep.name {
		n = 330
	}
	return t.loadSquare(t.graph(f, n), options...)
}

func checkSearch(t *trial) {
	a := t.traversable()
	for round := range 6 {
		t.must(t.search(t.ctx, a, t.walk(a, round == 0)))
	}
	t.checkLists(a)
}

// search runs one fixed point with random sinks, and checks it unless it
// returns an error.
func (t *trial) search(ctx context.Context, a *semiring.Matrix, w walk) error {
	n := a.Rows().Len()
	sources := t.indices(pick(t, 1, 1, 1, 1, 2, 5, n), n)
	if t.oneIn(3) {
		sources[0] = w.farEnd(sources[0])
	}
	s := semiring.Search{
		Sources: slices.Clone(sources), Blocked: w.blockedVector(),
		Transposed: w.transposed, MaxDepth: w.maxDepth, Direction: w.direction,
	}
	sinks := ""
	if t.oneIn(4) {
		s.Target = new(pick(t, sources[0], t.Uint32N(uint32(n)), t.Uint32N(uint32(n))))
		sinks += fmt.Sprintf(", Target %d", *s.Target)
	}
	const stale = 3
	if !t.oneIn(4) {
		s.Levels, sinks = slices.Repeat([]int32{stale}, n), sinks+", Levels"
	}
	if t.oneIn(2) {
		s.Parents, sinks = slices.Repeat([]uint32{stale}, n), sinks+", Parents"
	}
	var trace []semiring.Step
	if t.oneIn(2) {
		s.Trace, sinks = func(step semiring.Step) { trace = append(trace, step) }, sinks+", Trace"
	}
	var visited *operand
	if w.blocked != nil && t.oneIn(3) {
		visited, sinks = w.blocked, sinks+", Visited = Blocked"
	} else if t.oneIn(2) {
		visited, sinks = t.operand("Visited", a.Rows(), 0), sinks+", Visited"
		t.refill(visited)
	}
	if visited != nil {
		s.Visited = visited.vector()
	}
	t.step("FixedPoint(%d sources from %d, %v%s)", len(sources), sources[0], w, sinks)
	want := w.levels(s.Target, sources...)
	summary, err := semiring.FixedPoint(ctx, a, s)
	if err != nil {
		return err
	}
	expectEqual(t, "Sources", s.Sources, sources)
	if s.Levels != nil {
		expectEqual(t, "Levels", s.Levels, want)
	}
	t.verifyParents(w.edges, s.Parents, want)
	t.verifyTrace(summary, trace, s.Trace != nil, want)
	if visited != nil {
		visited.want = newTable(n, 1)
		for v, level := range want {
			if level != semiring.Unreached {
				visited.want.set(0, uint32(v))
			}
		}
		t.verify(visited)
	}
	if w.blocked != nil {
		t.verify(w.blocked)
	}
	return nil
}

// verifyParents passes any valid tree.
func (t *trial) verifyParents(edges *matrix.Matrix, parents []uint32, levels []int32) {
	for v, parent := range parents {
		valid := parent == semiring.NoVertex
		if levels[v] == 0 {
			valid = parent == uint32(v)
		} else if levels[v] > 0 {
			valid = edges.Has(parent, uint32(v)) && levels[parent] == levels[v]-1
		}
		if !valid {
			t.failf("Parents[%d] is %d, which does not suit level %d", v, parent, levels[v])
		}
	}
}

func (t *trial) verifyTrace(summary semiring.Summary, trace []semiring.Step, traced bool, levels []int32) {
	want := semiring.Summary{Depth: int(slices.Max(levels))}
	found := make([]int, want.Depth+1)
	for _, level := range levels {
		if level != semiring.Unreached {
			want.Reached++
			found[level]++
		}
	}
	if summary != want {
		t.failf("the summary has %d reached and depth %d, want %d and %d", summary.Reached, summary.Depth, want.Reached, want.Depth)
	}
	if traced && len(trace) != want.Depth {
		t.failf("Trace was called %d times for %d levels", len(trace), want.Depth)
	}
	for k, step := range trace {
		if step.Level != k+1 || step.Found != found[k+1] || step.Kernel == "" {
			t.failf("Trace was told level %d, %d found, kernel %q; want level %d, %d found and a name",
				step.Level, step.Found, step.Kernel, k+1, found[k+1])
		}
	}
}
