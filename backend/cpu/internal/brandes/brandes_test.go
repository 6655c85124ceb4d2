package brandes

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/isa"
	"github.com/boolblas/boolblas/internal/dependency"
	"github.com/boolblas/boolblas/internal/errs"
	"github.com/boolblas/boolblas/internal/fastpath"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/tests/testgraph"
)

var toRounding = cmpopts.EquateApprox(1e-12, 0)

func graphOf(m *matrix.Matrix) Graph {
	g := Graph{Matrix: m, ISA: isa.Best(), Threads: 1, Budget: 1 << 30}
	g.DistancesTo = func(_ context.Context, target uint32, distances []int32) error {
		for v := range distances {
			distances[v] = -1
		}
		distances[target] = 0
		for queue := []uint32{target}; len(queue) > 0; queue = queue[1:] {
			for _, v := range m.Transpose().Row(queue[0]) {
				if distances[v] < 0 {
					distances[v], queue = distances[queue[0]]+1, append(queue, v)
				}
			}
		}
		return nil
	}
	for v := range uint32(m.Rows()) {
		g.MaxDegree = max(g.MaxDegree, len(m.Row(v)))
	}
	return g
}

// request has random sources, some of them repeated, and random weights.
func request(n, sources, maxDepth int) *fastpath.Dependencies {
	random := rand.New(rand.NewPCG(1, 2))
	weights := func(count int) []float64 {
		w := make([]float64, count)
		for k := range w {
			w[k] = float64(1 + random.IntN(3)/2*random.IntN(5))
		}
		return w
	}
	d := &fastpath.Dependencies{
		Weights: weights(sources), Targets: weights(n), Copies: weights(n), MaxDepth: maxDepth,
		Sums: make([]float64, n), Arrivals: make([]float64, n), Reach: make([]float64, sources),
	}
	for k := range sources {
		d.Sources = append(d.Sources, random.Uint32N(uint32(n)))
		if k%5 == 1 {
			d.Sources[k] = d.Sources[k-1]
		}
	}
	return d
}

func checkAgainstWide(t *testing.T, g Graph, sources, maxDepth int) {
	t.Helper()
	got, want, wide := request(g.Matrix.Rows(), sources, maxDepth), request(g.Matrix.Rows(), sources, maxDepth), dependency.NewWide(g.Matrix)
	done := 0
	got.Progress = func(now int) { done = now }
	err := Sum(t.Context(), g, got)
	for k := range sources {
		err = errors.Join(err, wide.Add(t.Context(), want, k))
	}
	if err != nil || done != sources {
		t.Fatalf("%d of %d sources are done: %v", done, sources, err)
	}
	sinks := func(d *fastpath.Dependencies) [][]float64 { return [][]float64{d.Sums, d.Arrivals, d.Reach} }
	if !cmp.Equal(sinks(want), sinks(got), toRounding) {
		t.Errorf("%v, %d threads, budget %d, depth %d: the sinks differ", g.ISA, g.Threads, g.Budget, maxDepth)
	}
}

func TestSumsMatchOneSearchAtATime(t *testing.T) {
	for _, spec := range []string{"kron:9", "grid:30x20", "grid:1x1", "urand:8"} {
		g := graphOf(testgraph.Matrix(t, spec))
		for k, set := range isa.Available() {
			g.ISA, g.Threads = set, k+1
			for _, maxDepth := range []int{0, 2, backend.NoLimit} {
				checkAgainstWide(t, g, 27, maxDepth)
			}
			checkAgainstWide(t, g, windowSize+11, backend.NoLimit)
		}
	}
}

// In a grid, eight neighbours reach a vertex on four levels or more, unless they are
// chosen and delayed so that their levels have one parity.
func TestGroupsShareVisits(t *testing.T) {
	m := testgraph.Matrix(t, "grid:24x24")
	j := &job{Graph: graphOf(m), stored: *request(m.Rows(), m.Rows(), backend.NoLimit)}
	for v := range j.stored.Sources {
		j.stored.Sources[v] = uint32(v)
	}
	err := j.plan()
	searches, groupErr := j.group(t.Context())
	b, visits := j.takeBatch(), 0
	for batch := range slices.Chunk(searches, width) {
		var starts []start
		for _, s := range batch {
			starts = append(starts, start{source: uint32(s.number), level: s.delay})
		}
		_, countErr := b.countPaths(t.Context(), starts, backend.NoLimit)
		err, visits = errors.Join(err, countErr), visits+len(b.visited)
		b.wipe()
	}
	if each := float64(visits*width) / float64(m.Rows()*m.Rows()); each > 3 || errors.Join(err, groupErr) != nil {
		t.Errorf("a batch visits a vertex %.2f times: %v", each, errors.Join(err, groupErr))
	}
}

// On a one-way chain of diamonds, only the sources near its start have too many paths.
func TestCountsMayPassTheRangeOfAFloat(t *testing.T) {
	const diamonds = 1500
	var b matrix.Builder
	for v := uint32(0); v < 3*diamonds; v += 3 {
		for _, middle := range []uint32{v + 1, v + 2} {
			b.Add(v, middle)
			b.Add(middle, v+3)
		}
	}
	m, err := b.Build(t.Context(), 3*diamonds+1, 3*diamonds+1)
	if err != nil {
		t.Fatal(err)
	}
	g := graphOf(m)
	for _, g.ISA = range isa.Available() {
		checkAgainstWide(t, g, 24, backend.NoLimit)
	}
}

// As the budget falls, there are fewer threads, then narrower batches, then none.
func TestAnyBudgetGivesTheSameSumsOrAnError(t *testing.T) {
	g := graphOf(testgraph.Matrix(t, "grid:100x100"))
	g.Threads = 4
	least := int64(sharedBytes+wideBytes)*int64(g.Matrix.Rows()) + 9*searchBytes
	for g.Budget = 16 * least; g.Budget >= least; g.Budget -= g.Budget / 5 {
		checkAgainstWide(t, g, 9, backend.NoLimit)
	}
	if err := Sum(t.Context(), g, request(g.Matrix.Rows(), 1, 1)); !errors.Is(err, errs.Memory) {
		t.Errorf("got %v with a budget of %d", err, g.Budget)
	}
}

func TestSumStopsWithItsContext(t *testing.T) {
	g := graphOf(testgraph.Matrix(t, "grid:30x30"))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	d, done := request(g.Matrix.Rows(), 100, backend.NoLimit), 0
	d.Progress = func(now int) {
		done = now
		cancel()
	}
	if err := Sum(ctx, g, d); !errors.Is(err, context.Canceled) || done != width {
		t.Errorf("got %v after %d sources", err, done)
	}
	checkAgainstWide(t, g, 9, backend.NoLimit)
}
