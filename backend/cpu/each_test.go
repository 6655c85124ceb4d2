package cpu_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/internal/distsum"
	"github.com/boolblas/boolblas/internal/notice"
	"github.com/boolblas/boolblas/internal/reduce"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
	"github.com/boolblas/boolblas/tests/testgraph"
)

var eachSum = semiring.Sums{Reached: []uint32{}, Farness: []uint64{}, Harmonic: []semiring.Harmonic{}, Eccentricity: []uint32{}}

// plainLevels is a queue search by the rules of s.
func plainLevels(m *matrix.Matrix, s semiring.Searches, blocked []uint32, source uint32) (levels []int32, reached []uint32) {
	if s.Transposed {
		m = m.Transpose()
	}
	levels, reached = slices.Repeat([]int32{semiring.Unreached}, m.Rows()), []uint32{source}
	levels[source] = 0
	for head := 0; head < len(reached); head++ {
		u := reached[head]
		for _, v := range m.Row(u) {
			if levels[v] == semiring.Unreached && (s.MaxDepth == nil || int(levels[u]) < *s.MaxDepth) && !slices.Contains(blocked, v) {
				levels[v], reached = levels[u]+1, append(reached, v)
			}
		}
	}
	slices.Sort(reached)
	return levels, reached
}

// eachCase is a call, and the sinks that it wants.
type eachCase struct {
	semiring.Searches
	blocked                   []uint32
	bySource, byTarget, visit bool
}

// check compares each sink with plain searches.
func (c eachCase) check(t *testing.T, a *semiring.Matrix) {
	t.Helper()
	m, s := a.Host(), c.Searches
	var want semiring.Searches
	if c.bySource {
		s.BySource, want.BySource = distsum.Like(eachSum, len(s.Sources)), distsum.Like(eachSum, len(s.Sources))
	}
	if c.byTarget {
		s.ByTarget, want.ByTarget = distsum.Like(eachSum, m.Rows()), distsum.Like(eachSum, m.Rows())
	}
	if c.blocked != nil {
		s.Blocked = a.NewVector(c.blocked...)
	}
	visited, done := 0, 0
	if c.visit {
		s.Visit = func(k int, vertices []uint32, levels []int32) error {
			wantLevels, wantVertices := plainLevels(m, s, c.blocked, s.Sources[k])
			if k != visited || !slices.Equal(levels, wantLevels) || !slices.Equal(vertices, wantVertices) {
				return errors.New("a visit is wrong or out of turn")
			}
			visited++
			return nil
		}
	}
	s.Progress = func(now int) {
		if now < done || now > len(s.Sources) {
			t.Errorf("progress went from %d to %d of %d", done, now, len(s.Sources))
		}
		done = now
	}
	err := semiring.FixedPointEach(t.Context(), a, s)
	if err != nil || done != len(s.Sources) || c.visit && visited != done {
		t.Fatalf("%d of %d done and %d visited: %v", done, len(s.Sources), visited, err)
	}
	for k, source := range s.Sources {
		levels, reached := plainLevels(m, s, c.blocked, source)
		for _, v := range reached {
			if v != source {
				want.BySource.Add(k, uint32(levels[v]), 1)
				want.ByTarget.Add(int(v), uint32(levels[v]), 1)
			}
		}
	}
	if !reflect.DeepEqual(s.BySource, want.BySource) || !reflect.DeepEqual(s.ByTarget, want.ByTarget) {
		t.Fatalf("wrong sums on a %v for %+v", m, c)
	}
}

func someVertices(random *rand.Rand, n, count int) []uint32 {
	vertices := make([]uint32, count)
	for k := range vertices {
		vertices[k] = random.Uint32N(uint32(n))
	}
	return vertices
}

// overSeeds runs a property for a number of seeds, or a quarter of them with -short.
func overSeeds(t *testing.T, seeds int, property func(t *testing.T, random *rand.Rand)) {
	if testing.Short() {
		seeds /= 4
	}
	for seed := 0; seed < seeds && !t.Failed(); seed++ {
		t.Run("", func(t *testing.T) { property(t, rand.New(rand.NewPCG(uint64(seed), 7))) })
	}
}

func TestFoldingKeepsTheSums(t *testing.T) {
	overSeeds(t, 800, func(t *testing.T, random *rand.Rand) {
		m := testgraph.Bushy(random, 1+random.IntN([]int{4, 12, 12, 40}[random.IntN(4)]))
		without := cpu.EliminationSweep | cpu.Shortcut(random.Uint32()&random.Uint32())
		a := loadWith(t, m, cpu.Without(without), cpu.WithThreads(1+random.IntN(3)))
		for _, sources := range [][]uint32{reduce.AllVertices(m.Rows()), someVertices(random, m.Rows(), 1+random.IntN(2*m.Rows()))} {
			s := semiring.Searches{Sources: sources, Transposed: random.IntN(2) == 0, Direction: backend.Direction(random.IntN(3))}
			if random.IntN(2) == 0 {
				s.MaxDepth = new(random.IntN(9))
			}
			eachCase{Searches: s, byTarget: true}.check(t, a)
			eachCase{Searches: s, bySource: true}.check(t, a)
		}
	})
}

// Graphs of this size have several batches, and both small and large searches.
func TestEachSinkUnderEachRuleAndBudget(t *testing.T) {
	overSeeds(t, 48, func(t *testing.T, random *rand.Rand) {
		m := testgraph.Bushy(random, 200+random.IntN(700))
		budget := int64(m.Rows() * []int{40, 200, 400, 10000}[random.IntN(4)])
		a, err := semiring.Load(t.Context(), cpu.New(cpu.WithThreads(1+random.IntN(4))), m, semiring.WithMaxMemory(budget))
		must(t, err)
		defer a.Close()
		for range 4 {
			c := eachCase{bySource: random.IntN(2) == 0, byTarget: random.IntN(2) == 0, visit: random.IntN(3) == 0}
			c.Sources, c.Transposed = someVertices(random, m.Rows(), []int{1, 64, 65, 513, 1100}[random.IntN(5)]), random.IntN(2) == 0
			if random.IntN(3) > 0 {
				c.MaxDepth = new(random.IntN(6))
			}
			if random.IntN(3) == 0 {
				c.blocked = append(someVertices(random, m.Rows(), 10), c.Sources[0])
			}
			c.check(t, a)
		}
	})
}

// fuse is a context that ends when it has been looked at a number of times.
type fuse struct {
	context.Context
	looks atomic.Int64
}

func (f *fuse) Err() error {
	if f.looks.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellingAnywhereLeavesTheAnalysisSound(t *testing.T) {
	overSeeds(t, 120, func(t *testing.T, random *rand.Rand) {
		a := loadWith(t, testgraph.Bushy(random, 40), cpu.Without(cpu.EliminationSweep))
		c := eachCase{Searches: semiring.Searches{Sources: reduce.AllVertices(a.Rows().Len())}, byTarget: true}
		s, ctx := c.Searches, &fuse{Context: t.Context()}
		s.ByTarget = distsum.Like(eachSum, len(s.Sources))
		ctx.looks.Store(random.Int64N(60))
		if err := semiring.FixedPointEach(ctx, a, s); errors.Is(err, context.Canceled) != (ctx.looks.Load() < 0) {
			t.Errorf("got %v with %d looks left", err, ctx.looks.Load())
		}
		c.check(t, a)
	})
}

func TestReducedCallsOverlap(t *testing.T) {
	a := loadWith(t, testgraph.Bushy(rand.New(rand.NewPCG(1, 1)), 200), cpu.Without(cpu.EliminationSweep))
	for k := range 8 {
		t.Run("", func(t *testing.T) {
			t.Parallel()
			c := eachCase{bySource: k%2 == 0, byTarget: k%2 == 1, visit: k == 7}
			c.Sources = reduce.AllVertices(a.Rows().Len())
			if k >= 4 {
				c.MaxDepth = new(1)
			}
			c.check(t, a)
		})
	}
}

func bytesAllocatedBy(do func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	do()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestShallowSearchesAllocateNothingOfTheGraphsSize(t *testing.T) {
	a := loadWith(t, testgraph.Matrix(t, "grid:400x400"))
	n, sources := a.Rows().Len(), []uint32{5, 80000, 159999}
	for name, s := range map[string]semiring.Searches{
		"visit": {Visit: func(int, []uint32, []int32) error { return nil }},
		"sums":  {BySource: distsum.Like(eachSum, len(sources)), ByTarget: distsum.Like(eachSum, n)},
	} {
		s.Sources, s.MaxDepth = sources, new(3)
		call := func() { must(t, semiring.FixedPointEach(t.Context(), a, s)) }
		call()
		runtime.GC()
		if bytes := bytesAllocatedBy(call); bytes > uint64(n/16) {
			t.Errorf("%s: a warm call on %d vertices allocated %d bytes", name, n, bytes)
		}
	}
}

func TestANoticeNamesABudgetThatAllowsTheShortcut(t *testing.T) {
	m := testgraph.Matrix(t, "kron:11")
	dropped := func(budget int64) (heard []notice.Dropped) {
		a, err := semiring.Load(t.Context(), cpu.New(cpu.Without(cpu.EliminationSweep)), m, semiring.WithMaxMemory(budget))
		must(t, err)
		defer a.Close()
		var mutex sync.Mutex
		ctx := notice.Listen(t.Context(), func(d notice.Dropped) {
			mutex.Lock()
			defer mutex.Unlock()
			heard = append(heard, d)
		})
		s := semiring.Searches{Sources: reduce.AllVertices(m.Rows()), ByTarget: distsum.Like(eachSum, m.Rows())}
		must(t, semiring.FixedPointEach(ctx, a, s))
		return heard
	}
	tight := dropped(int64(40 * m.Rows()))
	if len(tight) != 3 {
		t.Fatalf("want notices of folding, grouping and batches, not %v", tight)
	}
	for _, d := range tight {
		if slices.ContainsFunc(dropped(d.Budget), func(again notice.Dropped) bool { return again.Shortcut == d.Shortcut }) {
			t.Errorf("%+v is not enough", d)
		}
	}
}
