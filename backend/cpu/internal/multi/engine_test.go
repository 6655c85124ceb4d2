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
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/tests/testgraph"
)

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 1)) }

func TestEachSinkUnderEachRule(t *testing.T) {
	eachSeed(t, 60, func(t *testing.T, random *rand.Rand) {
		m := testgraph.Bushy(random, []int{1, 30, 63, 200, 513}[random.IntN(5)])
		f := newFixture(random, m, Config{Threads: 1 + random.IntN(8)})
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
		m := testgraph.Bushy(random, 12*segment)
		f := newFixture(random, m, Config{Threads: 2 + random.IntN(3)})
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

func TestEachBudgetIsKept(t *testing.T) {
	random := seeded()
	m := testgraph.Bushy(random, 20000)
	for _, perVertex := range []int{3, 5, 100, 200, 300, 450, 700} {
		for _, levels := range []bool{false, true} {
			budget := int64(perVertex * m.Rows())
			f := newFixture(random, m, Config{Threads: 4, Budget: budget})
			f.forward()
			s := backend.Searches{Walk: from(randomVertices(random, m.Rows(), 3*width))}
			if perVertex < batchBytes+totalBytes+harmonicBytes || levels {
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
		m := testgraph.Bushy(random, 300)
		f := newFixture(random, m, Config{Threads: 4, Budget: int64(m.Rows() * (4 + random.IntN(700)))})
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
		m := testgraph.Bushy(random, 40)
		f := newFixture(random, m, Config{Threads: 2})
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
	m := testgraph.Bushy(seeded(), 200)
	f := newFixture(seeded(), m, Config{Threads: 2})
	for k := range 6 {
		t.Run("", func(t *testing.T) {
			t.Parallel()
			f.check(t, from(allVertices(m.Rows())), []sinks{{levels: true}, {byTarget: allSums}, {bySource: allSums}}[k%3])
		})
	}
}

// unevenMesh is a small 3-D grid without some edges, so that it has rows of all lengths and
// several components.
func unevenMesh(random *rand.Rand) *matrix.Matrix {
	sides := [3]int{20 + random.IntN(20), 1 + random.IntN(7), 1 + random.IntN(5)}
	s, missing := &sketch{Rand: random, n: sides[0] * sides[1] * sides[2]}, 3+random.IntN(200)
	for v := range s.n {
		stride := 1
		for _, side := range sides {
			if v/stride%side < side-1 && random.IntN(missing) > 0 {
				s.link(v, v+stride)
			}
			stride *= side
		}
	}
	return s.matrix()
}

func TestBandsOfOneColourGiveTheSums(t *testing.T) {
	alternated := 0
	eachSeed(t, 11, func(t *testing.T, random *rand.Rand) {
		const side = 23 // odd, so that a vertex's colour is the parity of its number
		m := testgraph.Matrix(t, "grid:23x23x23")
		f := newFixture(random, m, Config{Threads: 1})
		held := f.forward().takeBatch(nil, 1)
		held.release()
		sources, colour := randomVertices(random, side*side*2, 30), random.Uint32N(2)
		for k := range sources {
			sources[k] = sources[k]&^1 | colour
		}
		walk := from(sources)
		if random.IntN(2) == 0 {
			walk.MaxDepth = 8 + random.IntN(30)
		}
		f.check(t, walk, sinks{bySource: random.IntN(2) * random.IntN(16), byTarget: 1 + random.IntN(3)})
		if held.band != nil && held.band.alternates {
			alternated++
		}
	})
	if alternated == 0 {
		t.Error("no band alternated")
	}
}

func TestBandsGiveTheSums(t *testing.T) {
	bands := 0
	eachSeed(t, 100, func(t *testing.T, random *rand.Rand) {
		m := unevenMesh(random)
		f := newFixture(random, m, Config{Threads: 1})
		held := f.forward().takeBatch(nil, 1)
		held.release()
		for range 3 { // later calls reuse the memory of earlier ones
			walk := from(randomVertices(random, m.Rows()/(1+random.IntN(4)), []int{9, 20, 511, 600}[random.IntN(4)]))
			if random.IntN(2) == 0 {
				walk.MaxDepth = random.IntN(20)
			}
			f.check(t, walk, sinks{bySource: random.IntN(2) * random.IntN(16), byTarget: random.IntN(4 << (2 * random.IntN(2)))})
		}
		if held.band != nil && len(held.band.starts) > 0 {
			bands++
		}
	})
	if bands == 0 {
		t.Error("no batch ran as a band")
	}
}
