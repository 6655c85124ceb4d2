package multi

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"go.uber.org/goleak"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/isa"
	"github.com/boolblas/boolblas/matrix"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func allVertices(n int) []uint32 {
	vertices := make([]uint32, n)
	for v := range vertices {
		vertices[v] = uint32(v)
	}
	return vertices
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// sketch is a graph being drawn.
type sketch struct {
	*rand.Rand
	n        int
	edges    []matrix.Edge
	directed bool
}

func (s *sketch) arc(u, v int) {
	s.edges = append(s.edges, matrix.Edge{From: uint32(u), To: uint32(v)})
}

// link joins u and v; if the graph is directed, in any of three ways.
func (s *sketch) link(u, v int) {
	way := 0
	if s.directed {
		way = s.IntN(4)
	}
	if way != 1 {
		s.arc(u, v)
	}
	if way != 2 {
		s.arc(v, u)
	}
}

func (s *sketch) matrix() *matrix.Matrix { return must(matrix.FromEdges(s.n, s.n, s.edges)) }

func ringGraph(n int, steps ...int) *matrix.Matrix {
	s := &sketch{n: n}
	for v := range n {
		for _, step := range steps {
			s.link(v, (v+step)%n)
		}
	}
	return s.matrix()
}

// fixture is an engine, with a plain search as its oracle and for its singles.
type fixture struct {
	*Engine
	m       *matrix.Matrix
	blocked []uint32
	singles atomic.Int64
}

// newFixture stores m in a random order. The engine batches all that it can.
func newFixture(random *rand.Rand, m *matrix.Matrix, c Config) *fixture {
	if random.IntN(4) > 0 {
		toNew := allVertices(m.Rows())
		random.Shuffle(len(toNew), func(i, j int) { toNew[i], toNew[j] = toNew[j], toNew[i] })
		c.Order = must(matrix.NewOrder("random", toNew))
	}
	stored := must(m.Permute(context.Background(), c.Order, c.Order))
	c.Matrix = func(transpose bool) *matrix.Matrix { return oriented(stored, transpose) }
	c.ISA = isa.Available()[random.IntN(len(isa.Available()))]
	if c.Budget == 0 {
		c.Budget = 1 << 30
	}
	f := &fixture{Engine: New(c), m: m}
	f.batchCost, f.levelCost = 0, 0
	return f
}

func oriented(m *matrix.Matrix, transpose bool) *matrix.Matrix {
	if transpose {
		return m.Transpose()
	}
	return m
}

func (f *fixture) search(source uint32, transpose bool, maxDepth int, levels []int32) (s backend.Summary) {
	const shut = -2
	for v := range levels {
		levels[v] = backend.Unreached
	}
	for _, v := range f.blocked {
		levels[v] = shut
	}
	m, queue := oriented(f.m, transpose), []uint32{source}
	levels[source] = 0
	for ; s.Reached < len(queue); s.Reached++ {
		u := queue[s.Reached]
		s.Depth = int(levels[u])
		for _, v := range m.Row(u) {
			if levels[v] == backend.Unreached && s.Depth < maxDepth {
				levels[v], queue = levels[u]+1, append(queue, v)
			}
		}
	}
	for _, v := range f.blocked {
		levels[v] = max(levels[v], backend.Unreached)
	}
	return s
}

func (f *fixture) run(ctx context.Context, s backend.Searches) error {
	var blocked []uint32
	for _, v := range f.blocked {
		blocked = append(blocked, f.Order.New(v))
	}
	return f.Run(ctx, s, blocked, func(ctx context.Context, source uint32, reversed bool, _ int, levels []int32) (backend.Summary, error) {
		f.singles.Add(1)
		return f.search(source, s.Transposed != reversed, s.MaxDepth, levels), ctx.Err()
	})
}

// newSums wants the slices that the low four bits of which choose.
func newSums(n, which int) (s backend.Sums) {
	if which&1 != 0 {
		s.Reached = make([]uint32, n)
	}
	if which&2 != 0 {
		s.Farness = make([]uint64, n)
	}
	if which&4 != 0 {
		s.Harmonic = make([]backend.Harmonic, n)
	}
	if which&8 != 0 {
		s.Eccentricity = make([]uint32, n)
	}
	return s
}

const allSums = 15

func equalSums(a, b backend.Sums) bool {
	return slices.Equal(a.Reached, b.Reached) && slices.Equal(a.Farness, b.Farness) &&
		slices.Equal(a.Harmonic, b.Harmonic) && slices.Equal(a.Eccentricity, b.Eccentricity)
}

// sinks says what a check asks for; bySource and byTarget are as for newSums.
type sinks struct {
	levels             bool
	bySource, byTarget int
}

// check runs walk, and compares each sink with plain searches.
func (f *fixture) check(t *testing.T, walk backend.Walk, wanted sinks) {
	t.Helper()
	n, count := f.m.Rows(), len(walk.Sources)
	s := backend.Searches{Walk: walk, BySource: newSums(count, wanted.bySource), ByTarget: newSums(n, wanted.byTarget)}
	bySource, byTarget, want := newSums(count, wanted.bySource), newSums(n, wanted.byTarget), make([]int32, n)
	delivered, done := 0, 0
	if wanted.levels {
		s.Levels = func(k int, levels []int32) error {
			f.search(walk.Sources[k], walk.Transposed, walk.MaxDepth, want)
			if (k != delivered || !slices.Equal(levels, want)) && !t.Failed() {
				t.Errorf("delivery %d is for source number %d, or its levels are wrong", delivered, k)
			}
			delivered++
			return nil
		}
	}
	s.Progress = func(now int) {
		if now < done || now > count {
			t.Errorf("progress went from %d to %d of %d", done, now, count)
		}
		done = now
	}
	if err := f.run(t.Context(), s); err != nil || done != count || wanted.levels && delivered != count {
		t.Fatalf("%d of %d done and %d delivered: %v", done, count, delivered, err)
	}
	if wanted.bySource|wanted.byTarget == 0 {
		return
	}
	for k, source := range walk.Sources {
		f.search(source, walk.Transposed, walk.MaxDepth, want)
		for v, d := range want {
			if d > 0 {
				bySource.Add(k, uint32(d), 1)
				byTarget.Add(v, uint32(d), 1)
			}
		}
	}
	if !equalSums(s.BySource, bySource) || !equalSums(s.ByTarget, byTarget) {
		t.Fatalf("on a %v, sums by source are right: %t; by target: %t", f.m, equalSums(s.BySource, bySource), equalSums(s.ByTarget, byTarget))
	}
}

func randomVertices(random *rand.Rand, n, count int) []uint32 {
	vertices := make([]uint32, count)
	for k := range vertices {
		vertices[k] = random.Uint32N(uint32(n))
	}
	return vertices
}

func from(sources []uint32) backend.Walk {
	return backend.Walk{Sources: sources, MaxDepth: backend.NoLimit}
}

// eachSeed runs a property for a number of seeds, or a tenth of them with -short.
func eachSeed(t *testing.T, seeds int, property func(t *testing.T, random *rand.Rand)) {
	if testing.Short() {
		seeds = (seeds + 9) / 10
	}
	for seed := 0; seed < seeds && !t.Failed(); seed++ {
		t.Run("", func(t *testing.T) { property(t, rand.New(rand.NewPCG(uint64(seed), 7))) })
	}
}
