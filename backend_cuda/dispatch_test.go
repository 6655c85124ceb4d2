//go:build linux && (amd64 || arm64)

package cuda

import (
	"maps"
	"slices"
	"testing"
	"unsafe"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/bvss"
	"github.com/boolblas/boolblas/matrix/gen"
	"github.com/boolblas/boolblas/semiring"
)

func kernelsOf(tb testing.TB, a *semiring.Matrix, m *matrix.Matrix) []backend.Kernel {
	tb.Helper()
	return slices.Sorted(maps.Keys(checkSearch(tb, a, m, 0, semiring.Auto)))
}

func TestUpdatesFollowDivergence(t *testing.T) {
	useDevice(t, schedules[0])
	b := open(t, Options{Switching: Never})
	// 128 targets at steps of d have a divergence of 9.2·d.
	for step, want := range map[uint32]backend.Kernel{2600: "push-eager", 2800: "push-lazy"} {
		m := graphOf(t, 128*2800, 128, func(k uint32) (uint32, uint32) { return 0, k * step })
		equal(t, "kernels", kernelsOf(t, load(t, b, m, asNumbered), m), []backend.Kernel{want})
	}
}

// The stand-in's clock charges for MMAs and nothing for a pull, so trials find
// that pulling pays.
func TestSwitching(t *testing.T) {
	m := randomGraph(t, 1000, 10_000)
	push, both := []backend.Kernel{"push-lazy"}, []backend.Kernel{"pull", "push-lazy"}
	for name, c := range map[string]struct {
		options  Options
		searches int
		trials   int64
		want     []backend.Kernel
	}{
		"never":            {Options{Switching: Never}, 0, 0, push},
		"always":           {Options{Switching: Always}, 1, 0, both},
		"always, high eta": {Options{Switching: Always, Eta: 1e6}, 0, 0, []backend.Kernel{"pull"}},
		"trial":            {Options{Switching: ByTrial}, 0, 7, both},
		"trial, no gain":   {Options{Switching: ByTrial, Cores: IntegerCores}, 0, 7, push},
		"calibrated":       {Options{}, 0, 7, both},
		"few searches":     {Options{}, 3, 0, push},
	} {
		t.Run(name, func(t *testing.T) {
			s := useStandIn(t)
			c.options.Updates = Lazy
			a := load(t, open(t, c.options), m, semiring.ExpectSearches(c.searches))
			search := func() { equal(t, "kernels", kernelsOf(t, a, m), c.want) }
			before := s.get("BYTES_USED")
			equal(t, "launches of the first search", s.during("LAUNCHES", search), c.trials+1)
			equal(t, "launches of the second", s.during("LAUNCHES", search), 1)
			const traceBytes = traceCapacity * int64(unsafe.Sizeof(levelRecord{}))
			equal(t, "has in-edges", s.get("BYTES_USED")-before-traceBytes > 4*m.Count(), slices.Contains(c.want, "pull"))
		})
	}
}

func TestSwitchingIsLeftOffWhenInEdgesDoNotFit(t *testing.T) {
	s := useStandIn(t)
	m := randomGraph(t, 1000, 100_000)
	a := load(t, open(t, Options{Updates: Lazy}), m)
	s.set(t, "MEMORY", s.get("BYTES_USED")+200_000)
	equal(t, "kernels", kernelsOf(t, a, m), []backend.Kernel{"push-lazy"})
}

func TestOwnLoopSwitchesToo(t *testing.T) {
	useDevice(t, schedules[0])
	a := load(t, open(t, Options{Updates: Lazy, Switching: Always}), randomGraph(t, 1000, 10_000))
	frontier, visited := a.NewVector(0), a.NewVector(0)
	var kernels []backend.Kernel
	for frontier.Any() {
		must(t, semiring.VxM(t.Context(), frontier, frontier, a, semiring.Not(visited).Replace()))
		must(t, semiring.Or(visited, visited, frontier))
		kernels = append(kernels, frontier.Kernel())
	}
	equal(t, "kernels", slices.Compact(kernels), []backend.Kernel{"push", "pull"})
}

func TestBestEta(t *testing.T) {
	for name, c := range map[string]struct {
		samples []sample
		want    float32
	}{
		"no samples":          {nil, 0},
		"pulls always lose":   {[]sample{{1, -5}, {4, -1}}, 0},
		"a clean cut":         {[]sample{{16, -1}, {1, 5}, {4, 3}}, 8},
		"past a small loss":   {[]sample{{1, 5}, {2, -1}, {9, 4}, {16, -9}}, 12},
		"not past a big loss": {[]sample{{1, 5}, {4, -9}, {9, 4}}, 2},
		"a tie is not cut":    {[]sample{{4, 5}, {4, -9}}, 0},
		"nothing unvisited":   {[]sample{{0, 5}, {16, -1}}, 4},
		"pulls always win":    {[]sample{{64, 5}}, 128},
	} {
		equal(t, name, bestEta(c.samples), c.want)
	}
}

func TestCoresFollowCapability(t *testing.T) {
	for capability, want := range map[int64]Cores{80: TensorCores, 90: TensorCores, 100: IntegerCores, 120: IntegerCores} {
		t.Run("", func(t *testing.T) {
			s := useStandIn(t)
			s.set(t, "CAPABILITY", capability)
			m := path(t, 3)
			a := load(t, open(t, Options{}), m)
			equal(t, "uses MMAs", s.during("MMAS", func() { kernelsOf(t, a, m) }) > 0, want == TensorCores)
		})
	}
}

func TestMMAsServeFewSearchesOfABatch(t *testing.T) {
	m := path(t, 8)
	mmas := func(cores Cores, searches int) (count int64) {
		t.Run("", func(t *testing.T) {
			s := useStandIn(t)
			a := load(t, open(t, Options{Cores: cores}), m, asNumbered)
			count = s.during("MMAS", func() {
				must(t, semiring.FixedPointEach(t.Context(), a, semiring.Searches{Sources: make([]uint32, searches), Levels: ignoreLevels}))
			})
		})
		return count
	}
	const forOneSearch = 2 * 8
	equal(t, "MMAs", []int64{mmas(AutoCores, tensorSearches), mmas(AutoCores, tensorSearches+1), mmas(TensorCores, 64)},
		[]int64{tensorSearches * forOneSearch, 0, 64 * forOneSearch})
}

func TestWatchdogShortensLaunches(t *testing.T) {
	s := useStandIn(t)
	s.set(t, "WATCHDOG", 1)
	b := open(t, Options{})
	equal(t, "batch widths", []int{b.options.BatchWidth, open(t, Options{BatchWidth: 200}).options.BatchWidth}, []int{64, 200})
	a := load(t, b, path(t, 10))
	v := a.NewVector(0)
	equal(t, "any", v.Any(), true)
	equal(t, "launches", s.during("LAUNCHES", func() {
		for range 3 {
			must(t, semiring.VxM(t.Context(), v, v, a))
		}
		equal(t, "any", v.Any(), true)
	}), 3)
}

func TestOrderFollowsGraphAndHints(t *testing.T) {
	useDevice(t, schedules[0])
	b := open(t, Options{})
	grid, err := gen.Grid(t.Context(), 20, 20)
	must(t, err)
	kron, err := gen.Kronecker(t.Context(), 9, 1)
	must(t, err)
	orderOf := func(a *semiring.Matrix) string { return a.Rows().Order().Name() }
	equal(t, "orders", []string{orderOf(load(t, b, grid)), orderOf(load(t, b, kron)), orderOf(load(t, b, kron, semiring.ExpectSearches(1)))},
		[]string{"rcm", "jaccard", "none"})
}

// With no host memory to build slice sets in, only the stored ones can serve.
func TestStoredSlicesAreUsed(t *testing.T) {
	useDevice(t, schedules[0])
	b, m := open(t, Options{}), randomGraph(t, 500, 3000)
	order, err := b.Order(t.Context(), m, backend.Hints{})
	must(t, err)
	_, err = semiring.Load(t.Context(), b, m, semiring.WithOrder(order), semiring.WithMaxMemory(100))
	wantError(t, err, matrix.ErrMemory)
	sets, err := bvss.Build(t.Context(), m, order, bvss.Options{})
	must(t, err)
	checkSearch(t, load(t, b, m, semiring.WithSlices(sets), semiring.WithMaxMemory(100)), m, 0, semiring.Auto)
}

func TestSymmetricMatrixIsStoredOnce(t *testing.T) {
	s := useStandIn(t)
	grid, err := gen.Grid(t.Context(), 10, 10)
	must(t, err)
	a := load(t, open(t, Options{}), grid)
	search := func(transposed bool) {
		_, err := semiring.FixedPoint(t.Context(), a, semiring.Search{Sources: []uint32{0}, Transposed: transposed})
		must(t, err)
	}
	search(false)
	equal(t, "new bytes", s.during("BYTES_USED", func() { search(true) }), 0)
}
