package semiring_test

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/bvss"
	"github.com/boolblas/boolblas/matrix/gen"
	"github.com/boolblas/boolblas/matrix/reorder"
	"github.com/boolblas/boolblas/semiring"
)

// watched is the CPU backend with a record of its preparation.
type watched struct {
	*cpu.Backend
	orders, open atomic.Int64
	mu           sync.Mutex
	layouts      []backend.Layout
}

func (w *watched) Order(ctx context.Context, m *matrix.Matrix, hints backend.Hints) (*matrix.Order, error) {
	w.orders.Add(1)
	return w.Backend.Order(ctx, m, hints)
}

func (w *watched) Load(ctx context.Context, m *matrix.Matrix, layout backend.Layout) (backend.Matrix, error) {
	impl, err := w.Backend.Load(ctx, m, layout)
	if err != nil {
		return nil, err
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.layouts = append(w.layouts, layout)
	w.open.Add(1)
	return watchedMatrix{impl, impl.(backend.Fuser), w}, nil
}

// expect checks how many orders were sought, and the order of each load so far.
func (w *watched) expect(t *testing.T, when string, orders int64, loads ...string) {
	t.Helper()
	var got []string
	for _, layout := range w.layouts {
		got = append(got, layout.Rows.Order.Name())
	}
	if w.orders.Load() != orders || !slices.Equal(got, loads) {
		t.Errorf("%s: %d orders and the loads %v, want %d and %v", when, w.orders.Load(), got, orders, loads)
	}
}

type watchedMatrix struct {
	backend.Matrix
	backend.Fuser
	w *watched
}

func (m watchedMatrix) Close() error {
	m.w.open.Add(-1)
	return m.Matrix.Close()
}

func generate(t *testing.T, spec string) *matrix.Matrix {
	return must(gen.FromSpec(t.Context(), spec, gen.Options{}))
}

// searchGrid searches a grid of side 40 from a corner, and checks the far one.
func searchGrid(t *testing.T, a *semiring.Matrix, times int) {
	levels := make([]int32, a.Rows().Len())
	for range times {
		_, err := semiring.FixedPoint(t.Context(), a, semiring.Search{Sources: []uint32{0}, Levels: levels})
		if err != nil || levels[len(levels)-1] != 78 {
			t.Errorf("the far corner is on level %d: %v", levels[len(levels)-1], err)
		}
	}
}

func TestSearchesEarnTheOrder(t *testing.T) {
	b := &watched{Backend: cpu.New()}
	a := load(t, b, generate(t, "grid:40x40"))
	searchGrid(t, a, b.SearchesBeforeOrder()-1)
	for range 50 { // these are too small to count for much
		must(semiring.FixedPoint(t.Context(), a, semiring.Search{Sources: []uint32{0}, MaxDepth: new(1)}))
	}
	b.expect(t, "before the order is repaid", 0, "none")
	searchGrid(t, a, 2)
	b.expect(t, "after", 1, "none", "clusters")
	if b.open.Load() != 1 {
		t.Errorf("%d forms of the matrix are open", b.open.Load())
	}
}

func TestAGivenOrderServesTheFirstSearch(t *testing.T) {
	b, m := &watched{Backend: cpu.New()}, generate(t, "grid:40x40")
	a := load(t, b, m, semiring.WithOrder(must(reorder.RCM(t.Context(), m))))
	b.expect(t, "after Load", 0, "none")
	searchGrid(t, a, 1)
	b.expect(t, "after a search", 0, "none", "rcm")
}

func TestVectorsNeedTheOrder(t *testing.T) {
	b := &watched{Backend: cpu.New()}
	a := load(t, b, generate(t, "grid:40x40"))
	v := a.NewVector(0)
	searchGrid(t, a, 1)
	b.expect(t, "with a vector made", 1, "none")

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	expectError(t, "a cancelled first product", semiring.VxM(cancelled, v, v, a), context.Canceled)
	expectError(t, "the next", semiring.VxM(t.Context(), v, v, a), nil)
	expectIndices(t, v, 1, 40)
	b.expect(t, "after a product", 1, "none", "clusters")
}

func TestAMatrixWithoutAnOrderIsLoadedOnce(t *testing.T) {
	b := &watched{Backend: cpu.New()}
	a := load(t, b, generate(t, "urand:12"))
	v := a.NewVector(0)
	expectError(t, "a product", semiring.VxM(t.Context(), v, v, a), nil)
	b.expect(t, "after a product", 1, "none")
	if err := a.Close(); err != nil || b.open.Load() != 0 {
		t.Errorf("%d forms of the matrix are open after Close: %v", b.open.Load(), err)
	}
}

func TestExpectSearchesDecidesAtLoad(t *testing.T) {
	for searches, order := range map[int]string{1: "none", 1000: "clusters"} {
		b := &watched{Backend: cpu.New()}
		a := load(t, b, generate(t, "grid:40x40"), semiring.ExpectSearches(searches))
		b.expect(t, "after Load", 1, order)
		searchGrid(t, a, 2*b.SearchesBeforeOrder())
		b.expect(t, "after many searches", 1, order)
	}
}

func TestTheOrderArrivesAmidSearches(t *testing.T) {
	b := &watched{Backend: cpu.New()}
	a := load(t, b, generate(t, "grid:40x40"))
	var searchers sync.WaitGroup
	for range 6 {
		searchers.Go(func() { searchGrid(t, a, b.SearchesBeforeOrder()) })
	}
	searchers.Wait()
	b.expect(t, "afterwards", 1, "none", "clusters")
	if err := a.Close(); err != nil || b.open.Load() != 0 {
		t.Errorf("%d forms of the matrix are open after Close: %v", b.open.Load(), err)
	}
}

func TestResultsTakeHints(t *testing.T) {
	ctx, b := t.Context(), &watched{Backend: cpu.New()}
	a := load(t, b, generate(t, "grid:40x40"), semiring.ExpectSearches(1000))
	once := must(a.Or(ctx, a, semiring.WithHints(semiring.ExpectSearches(1)), semiring.WithHints(semiring.WithMaxMemory(1<<20))))
	defer once.Close()
	searchGrid(t, once, 1)
	b.expect(t, "one search of a result", 1, "clusters", "none")
	if got := b.layouts[1]; got.Searches != 1 || got.MaxMemory != 1<<20 || once.MaxMemory() != 1<<20 {
		t.Errorf("the result has the hints %+v", got.Hints)
	}
	inherited := must(a.Or(ctx, a))
	defer inherited.Close()
	searchGrid(t, inherited, 1)
	b.expect(t, "a result that inherits many searches", 1, "clusters", "none", "clusters")

	v := a.NewVector()
	expectError(t, "a tight bound", errorOf(a.Or(ctx, a, semiring.WithHints(semiring.WithMaxMemory(100)))), semiring.ErrMemory)
	expectError(t, "an order", errorOf(a.Or(ctx, a, semiring.WithHints(semiring.WithOrder(nil)))), semiring.ErrArgument)
	expectError(t, "a negative hint", errorOf(a.Or(ctx, a, semiring.WithHints(semiring.ExpectSearches(-1)))), semiring.ErrArgument)
	expectError(t, "hints for a vector", semiring.VxM(ctx, v, v, a, semiring.WithHints()), semiring.ErrArgument)
}

func TestWithSlicesRefusesAnotherMatrix(t *testing.T) {
	ctx, b := t.Context(), cpu.New(cpu.WithStorage(cpu.BVSS))
	m := generate(t, "grid:40x40")
	order := must(reorder.RCM(ctx, m))
	sets := must(bvss.Build(ctx, m, order, bvss.Options{}))
	offsets, indices := m.CSR()
	moved := slices.Clone(indices)
	moved[len(moved)-1]++ // one entry differs, and every size is the same
	for name, other := range map[string]*matrix.Matrix{
		"one entry moved": must(matrix.FromCSR(m.Rows(), m.Cols(), offsets, moved)),
		"renumbered":      must(m.Permute(ctx, order, order)),
	} {
		expectError(t, name, errorOf(semiring.Load(ctx, b, other, semiring.WithSlices(sets))), semiring.ErrForeign)
	}
	equal := must(matrix.FromCSR(m.Rows(), m.Cols(), offsets, indices))
	for _, own := range []*matrix.Matrix{m, equal} {
		searchGrid(t, load(t, b, own, semiring.WithSlices(sets)), 1)
	}
}
