package sweep

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/isa"
	"github.com/boolblas/boolblas/internal/notice"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/gen"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func usual() Options { return Options{Threads: 2, ISA: isa.Best(), MaxMemory: 1 << 32} }

func generate(spec string) *matrix.Matrix {
	return must(gen.FromSpec(context.Background(), spec, gen.Options{}))
}

func vertices(n int) []uint32 {
	all := make([]uint32, n)
	for v := range all {
		all[v] = uint32(v)
	}
	return all
}

// newSums returns the sinks whose bits are in wanted, holding something already.
func newSums(n, wanted int) (s backend.Sums) {
	if wanted&1 != 0 {
		s.Reached = filled[uint32](nil, n, 7)
	}
	if wanted&2 != 0 {
		s.Farness = filled[uint64](nil, n, 7)
	}
	if wanted&4 != 0 {
		s.Eccentricity = filled[uint32](nil, n, 1)
	}
	if wanted&8 != 0 {
		s.Harmonic = filled(nil, n, backend.Harmonic{Whole: 7, Fraction: 1 << 63})
	}
	return s
}

const closenessSums, allSums = 3, 15

func newSearches(n int, sources []uint32, bySource, byTarget int) backend.Searches {
	return backend.Searches{
		Walk:     backend.Walk{Sources: sources, MaxDepth: backend.NoLimit},
		BySource: newSums(len(sources), bySource), ByTarget: newSums(n, byTarget),
	}
}

// searchPlainly is the oracle: a breadth-first search from each source.
func searchPlainly(m *matrix.Matrix, s backend.Searches) {
	if s.Transposed {
		m = m.Transpose()
	}
	var level []int32
	var queue []uint32
	for k, source := range s.Sources {
		level = filled(level, m.Rows(), backend.Unreached)
		level[source], queue = 0, append(queue[:0], source)
		for head := 0; head < len(queue) && int(level[queue[head]]) < s.MaxDepth; head++ {
			for _, v := range m.Row(queue[head]) {
				if level[v] == backend.Unreached {
					level[v], queue = level[queue[head]]+1, append(queue, v)
					s.BySource.Add(k, uint32(level[v]), 1)
					s.ByTarget.Add(int(v), uint32(level[v]), 1)
				}
			}
		}
	}
}

func differ[T comparable](name string, got, want []T) error {
	for i := range want {
		if got[i] != want[i] {
			return fmt.Errorf("%s[%d] is %v, want %v", name, i, got[i], want[i])
		}
	}
	return nil
}

func compare(name string, got, want backend.Sums) error {
	return errors.Join(differ(name+".Reached", got.Reached, want.Reached), differ(name+".Farness", got.Farness, want.Farness),
		differ(name+".Harmonic", got.Harmonic, want.Harmonic), differ(name+".Eccentricity", got.Eccentricity, want.Eccentricity))
}

// check runs the searches on sw, which holds m in some order, and on the oracle.
func check(sw *Sweeper, m *matrix.Matrix, sources []uint32, transpose bool, bySource, byTarget int) error {
	return checkWithin(sw, m, sources, transpose, bySource, byTarget, backend.NoLimit)
}

func checkWithin(sw *Sweeper, m *matrix.Matrix, sources []uint32, transpose bool, bySource, byTarget, limit int) error {
	got, want := newSearches(m.Rows(), sources, bySource, byTarget), newSearches(m.Rows(), sources, bySource, byTarget)
	got.Transposed, want.Transposed = transpose, transpose
	got.MaxDepth, want.MaxDepth = limit, limit
	var reports []int
	got.Progress = func(done int) { reports = append(reports, done) }
	if err := sw.Run(context.Background(), got); err != nil {
		return err
	}
	if !slices.IsSorted(reports) || reports[len(reports)-1] != len(sources) {
		return fmt.Errorf("progress was %v for %d sources", reports, len(sources))
	}
	searchPlainly(m, want)
	return errors.Join(compare("BySource", got.BySource, want.BySource), compare("ByTarget", got.ByTarget, want.ByTarget))
}

// lattice returns a grid with some edges left out, some one-way, and a few added
// at random, loops among them.
func lattice(random *rand.Rand, n, width int, kept, oneWay float64, extra int) *matrix.Matrix {
	var edges []matrix.Edge
	add := func(v, w int) {
		if random.IntN(2) == 0 {
			v, w = w, v
		}
		if edges = append(edges, matrix.Edge{From: uint32(v), To: uint32(w)}); random.Float64() >= oneWay {
			edges = append(edges, matrix.Edge{From: uint32(w), To: uint32(v)})
		}
	}
	for v := range n {
		for _, w := range []int{v + 1, v + width} {
			if w < n && random.Float64() < kept {
				add(v, w)
			}
		}
	}
	for range extra {
		add(random.IntN(n), random.IntN(n))
	}
	return must(matrix.FromEdges(n, n, edges))
}

func shuffled(random *rand.Rand, n int) []uint32 {
	all := vertices(n)
	random.Shuffle(n, func(i, j int) { all[i], all[j] = all[j], all[i] })
	return all
}

func TestSweepEqualsPlainSearches(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		choose := func(values ...int) int { return values[random.IntN(len(values))] }
		n := choose(1, 2, 3, 9, 63, 64, 65, 191, 193, 257, 511, 513, 700)
		m := lattice(random, n, choose(1, 2, 5, 25), float64(choose(0, 4, 7, 10, 10))/10, float64(choose(0, 0, 0, 2, 10))/10, choose(0, 0, 5, n, 3*n))
		o := usual()
		o.always, o.wide, o.Threads, o.ISA = true, choose(0, 0, 1) == 1, 1+random.IntN(8), isa.Available()[random.IntN(len(isa.Available()))]
		if choose(0, 1) == 1 {
			o.Order = must(matrix.NewOrder("random", shuffled(random, n)))
		}
		sw := New(must(m.Permute(t.Context(), o.Order, o.Order)), o)
		for range 2 {
			sources := shuffled(random, n)
			if count := choose(0, 0, 0, 1, 20, n, 600); count > 0 {
				sources = make([]uint32, count)
				for k := range sources {
					sources[k] = uint32(random.IntN(n))
				}
			}
			sinks := func() int { return choose(0, closenessSums, allSums, random.IntN(8), random.IntN(16)) }
			limit := choose(backend.NoLimit, backend.NoLimit, random.IntN(3), random.IntN(40))
			if err := checkWithin(sw, m, sources, choose(0, 1) == 1, sinks(), sinks(), limit); err != nil {
				t.Fatal(err)
			}
		}
	})
}

// Each choice of sinks, the empty one too, must work under a depth limit.
func TestEachChoiceOfSinksWithinALimit(t *testing.T) {
	m, o := generate("grid:40x30"), usual()
	o.always = true
	sw := New(m, o)
	for bySource := range allSums + 1 {
		for byTarget := range allSums + 1 {
			if err := checkWithin(sw, m, vertices(m.Rows()), false, bySource, byTarget, 9); err != nil {
				t.Fatalf("sinks %d and %d: %v", bySource, byTarget, err)
			}
		}
	}
}

// These graphs have several bands, and the last has no locality to give them.
func TestBands(t *testing.T) {
	const n = 2*bandVertices + 100
	random := rand.New(rand.NewPCG(5, 6))
	order := must(matrix.NewOrder("random", shuffled(random, n)))
	for k, m := range []*matrix.Matrix{
		lattice(random, n, 40, 0.8, 0, 10), lattice(random, n, 150, 0.7, 0.2, 0),
		must(lattice(random, n, 10, 0.7, 0, 0).Permute(t.Context(), order, order)),
	} {
		o := usual()
		o.always, o.Threads = true, 3
		if err := check(New(m, o), m, shuffled(random, n)[:12], k == 1, allSums, allSums); err != nil {
			t.Errorf("graph %d: %v", k, err)
		}
	}
}

// The lengths lie around the most that 16-bit lanes hold, and beyond 16 bits.
func TestLongPaths(t *testing.T) {
	for _, n := range []int{32767, 32768, 100_000} {
		if testing.Short() && n > 1<<16 {
			break
		}
		edges := make([]matrix.Edge, n-1)
		for v := range edges {
			edges[v] = matrix.Edge{From: uint32(v), To: uint32(v + 1)}
		}
		for _, m := range []*matrix.Matrix{generate(fmt.Sprintf("grid:%dx1", n)), must(matrix.FromEdges(n, n, edges))} {
			o := usual()
			o.always, o.ISA = true, isa.Available()[n%3%len(isa.Available())]
			sw := New(m, o)
			if err := check(sw, m, []uint32{0, 0, 1, uint32(n / 2), uint32(n - 1)}, false, allSums, allSums); err != nil {
				t.Errorf("%v: %v", m, err)
			}
			if p := sw.plan.Load(); p.narrow != (n <= 32767) || p.height > 40 {
				t.Errorf("%v: narrow is %v, and the height %d", m, p.narrow, p.height)
			}
		}
	}
}

func TestDeclines(t *testing.T) {
	grid := generate("grid:40x40")
	for name, c := range map[string]struct {
		m      *matrix.Matrix
		change func(*backend.Searches, *Options)
	}{
		"scale-free": {m: generate("kron:12")},
		"solid mesh": {m: generate("grid:26x26x26")},
		"random":     {m: generate("urand:12")},
		"much fill": {lattice(rand.New(rand.NewPCG(1, 2)), 40_000, 1, 1, 0, 12_000), func(s *backend.Searches, _ *Options) {
			*s = newSearches(40_000, s.Sources[:500], allSums, allSums)
		}},
		"few sources":  {grid, func(s *backend.Searches, _ *Options) { *s = newSearches(1600, s.Sources[:10], allSums, allSums) }},
		"small radius": {grid, func(s *backend.Searches, _ *Options) { s.MaxDepth = 5 }},
		"small components": {lattice(rand.New(rand.NewPCG(1, 2)), 40_000, 1, 0.99, 0, 0), func(s *backend.Searches, _ *Options) {
			*s = newSearches(40_000, s.Sources[:500], allSums, allSums)
		}},
		"levels":        {grid, func(s *backend.Searches, _ *Options) { s.Levels = func(int, []int32) error { return nil } }},
		"forced pull":   {grid, func(s *backend.Searches, _ *Options) { s.Direction = backend.Pull }},
		"little memory": {grid, func(_ *backend.Searches, o *Options) { o.MaxMemory = 100_000 }},
	} {
		n := c.m.Rows()
		s, o := newSearches(n, vertices(n), allSums, allSums), usual()
		if c.change != nil {
			c.change(&s, &o)
		}
		if err := New(c.m, o).Run(t.Context(), s); !errors.Is(err, backend.ErrSkip) {
			t.Errorf("%s: got %v, want ErrSkip", name, err)
		}
		if err := errors.Join(compare("BySource", s.BySource, newSums(len(s.Sources), allSums)), compare("ByTarget", s.ByTarget, newSums(n, allSums))); err != nil {
			t.Errorf("%s: a declined call wrote: %v", name, err)
		}
	}
}

func TestEachMemoryLimitIsExactOrDeclined(t *testing.T) {
	m, served := generate("grid:300x3"), 0
	for limit := int64(200_000); limit < 3_000_000; limit += limit / 4 {
		o := usual()
		o.MaxMemory = limit
		if err := check(New(m, o), m, vertices(m.Rows()), false, 0, closenessSums); err == nil {
			served++
		} else if served > 0 || !errors.Is(err, backend.ErrSkip) {
			t.Errorf("with %d bytes: %v", limit, err)
		}
	}
	if served == 0 {
		t.Error("no limit was enough")
	}
}

func TestTheBudgetInANoticeIsEnough(t *testing.T) {
	m := generate("grid:80x80")
	for _, limit := range []int64{1, 3 << 20, 4 << 20} {
		var heard []notice.Dropped
		ctx := notice.Listen(t.Context(), func(d notice.Dropped) { heard = append(heard, d) })
		run := func(budget int64) error {
			o := usual()
			o.MaxMemory = budget
			return New(m, o).Run(ctx, newSearches(m.Rows(), vertices(m.Rows()), 0, allSums))
		}
		if err := run(limit); len(heard) != 1 {
			t.Fatalf("with %d bytes: heard %v, and got %v", limit, heard, err)
		}
		if err := run(heard[0].Budget); err != nil || len(heard) != 1 {
			t.Errorf("with %d bytes and then as advised: heard %v, and got %v", limit, heard, err)
		}
	}
}

func TestAWideRadiusIsServed(t *testing.T) {
	m := generate("grid:40x40")
	if err := checkWithin(New(m, usual()), m, vertices(m.Rows()), false, 0, closenessSums, 20); err != nil {
		t.Error(err)
	}
}

func TestSmallCallsAddUpToOnePlan(t *testing.T) {
	m := generate("grid:30x30")
	sw, served := New(m, usual()), 0
	for sources := range slices.Chunk(vertices(m.Rows()), 50) {
		before := sw.plan.Load()
		if err := check(sw, m, sources, false, allSums, allSums); err == nil {
			served++
		} else if served > 0 || !errors.Is(err, backend.ErrSkip) {
			t.Fatal(err)
		}
		if before != nil && sw.plan.Load() != before {
			t.Fatal("the plan was made again")
		}
	}
	if served != 16 {
		t.Errorf("%d calls of 18 were served, want all from the third", served)
	}
}

func TestConcurrentCalls(t *testing.T) {
	m := generate("grid:30x30")
	sw := New(m, usual())
	var calls sync.WaitGroup
	for range 4 {
		calls.Go(func() {
			if err := check(sw, m, vertices(m.Rows()), false, 0, closenessSums); err != nil {
				t.Error(err)
			}
		})
	}
	calls.Wait()
}

// countdown is a context that ends after it has been asked so many times.
type countdown struct {
	context.Context
	left *int
}

func (c countdown) Err() error {
	if *c.left--; *c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellationAtAnyPointLosesNothing(t *testing.T) {
	m, o := generate("grid:30x20"), usual()
	o.Threads = 1
	for checks, finished := 0, false; !finished; checks += 1 + checks/3 {
		sw, left := New(m, o), checks
		err := sw.Run(countdown{t.Context(), &left}, newSearches(m.Rows(), vertices(m.Rows()), 0, closenessSums))
		if finished = left >= 0; !finished && !errors.Is(err, context.Canceled) {
			t.Fatalf("cancelled at check %d, got %v", checks, err)
		}
		if err := check(sw, m, vertices(planSearches), false, 0, closenessSums); err != nil {
			t.Fatalf("after cancelling at check %d: %v", checks, err)
		}
	}
}

// These graphs are large enough for cells within cells. The sweep without classes, which
// the tests above check, is fast enough to be the oracle.
func TestClassesChangeNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	graphs := []*matrix.Matrix{
		lattice(random, 9000, 90, 0.7, 0, 0), lattice(random, 9000, 60, 0.8, 0.3, 3), lattice(random, 6000, 20, 1, 1, 0),
		lattice(random, 9000, 3, 0.98, 0.02, 0), lattice(random, 6000, 70, 1, 0, 20),
		lattice(random, 8192, 2, 1, 0, 0),
	}
	if testing.Short() {
		graphs = graphs[:2]
	}
	for k, m := range graphs {
		n, o := m.Rows(), usual()
		o.always, o.Threads = true, 1+k%3
		plain := New(m, o)
		for _, set := range isa.Available() {
			sources := shuffled(random, n)[:1500]
			if set == isa.Best() && !testing.Short() {
				sources = append(vertices(n), sources[:3]...)
			}
			o.ISA = set
			sw := New(m, o)
			for _, c := range []struct{ sinks, limit int }{
				{closenessSums, backend.NoLimit}, {7, backend.NoLimit}, {closenessSums | 8, backend.NoLimit},
				{closenessSums, 25}, {closenessSums | 8, 70},
			} {
				sinks := c.sinks
				// Sums by source, of other than each vertex once, rule classes out.
				got, want := newSearches(n, sources, 0, sinks), newSearches(n, sources, 1, sinks)
				got.Transposed, want.Transposed = sinks != closenessSums, sinks != closenessSums
				got.MaxDepth, want.MaxDepth = c.limit, c.limit
				if err := errors.Join(sw.Run(t.Context(), got), plain.Run(t.Context(), want), compare("ByTarget", got.ByTarget, want.ByTarget)); err != nil {
					t.Errorf("graph %d, %v, %+v: %v", k, set, c, err)
				}
			}
			if err := check(sw, m, sources[:200], k%2 == 0, 0, allSums); err != nil {
				t.Errorf("graph %d, %v, against searches: %v", k, set, err)
			}
			if s := sw.plan.Load().directions[0]; len(s.cells) == 0 || k == 0 && s.layers < 2 {
				t.Errorf("graph %d has %d cells in %d layers", k, len(s.cells), s.layers)
			}
		}
	}
}

// So many sources lie at one end of a long path that they fill several classes, and
// that their distances to the other end add up to more than 32 bits.
func TestClassesDoNotOverflow(t *testing.T) {
	const n, sources = 30_000, 600_000
	o := usual()
	o.always, o.Threads = true, 1
	s := newSearches(n, make([]uint32, sources), 0, allSums)
	if err := New(generate(fmt.Sprintf("grid:%dx1", n)), o).Run(t.Context(), s); err != nil {
		t.Fatal(err)
	}
	want := newSums(n, allSums)
	for v := 1; v < n; v++ {
		want.Add(v, uint32(v), sources)
	}
	if err := compare("ByTarget", s.ByTarget, want); err != nil {
		t.Error(err)
	}
}
