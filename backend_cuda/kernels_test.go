//go:build linux && (amd64 || arm64)

package cuda

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/reference"
	"github.com/boolblas/boolblas/backend_cuda/internal/driver"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/bvss"
	"github.com/boolblas/boolblas/semiring"
)

var asNumbered = semiring.WithOrder(nil)

func graphOf(tb testing.TB, n, edges int, edge func(k uint32) (from, to uint32)) *matrix.Matrix {
	tb.Helper()
	list := make([]matrix.Edge, edges)
	for k := range list {
		list[k].From, list[k].To = edge(uint32(k))
	}
	m, err := matrix.FromEdges(n, n, list)
	must(tb, err)
	return m
}

func randomGraph(tb testing.TB, n, edges int) *matrix.Matrix {
	random := rand.New(rand.NewPCG(uint64(n), uint64(edges)))
	return graphOf(tb, n, edges, func(uint32) (uint32, uint32) {
		return random.Uint32N(uint32(n)), random.Uint32N(uint32(n))
	})
}

func path(tb testing.TB, n int) *matrix.Matrix {
	return graphOf(tb, n, n-1, func(k uint32) (uint32, uint32) { return k, k + 1 })
}

func equal[T any](tb testing.TB, what string, got, want T) {
	tb.Helper()
	if diff := cmp.Diff(want, got, cmp.AllowUnexported(backend.Sums{})); diff != "" {
		tb.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

// checkSearch compares a search's levels with the host's, and counts its kernels.
func checkSearch(tb testing.TB, a *semiring.Matrix, m *matrix.Matrix, source uint32, d semiring.Direction) map[backend.Kernel]int {
	tb.Helper()
	kernels := map[backend.Kernel]int{}
	levels := make([]int32, m.Rows())
	_, err := semiring.FixedPoint(tb.Context(), a, semiring.Search{
		Sources: []uint32{source}, Levels: levels, Direction: d, Trace: func(s semiring.Step) { kernels[s.Kernel]++ },
	})
	must(tb, err)
	if !slices.Equal(levels, levelsOnHost(m, source)) {
		tb.Error("wrong levels")
	}
	return kernels
}

// virtualsProcessed counts, on the host, the VSSs of the slice sets that each
// level of a search touches.
func virtualsProcessed(tb testing.TB, m *matrix.Matrix, source uint32) (count int64) {
	sets, err := bvss.Build(tb.Context(), m, nil, bvss.Options{})
	must(tb, err)
	ptrs, seen := sets.Arrays().RealPtrs, map[[2]int]bool{}
	for v, level := range levelsOnHost(m, source) {
		if set := v / bvss.Sigma; level >= 0 && !seen[[2]int{set, int(level)}] {
			seen[[2]int{set, int(level)}] = true
			count += int64(ptrs[set+1] - ptrs[set])
		}
	}
	return count
}

func TestTwoMMAsForEachVSSAndOneLaunch(t *testing.T) {
	m := randomGraph(t, 600, 14_000)
	sources := []uint32{0, 1, 599}
	for name, o := range map[string]Options{
		"eager": {Updates: Eager, Cores: TensorCores}, "lazy": {Updates: Lazy, Switching: Never, Cores: TensorCores},
		"integer": {Cores: IntegerCores},
	} {
		t.Run(name, func(t *testing.T) {
			s := useStandIn(t)
			a := load(t, open(t, o), m, asNumbered)
			expect := func(what string, virtuals int64, work func()) {
				var mmas int64
				equal(t, what+": launches", s.during("LAUNCHES", func() { mmas = s.during("MMAS", work) }), 1)
				if o.Cores == IntegerCores {
					virtuals = 0
				}
				equal(t, what+": MMAs", mmas, 2*virtuals)
				t.Logf("%s: %d MMAs", what, mmas)
			}
			var all int64
			for _, source := range sources {
				all += virtualsProcessed(t, m, source)
				expect("BFS", virtualsProcessed(t, m, source), func() {
					_, err := algorithms.BFS(t.Context(), a, []uint32{source}, algorithms.BFSOptions{Parents: true})
					must(t, err)
				})
			}
			expect("MS-BFS", all, func() { must(t, semiring.FixedPointEach(t.Context(), a, semiring.Searches{Sources: sources})) })
		})
	}
}

func TestGridSyncsForALevel(t *testing.T) {
	const n = 50
	for updates, want := range map[Updates]int64{Eager: 1, Lazy: 2} {
		t.Run("", func(t *testing.T) {
			s := useStandIn(t)
			m := path(t, n)
			a := load(t, open(t, Options{Updates: updates}), m, asNumbered)
			equal(t, "grid syncs", s.during("GRID_SYNCS", func() { checkSearch(t, a, m, 0, semiring.Push) }), 2+want*n)
		})
	}
}

func TestOwnLoopTakesALaunchAndACountForAStep(t *testing.T) {
	s := useStandIn(t)
	a := load(t, open(t, Options{}), path(t, 100))
	frontier, visited := a.NewVector(0), a.NewVector(0)
	var steps, launches int64
	copied := s.during("BYTES_COPIED", func() {
		launches = s.during("LAUNCHES", func() {
			for ; frontier.Any(); steps++ {
				must(t, semiring.VxM(t.Context(), frontier, frontier, a, semiring.Not(visited).Replace()))
				must(t, semiring.Or(visited, visited, frontier))
			}
		})
	})
	// The first Any has a launch and a count of its own.
	equal(t, "steps, launches and bytes", []int64{steps, launches, copied}, []int64{100, 101, 8 * 101})
}

// A hub has more VSSs, and more in-edges, than one lane handles alone.
func TestHubs(t *testing.T) {
	const n = 5000
	const in, out = 3, 9
	m := graphOf(t, n, 2*n, func(k uint32) (uint32, uint32) {
		switch {
		case k == n:
			return in, out
		case k < n:
			return out, k
		}
		return k - n, in // the source comes last
	})
	for _, updates := range []Updates{Eager, Lazy} {
		t.Run("", func(t *testing.T) {
			useDevice(t, schedules[updates%2])
			a := load(t, open(t, Options{Updates: updates}), m, asNumbered)
			checkSearch(t, a, m, n-1, semiring.Push)
			checkSearch(t, a, m, n-1, semiring.Pull)
		})
	}
}

// The paper's graphs have offsets beyond 32 bits. Raising each offset, and
// lowering the arrays' addresses to match, gives a small graph such offsets.
func TestOffsetsBeyond32Bits(t *testing.T) {
	const raised = 5<<34 - 256
	useDevice(t, schedules[0])
	m, err := checkGraph()
	must(t, err)
	b, space := open(t, Options{}), backend.Space{Len: m.Rows()}
	l, err := b.load(t.Context(), m, backend.Layout{Rows: space, Cols: space}, b.options)
	must(t, err)
	defer func() { must(t, l.Close()) }()
	d := &l.forward
	must(t, l.uploadInEdges(t.Context(), d))
	must(t, b.do(func(s *driver.Session) {
		for at, count := range map[driver.Pointer]int{d.slices.offsets: int(d.virtuals), d.inEdges.offsets: m.Rows()} {
			offsets := make([]int64, count+1)
			driver.Download(s, offsets, at)
			for i := range offsets {
				offsets[i] += raised
			}
			driver.Upload(s, at, offsets)
		}
	}))
	d.slices.rowIDs, d.slices.masks = d.slices.rowIDs.Plus(-4*raised), d.slices.masks.Plus(-raised)
	d.inEdges.indices = d.inEdges.indices.Plus(-4 * raised)
	must(t, errors.Join(checkProduct(l), checkSearches(l), checkBatch(l)))
}

func TestTraceOutgrowsItsBuffer(t *testing.T) {
	useDevice(t, schedules[1])
	m := path(t, traceCapacity+10)
	a := load(t, open(t, Options{}), m, asNumbered)
	equal(t, "kernels", checkSearch(t, a, m, 0, semiring.Auto), map[backend.Kernel]int{"push-eager": traceCapacity + 9})
}

// afterLaunches ends once the stand-in has seen that many launches.
type afterLaunches struct {
	context.Context
	s     *standIn
	limit int64
}

func (c afterLaunches) Err() error {
	if c.s.get("LAUNCHES") >= c.limit {
		return context.Canceled
	}
	return nil
}

func TestLongSearchYieldsAndIsCancelled(t *testing.T) {
	s := useStandIn(t)
	m := path(t, 1000)
	b := open(t, Options{})
	b.timeSlice /= 100 // 100 of the stand-in's grid syncs
	a := load(t, b, m, asNumbered)
	for name, search := range map[string]func(context.Context) error{
		"single": func(ctx context.Context) error {
			_, err := semiring.FixedPoint(ctx, a, semiring.Search{Sources: []uint32{0}})
			return err
		},
		"each": func(ctx context.Context) error {
			return semiring.FixedPointEach(ctx, a, semiring.Searches{Sources: []uint32{0}})
		},
	} {
		var err error
		syncs := s.during("GRID_SYNCS", func() { err = search(afterLaunches{t.Context(), s, s.get("LAUNCHES") + 2}) })
		if !errors.Is(err, context.Canceled) || syncs < 150 || syncs > 210 {
			t.Errorf("%s: %v after %d grid syncs; want it cancelled after about 200", name, err, syncs)
		}
	}
	checkSearch(t, a, m, 0, semiring.Auto)
}

func TestBatchWidthFallsWithMemory(t *testing.T) {
	const n = 512
	s := useStandIn(t)
	m := randomGraph(t, n, 4*n)
	sources := make([]uint32, 256)
	for k := range sources {
		sources[k] = uint32(2 * k)
	}
	run := func(a *semiring.Matrix, levels func(int, []int32) error) (firstBatch int, sums backend.Sums, err error) {
		sums.Farness = make([]uint64, n)
		err = semiring.FixedPointEach(t.Context(), a, semiring.Searches{
			Sources: sources, ByTarget: sums, Levels: levels,
			Progress: func(done int) {
				if firstBatch == 0 {
					firstBatch = done
				}
			},
		})
		return firstBatch, sums, err
	}
	oracle, err := semiring.Load(t.Context(), reference.New(), m)
	must(t, err)
	_, want, err := run(oracle, nil)
	must(t, errors.Join(err, oracle.Close()))

	a := load(t, open(t, Options{NoFolding: true}), m, asNumbered)
	checkLevels := func(k int, got []int32) error { return expect("a narrow batch", got, levelsOnHost(m, sources[k])) }
	for _, c := range []struct {
		bytesForAVertex int64
		levels          func(int, []int32) error
		width           int
	}{
		{120, nil, 256}, {70, nil, 128}, {45, nil, 64}, {200, checkLevels, 32}, {20, nil, 0}, {20, checkLevels, 0},
		{100, checkLevels, 64}, // by single steps
	} {
		s.set(t, "MEMORY", s.get("BYTES_USED")+c.bytesForAVertex*n)
		width, got, err := run(a, c.levels)
		if c.width == 0 {
			wantError(t, err, matrix.ErrMemory, "needs", "is free", "a GPU with more")
			continue
		}
		must(t, err)
		equal(t, "width", width, c.width)
		equal(t, "sums", got, want)
	}

	// On Windows no allocation fails.
	s.set(t, "SPILLS", 1)
	s.set(t, "MEMORY", s.get("BYTES_USED")+70*n)
	width, _, err := run(a, nil)
	must(t, err)
	equal(t, "width where memory spills", width, 128)
}

func TestCallbacksMayUseTheDevice(t *testing.T) {
	useDevice(t, schedules[0])
	m := randomGraph(t, 100, 300)
	a := load(t, open(t, Options{BatchWidth: 2}), m)
	_, err := semiring.FixedPoint(t.Context(), a, semiring.Search{
		Sources: []uint32{1}, Trace: func(semiring.Step) { checkSearch(t, a, m, 2, semiring.Auto) },
	})
	must(t, err)
	must(t, semiring.FixedPointEach(t.Context(), a, semiring.Searches{
		Sources: []uint32{0, 1, 2},
		Levels: func(k int, levels []int32) error {
			inner := semiring.FixedPointEach(t.Context(), a, semiring.Searches{Sources: []uint32{5, 6}})
			return errors.Join(inner, expect("the outer search", levels, levelsOnHost(m, uint32(k))))
		},
	}))
}
