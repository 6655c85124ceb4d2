package multi

import (
	"context"
	"errors"
	"math/rand/v2"
	"runtime"
	"sync"
	"testing"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/errs"
)

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 1)) }

func randomShortcuts(random *rand.Rand) Shortcuts {
	on := func() bool { return random.IntN(4) > 0 }
	return Shortcuts{Components: on(), Trees: on(), Twins: on(), Nearby: on()}
}

func TestShortcutsKeepTheSums(t *testing.T) {
	eachSeed(t, 1200, func(t *testing.T, random *rand.Rand) {
		m := bushyGraph(random, 1+random.IntN([]int{4, 12, 12, 40}[random.IntN(4)]))
		f := newFixture(random, m, Config{Threads: 1 + random.IntN(3), Shortcuts: randomShortcuts(random)})
		for _, sources := range [][]uint32{allVertices(m.Rows()), randomVertices(random, m.Rows(), 1+random.IntN(2*m.Rows()))} {
			walk := from(sources)
			walk.Transposed, walk.Direction = random.IntN(2) == 0, backend.Direction(random.IntN(3))
			f.check(t, walk, sinks{byTarget: allSums})
			f.check(t, walk, sinks{bySource: allSums})
		}
	})
}

func TestEachSinkUnderEachRule(t *testing.T) {
	eachSeed(t, 60, func(t *testing.T, random *rand.Rand) {
		m := bushyGraph(random, []int{1, 30, 63, 200, 513}[random.IntN(5)])
		f := newFixture(random, m, Config{Threads: 1 + random.IntN(8), Shortcuts: randomShortcuts(random)})
		if random.IntN(4) == 0 {
			f.Engine = New(f.Config) // with its own choice of single searches
		}
		for range 4 { // later calls reuse the memory of earlier ones
			walk := from(randomVertices(random, m.Rows(), []int{1, 63, 65, 511, 513, 1100}[random.IntN(6)]))
			walk.Transposed, walk.Direction = random.IntN(2) == 0, backend.Direction(random.IntN(5)%3)
			if random.IntN(3) == 0 {
				walk.MaxDepth = random.IntN(6)
			}
			f.blocked = randomVertices(random, m.Rows(), random.IntN(2)*random.IntN(1+m.Rows()/4))
			f.check(t, walk, sinks{random.IntN(3) == 0, random.IntN(2) * random.IntN(16), random.IntN(2) * random.IntN(16)})
		}
	})
}

func TestThreadsShareOneBatch(t *testing.T) {
	eachSeed(t, 4, func(t *testing.T, random *rand.Rand) {
		m := bushyGraph(random, 12*segment)
		f := newFixture(random, m, Config{Threads: 2 + random.IntN(3), Shortcuts: allShortcuts})
		f.served.Store(sourcesToRepay)
		walk := from(randomVertices(random, m.Rows(), 70))
		walk.Direction = backend.Direction(random.IntN(2) * int(backend.Pull))
		for _, wanted := range []sinks{{levels: true}, {bySource: allSums, byTarget: allSums}, {byTarget: allSums}} {
			f.check(t, walk, wanted)
		}
	})
}

func TestThreadsRelayLongLevels(t *testing.T) {
	random := seeded()
	f := newFixture(random, ringGraph(verticesToRelay+1, 1, 1000), Config{Threads: 3})
	walk := from(randomVertices(random, f.m.Rows(), maxProbes+5))
	walk.MaxDepth = 9
	f.check(t, walk, sinks{levels: true})
	if singles := f.singles.Load(); singles != maxProbes {
		t.Errorf("%d searches ran singly", singles)
	}
}

func TestStaggeredLanes(t *testing.T) {
	eachSeed(t, 10, func(t *testing.T, random *rand.Rand) {
		// A path of 60 leads to a small world, so sources start up to maxDelay apart.
		s := &sketch{Rand: random, n: 300, directed: random.IntN(2) == 0}
		for v := range 60 {
			s.arc(v, v+1)
		}
		for range 700 {
			s.link(60+s.IntN(240), 60+s.IntN(240))
		}
		f := newFixture(random, s.matrix(), Config{Threads: 2})
		f.blocked = []uint32{70, 80, 90}
		walk := from(append(allVertices(s.n), randomVertices(random, s.n, 300)...))
		walk.Direction = backend.Direction(random.IntN(3))
		f.check(t, walk, sinks{levels: true})
		if singles := f.singles.Load(); singles < 2 || singles > 2+maxLandmarks {
			t.Errorf("%d single searches are not a probe and its landmarks", singles)
		}
	})
}

func TestDeepSearchesRunSingly(t *testing.T) {
	for _, depth := range []int{253, 254, 255, 256, 300} {
		// The first source lies in a star, so only the batch meets the path.
		s := &sketch{n: 2 * depth}
		for v := range depth {
			s.link(v, v+1)
		}
		for v := depth + 2; v < s.n; v++ {
			s.link(depth+1, v)
		}
		f := newFixture(seeded(), s.matrix(), Config{Threads: 3})
		f.check(t, from([]uint32{uint32(depth + 1), 5, 0, 9}), sinks{levels: true, byTarget: allSums})
		if singles := f.singles.Load(); depth != 254 && (singles == 1) != (depth < 254) {
			t.Errorf("at depth %d, %d searches ran singly", depth, singles)
		}
	}
}

func TestFoldLeavesOnlyTheCore(t *testing.T) {
	// A ring of 6 with two twins of vertex 0, a path of 3 and a leaf, and a lone vertex.
	s := &sketch{n: 13}
	for _, e := range [][2]int{{0, 1}, {1, 2}, {2, 3}, {3, 4}, {4, 5}, {5, 0}, {6, 1}, {6, 5}, {7, 1}, {7, 5}, {3, 8}, {8, 9}, {9, 10}, {7, 11}} {
		s.link(e[0], e[1])
	}
	g := newFixture(seeded(), s.matrix(), Config{}).forward()
	for use, want := range map[Shortcuts]int{{Trees: true}: 8, {Twins: true}: 11, allShortcuts: 6} {
		if f := must(newFold(t.Context(), g, use, 1)); f.core.n != want {
			t.Errorf("%+v leaves %d vertices, not %d", use, f.core.n, want)
		}
	}
}

func TestSurveyConfinesAndGroups(t *testing.T) {
	const side = 8 * width
	s := &sketch{n: 2 * side} // two paths: the even vertices and the odd
	for v := range s.n - 2 {
		s.link(v, v+2)
	}
	f := newFixture(seeded(), s.matrix(), Config{})
	g := f.forward()
	survey := must(newSurvey(t.Context(), g, allShortcuts))
	near := 0
	for first := 0; first < g.n; first += width {
		seeds := survey.sequence[first : first+width]
		if within := survey.scope(g, seeds); len(within.vertices) != side || within.arcs != 2*(side-1) {
			t.Fatalf("a batch may reach %d vertices over %d arcs", len(within.vertices), within.arcs)
		}
		lo, hi := uint32(none), uint32(0)
		for _, v := range seeds {
			lo, hi = min(lo, f.Order.Old(v)), max(hi, f.Order.Old(v))
		}
		if hi-lo < 2*width {
			near++
		}
	}
	if near < g.n/width-4 {
		t.Errorf("only %d batches are unbroken stretches of a path", near)
	}
}

func TestEachBudgetIsKept(t *testing.T) {
	random := seeded()
	m := bushyGraph(random, 20000)
	for _, perVertex := range []int{3, 5, 100, 200, 300, 450, 700} {
		for _, levels := range []bool{false, true} {
			budget := int64(perVertex * m.Rows())
			f := newFixture(random, m, Config{Threads: 4, Budget: budget, Shortcuts: allShortcuts})
			f.served.Store(sourcesToRepay)
			f.forward()
			s := backend.Searches{Walk: from(randomVertices(random, m.Rows(), 3*width))}
			if perVertex < batchBytes+tallyBytes || levels {
				s.Sources = s.Sources[:20]
			}
			if s.ByTarget = newSums(m.Rows(), allSums); levels {
				s.Levels = func(int, []int32) error { return nil }
			}
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			err := f.Run(t.Context(), s, nil, func(context.Context, uint32, bool, int, []int32) (backend.Summary, error) {
				return backend.Summary{}, nil
			})
			runtime.ReadMemStats(&after)
			if errors.Is(err, errs.Memory) != (perVertex < 4) {
				t.Errorf("with %d bytes a vertex: %v", perVertex, err)
			}
			if used := int64(after.TotalAlloc - before.TotalAlloc); used > budget+budget/50 {
				t.Errorf("with a budget of %d, levels %t took %d bytes", budget, levels, used)
			}
		}
	}
}

func TestSmallBudgetsGiveTheSameResults(t *testing.T) {
	eachSeed(t, 20, func(t *testing.T, random *rand.Rand) {
		m := bushyGraph(random, 300)
		f := newFixture(random, m, Config{Threads: 4, Budget: int64(m.Rows() * (4 + random.IntN(700))), Shortcuts: allShortcuts})
		f.check(t, from(allVertices(m.Rows())), sinks{levels: random.IntN(2) == 0, byTarget: allSums})
	})
}

func TestAnErrorEndsTheDeliveries(t *testing.T) {
	refusal := errors.New("enough")
	for _, batchCost := range []int{0, width} {
		for _, last := range []int{0, 1, 2, 7, 39} {
			f := newFixture(seeded(), ringGraph(50, 1, 7), Config{Threads: 3})
			f.batchCost = batchCost
			s, calls := backend.Searches{Walk: from(allVertices(40))}, 0
			s.Levels = func(k int, _ []int32) error {
				if calls++; k == last {
					return refusal
				}
				return nil
			}
			if err := f.run(t.Context(), s); !errors.Is(err, refusal) || calls != last+1 {
				t.Errorf("refusing number %d: %d calls and %v", last, calls, err)
			}
			f.check(t, s.Walk, sinks{levels: true})
		}
	}
}

// fuse is a context that ends when it has been looked at a number of times.
type fuse struct {
	context.Context
	mutex sync.Mutex
	looks int
}

func (f *fuse) Err() error {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if f.looks--; f.looks < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellingAnywhereLeavesTheEngineSound(t *testing.T) {
	eachSeed(t, 100, func(t *testing.T, random *rand.Rand) {
		m := bushyGraph(random, 40)
		f := newFixture(random, m, Config{Threads: 2, Shortcuts: allShortcuts})
		s, wanted := backend.Searches{Walk: from(allVertices(m.Rows()))}, sinks{byTarget: allSums}
		if s.ByTarget = newSums(m.Rows(), allSums); random.IntN(3) == 0 {
			s.Levels, wanted.levels = func(int, []int32) error { return nil }, true
		}
		ctx := &fuse{Context: t.Context(), looks: random.IntN(50)}
		if err := f.run(ctx, s); errors.Is(err, context.Canceled) != (ctx.looks < 0) {
			t.Errorf("got %v with %d looks left", err, ctx.looks)
		}
		f.check(t, s.Walk, wanted)
	})
}

func TestCallsOverlap(t *testing.T) {
	m := bushyGraph(seeded(), 200)
	f := newFixture(seeded(), m, Config{Threads: 2, Shortcuts: allShortcuts})
	for k := range 6 {
		t.Run("", func(t *testing.T) {
			t.Parallel()
			f.check(t, from(allVertices(m.Rows())), []sinks{{levels: true}, {byTarget: allSums}, {bySource: allSums}}[k%3])
		})
	}
}
