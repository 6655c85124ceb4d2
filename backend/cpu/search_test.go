package cpu

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
	"github.com/boolblas/boolblas/tests/testgraph"
)

func mustLoad(t *testing.T, b *Backend, m *matrix.Matrix, options ...semiring.LoadOption) *semiring.Matrix {
	t.Helper()
	a, err := semiring.Load(t.Context(), b, m, options...)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = a.Close() })
	return a
}

func loadDirectly(t *testing.T, b *Backend, m *matrix.Matrix, order *matrix.Order, searches int) *loaded {
	t.Helper()
	space := backend.Space{Len: m.Rows(), Order: order}
	l, err := b.Load(t.Context(), m, backend.Layout{Rows: space, Cols: space, Hints: backend.Hints{Searches: searches, MaxMemory: 1 << 30}})
	if err != nil {
		t.Fatal(err)
	}
	return l.(*loaded)
}

func wholeSearch(source uint32) backend.Search {
	return backend.Search{Walk: backend.Walk{Sources: []uint32{source}, MaxDepth: backend.NoLimit}, Target: backend.NoVertex}
}

func TestLayoutsWaitUntilTheyAreMissed(t *testing.T) {
	b, grid := New(), testgraph.Matrix(t, "grid:150x150")
	clusters, err := b.Order(t.Context(), grid, backend.Hints{})
	if err != nil {
		t.Fatal(err)
	}
	var oneWay matrix.Builder
	for i, j := range testgraph.Matrix(t, "urand:12").All() {
		if (i+2*j)%5 != 0 {
			oneWay.Add(i, j)
		}
	}
	directed, err := oneWay.Build(t.Context(), 1<<12, 1<<12)
	if err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct {
		m     *matrix.Matrix
		order *matrix.Order
		built func(*loaded) bool
	}{
		"tiles":     {grid, clusters, func(l *loaded) bool { return l.forward.tiles.get() != nil }},
		"transpose": {directed, nil, func(l *loaded) bool { return l.backward.hasRows.Load() }},
		"columns":   {directed, nil, func(l *loaded) bool { return l.backward.columns.get() != nil }},
	} {
		l, searches := loadDirectly(t, b, c.m, c.order, 0), 0
		for ; !c.built(l) && searches < 50; searches++ {
			if _, err := l.FixedPoint(t.Context(), wholeSearch(7)); err != nil {
				t.Fatal(err)
			}
		}
		if searches < 2 || searches > layoutSearches {
			t.Errorf("%s: built by search %d", name, searches)
		}
		if !c.built(loadDirectly(t, b, c.m, c.order, layoutSearches)) {
			t.Errorf("%s: not built by Load, though searches were promised", name)
		}
	}
}

// A pass over the bitmap would have to merge the blocked set or go dense.
func TestASmallSearchMakesNoPass(t *testing.T) {
	b, m := New(), testgraph.Matrix(t, "grid:300x300")
	l := loadDirectly(t, b, m, nil, 1000)
	blocked := &bitVector{set: newSet(m.Rows()), b: b, space: l.layout.Rows}
	for v := range uint32(m.Rows()) {
		if v%300 >= 6 || v/300 >= 5 {
			blocked.insert(v)
		}
	}
	spec := wholeSearch(0)
	spec.Blocked = blocked
	var list []uint32
	allocations := testing.AllocsPerRun(10, func() {
		if _, err := l.ListReached(t.Context(), spec, &list); err != nil {
			t.Fatal(err)
		}
	})
	s := l.lastSearch.Load()
	if len(list) != 30 || allocations != 0 || s.blockedMerged || s.anyDense {
		t.Errorf("reached %d, with %v allocations; merged %t, dense %t", len(list), allocations, s.blockedMerged, s.anyDense)
	}
}

// Partitions run ahead of the search, and must stop at the very level that it wants.
func TestPartitionsStopWhereTheSearchDoes(t *testing.T) {
	m, random := testgraph.Matrix(t, "rgg:14"), rand.New(rand.NewPCG(2, 0))
	a := mustLoad(t, New(WithThreads(4), withCosts(func(c *costs) { c.partitionVertices = 3 })), m, semiring.ExpectSearches(1000))
	n := uint32(m.Rows())
	levels, visited := make([]int32, n), a.NewVector()
	for round := range 40 {
		source, target := random.Uint32N(n), random.Uint32N(n)
		want := plainLevels(m, source)
		depth, traced := int(want[target]), 1
		if depth < 0 {
			continue
		}
		s := semiring.Search{Sources: []uint32{source}, Levels: levels, Visited: visited, Target: &target}
		if round%2 == 0 {
			s.Target, s.MaxDepth = nil, &depth
		}
		s.Trace = func(step semiring.Step) { traced += step.Found }
		summary, err := semiring.FixedPoint(t.Context(), a, s)
		if err != nil {
			t.Fatal(err)
		}
		var reached []uint32
		for v, level := range want {
			if int(level) > depth {
				want[v] = semiring.Unreached
			} else if level >= 0 {
				reached = append(reached, uint32(v))
			}
		}
		got, err := visited.Indices()
		if err != nil || !slices.Equal(got, reached) || !slices.Equal(levels, want) {
			t.Fatalf("round %d: wrong levels or visited set: %v", round, err)
		}
		if summary.Depth != depth || summary.Reached != len(reached) || traced != len(reached) {
			t.Fatalf("round %d: got %+v and traced %d, want depth %d and %d reached", round, summary, traced, depth, len(reached))
		}
	}
}

func TestPartitionsShareALargeFrontier(t *testing.T) {
	b, m := New(WithThreads(4), withCosts(func(c *costs) { c.partitionVertices, c.helpedLevels = 4, math.MaxInt })), testgraph.Matrix(t, "grid:200x200")
	order, err := b.Order(t.Context(), m, backend.Hints{})
	if err != nil {
		t.Fatal(err)
	}
	l := loadDirectly(t, b, m, order, 1000)
	if _, err := l.FixedPoint(t.Context(), wholeSearch(20100)); err != nil {
		t.Fatal(err)
	}
	if got := len(l.lastSearch.Load().partitions.all); got != 4 {
		t.Errorf("the search used %d partitions", got)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	spec := wholeSearch(20100)
	spec.Trace = func(step backend.Step) {
		if step.Kernel == tilesKernel {
			cancel()
		}
	}
	if _, err := l.FixedPoint(ctx, spec); !errors.Is(err, context.Canceled) {
		t.Errorf("a search cancelled on tiles returned %v", err)
	}
}

func TestOrders(t *testing.T) {
	for name, c := range map[string]struct {
		m    *matrix.Matrix
		want string
	}{
		"hubs":                       {testgraph.Matrix(t, "kron:12"), "degree"},
		"random":                     {testgraph.Matrix(t, "urand:13"), "none"},
		"a mesh":                     {testgraph.Matrix(t, "grid:20x20x20"), "clusters"},
		"a mesh with some long rows": {roughMesh(t), "clusters"},
	} {
		order, err := New().Order(t.Context(), c.m, backend.Hints{})
		if err != nil || order.Name() != c.want {
			t.Errorf("%s: got the order %q, want %q: %v", name, order.Name(), c.want, err)
		}
	}
}
