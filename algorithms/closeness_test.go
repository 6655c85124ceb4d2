package algorithms_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/graph/network"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/backend/reference"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
	"github.com/boolblas/boolblas/tests/testgraph"
)

var nearlyEqual = cmpopts.EquateApprox(1e-13, 0)

// graphOfText reads arcs such as 0>1, and undirected edges such as 0-1.
func graphOfText(t *testing.T, n int, text string) *matrix.Matrix {
	t.Helper()
	var edges []matrix.Edge
	for word := range strings.FieldsSeq(text) {
		var e matrix.Edge
		var kind rune
		if _, err := fmt.Sscanf(word, "%d%c%d", &e.From, &kind, &e.To); err != nil {
			t.Fatal(err)
		}
		if edges = append(edges, e); kind == '-' {
			edges = append(edges, matrix.Edge{From: e.To, To: e.From})
		}
	}
	return sure(matrix.FromEdges(n, n, edges))
}

func loadUntilDone(t testing.TB, b backend.Backend, m *matrix.Matrix) *semiring.Matrix {
	a := sure(semiring.Load(t.Context(), b, m))
	t.Cleanup(func() { a.Close() })
	return a
}

func closenessOf(t testing.TB, a *semiring.Matrix, o algorithms.ClosenessOptions) *algorithms.Centrality {
	t.Helper()
	c, err := algorithms.Closeness(t.Context(), a, o)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestClosenessKnownValues(t *testing.T) {
	depth := func(d int) algorithms.ClosenessOptions {
		return algorithms.ClosenessOptions{Vertices: []uint32{0}, MaxDepth: &d, Harmonic: true}
	}
	const directed, split, line = "0>1 0>2 2>3", "0-1 1-2 2-3 4-5", "0-1 1-2 2-3 3-4"
	for _, c := range []struct {
		n                int
		edges            string
		options          algorithms.ClosenessOptions
		convention       algorithms.Convention
		scores, harmonic []float64
	}{
		{4, directed, algorithms.ClosenessOptions{Outward: true}, algorithms.InverseMean, []float64{3. / 4, 0, 1, 0}, nil},
		{4, directed, algorithms.ClosenessOptions{}, algorithms.InverseMean, []float64{0, 1, 1, 2. / 3}, nil},
		{4, directed, algorithms.ClosenessOptions{Vertices: []uint32{3, 0, 3}}, algorithms.InverseSum, []float64{1. / 3, 0, 1. / 3}, nil},
		{4, directed, algorithms.ClosenessOptions{Vertices: []uint32{0}, Outward: true}, algorithms.Generalized, []float64{1. / 4}, nil},
		{
			7, split, algorithms.ClosenessOptions{Harmonic: true}, algorithms.WassermanFaust,
			[]float64{1. / 4, 3. / 8, 3. / 8, 1. / 4, 1. / 6, 1. / 6, 0}, []float64{11. / 6, 5. / 2, 5. / 2, 11. / 6, 1, 1, 0},
		},
		{5, line, depth(1), algorithms.InverseSum, []float64{1}, []float64{1}},
		{5, line, depth(2), algorithms.InverseSum, []float64{1. / 3}, []float64{3. / 2}},
		{5, line, depth(3), algorithms.InverseSum, []float64{1. / 6}, []float64{11. / 6}},
		{5, line, depth(4), algorithms.InverseSum, []float64{1. / 10}, []float64{25. / 12}},
		{1, "0>0", algorithms.ClosenessOptions{Harmonic: true}, algorithms.WassermanFaust, []float64{0}, []float64{0}},
		{0, "", algorithms.ClosenessOptions{}, algorithms.WassermanFaust, []float64{}, nil},
	} {
		for _, b := range []backend.Backend{reference.New(), cpu.New()} {
			got := closenessOf(t, loadUntilDone(t, b, graphOfText(t, c.n, c.edges)), c.options)
			scores, err := got.Scores(c.convention)
			if diff := cmp.Diff([][]float64{c.scores, c.harmonic}, [][]float64{scores, got.Harmonic}, nearlyEqual); err != nil || diff != "" {
				t.Errorf("%q on %s: %v\n%s", c.edges, b.Name(), err, diff)
			}
		}
	}
}

func TestFarnessBeyond32Bits(t *testing.T) {
	const n = 100_000
	a := loadUntilDone(t, cpu.New(), testgraph.Matrix(t, "grid:100000x1"))
	if end := closenessOf(t, a, algorithms.ClosenessOptions{Vertices: []uint32{0}}); end.Farness[0] != 4_999_950_000 {
		t.Errorf("the farness of an end is %d", end.Farness[0])
	}
	if testing.Short() {
		return
	}
	for v, got := range closenessOf(t, a, algorithms.ClosenessOptions{}).Farness {
		if left, right := uint64(v), uint64(n-1-v); got != left*(left+1)/2+right*(right+1)/2 {
			t.Fatalf("the farness of %d is %d", v, got)
		}
	}
}

func TestClosenessAgreesWithGonum(t *testing.T) {
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 0))
		n, undirected := 2+random.IntN(200), seed%2 == 0
		span := []int{n, n, 4}[seed%3] // short edges make a graph for the sweep
		g, b := simple.NewDirectedGraph(), matrix.Builder{Undirected: undirected}
		for v := range n {
			g.AddNode(simple.Node(v))
		}
		for range n * (1 + random.IntN(4)) {
			v := random.IntN(n)
			w := (v + 1 + random.IntN(min(span, n-1))) % n
			b.Add(uint32(v), uint32(w))
			if g.SetEdge(g.NewEdge(simple.Node(v), simple.Node(w))); undirected {
				g.SetEdge(g.NewEdge(simple.Node(w), simple.Node(v)))
			}
		}
		m, err := b.Build(t.Context(), n, n)
		if err != nil {
			t.Fatal(err)
		}
		paths := path.DijkstraAllPaths(g)
		farness, harmonic := network.Farness(g, paths), network.Harmonic(g, paths)
		for name, got := range map[string]*algorithms.Centrality{
			"cpu":          closenessOf(t, loadUntilDone(t, cpu.New(), m), algorithms.ClosenessOptions{Harmonic: true}),
			"cpu, outward": closenessOf(t, loadUntilDone(t, cpu.New(), m.Transpose()), algorithms.ClosenessOptions{Harmonic: true, Outward: true}),
			"reference":    closenessOf(t, loadUntilDone(t, reference.New(), m), algorithms.ClosenessOptions{Harmonic: true}),
		} {
			for v := range int64(n) {
				if float64(got.Farness[v]) != farness[v] || !cmp.Equal(got.Harmonic[v], harmonic[v], nearlyEqual) {
					t.Fatalf("seed %d, %s: vertex %d has %d and %v; gonum gives %v and %v",
						seed, name, v, got.Farness[v], got.Harmonic[v], farness[v], harmonic[v])
				}
			}
		}
	}
}

// checkTop compares each ranking with the full run's, and returns the searches that
// the default one took.
func checkTop(t *testing.T, a *semiring.Matrix, outward bool, rankings ...algorithms.Ranking) (searches int) {
	t.Helper()
	for _, by := range append(rankings, algorithms.Ranking{}) {
		o := algorithms.ClosenessOptions{Outward: outward, Harmonic: by.Harmonic}
		want, err := closenessOf(t, a, o).Top(10, by)
		if err != nil {
			t.Fatal(err)
		}
		o.Progress = func(done, _ int) { searches = done }
		got, err := algorithms.TopCloseness(t.Context(), a, 10, by, o)
		if diff := cmp.Diff(want, got, cmpopts.IgnoreUnexported(algorithms.Centrality{})); err != nil || diff != "" {
			t.Errorf("%+v: %v\n%s", by, err, diff)
		}
	}
	return searches
}

func TestTopClosenessPrunes(t *testing.T) {
	if testing.Short() {
		t.Skip("needs graphs that are worth pruning")
	}
	for _, spec := range []string{"kron:14", "grid:150x150"} {
		a := loadUntilDone(t, cpu.New(), testgraph.Matrix(t, spec))
		if searches := checkTop(t, a, false, algorithms.Ranking{Harmonic: true}); searches > a.Rows().Len()/4 {
			t.Errorf("%s took %d searches", spec, searches)
		}
	}
}

func TestTopClosenessOfRealGraphs(t *testing.T) {
	if testing.Short() {
		t.Skip("minutes under the race detector")
	}
	for _, file := range testgraph.Files(t) {
		t.Run(file, func(t *testing.T) {
			m := testgraph.Matrix(t, file)
			a := loadUntilDone(t, cpu.New(), m)
			if checkTop(t, a, false); !m.Symmetric() {
				checkTop(t, a, true)
			}
		})
	}
}

// In this graph half of the vertices are next to vertex 0 and half far from it, the
// case that the bound is made for, so it must hold and not be far too wide.
func TestEstimateStaysWithinItsBounds(t *testing.T) {
	const n, handle, samples, runs, confidence = 400, 10, 60, 200, 0.8
	var edges []string
	for v := 1; v < n; v++ {
		switch {
		case v <= handle:
			edges = append(edges, fmt.Sprintf("%d>%d", v, v-1))
		case v%5 != 0: // the others reach nothing
			edges = append(edges, fmt.Sprintf("%d>%d", v, v%2*handle))
		}
	}
	a, o := loadUntilDone(t, cpu.New(), graphOfText(t, n, strings.Join(edges, " "))), algorithms.ClosenessOptions{Harmonic: true}
	exact := closenessOf(t, a, o)
	missed, mean := 0, 0.0
	var closest [3]float64 // to each bound
	for seed := range uint64(runs) {
		e, err := algorithms.EstimateCloseness(t.Context(), a, algorithms.Sampling{Samples: samples, Seed: seed, Confidence: confidence}, o)
		if err != nil {
			t.Fatal(err)
		}
		worst := 0.0
		for v := range n {
			for k, share := range []float64{
				math.Abs(float64(e.Reached[v])-float64(exact.Reached[v])) / e.ReachedError,
				math.Abs(float64(e.Farness[v])-float64(exact.Farness[v])) / e.FarnessError,
				math.Abs(e.Harmonic[v]-exact.Harmonic[v]) / e.HarmonicError,
			} {
				worst, closest[k] = max(worst, share), max(closest[k], share)
			}
		}
		if mean += float64(e.Farness[0]) / runs; worst > 1 {
			missed++
		}
	}
	if missed > runs*(1-confidence) || slices.Min(closest[:]) < 0.4 {
		t.Errorf("%d of %d runs broke a bound; the errors reached %.2f of them", missed, runs, closest)
	}
	if want := float64(exact.Farness[0]); math.Abs(mean-want) > 0.03*want {
		t.Errorf("the estimates average %v, for a farness of %v", mean, want)
	}
}

func TestEstimateDependsOnTheSeedAlone(t *testing.T) {
	m := testgraph.Matrix(t, "kron:8")
	estimate := func(b backend.Backend, samples int, seed uint64, vertices ...uint32) *algorithms.Estimate {
		e, err := algorithms.EstimateCloseness(t.Context(), loadUntilDone(t, b, m), algorithms.Sampling{Samples: samples, Seed: seed},
			algorithms.ClosenessOptions{Vertices: vertices})
		if err != nil {
			t.Fatal(err)
		}
		return e
	}
	first := estimate(cpu.New(), 20, 1)
	if !slices.Equal(first.Farness, estimate(reference.New(), 20, 1).Farness) || slices.Equal(first.Farness, estimate(cpu.New(), 20, 2).Farness) {
		t.Error("the same seed must give the same estimate, and another a different one")
	}
	if chosen := estimate(cpu.New(), 20, 1, 9, 4); !slices.Equal(chosen.Farness, []uint64{first.Farness[9], first.Farness[4]}) {
		t.Errorf("chosen vertices have %v", chosen.Farness)
	}
	all, exact := estimate(cpu.New(), 1000, 1), closenessOf(t, loadUntilDone(t, cpu.New(), m), algorithms.ClosenessOptions{})
	if !slices.Equal(all.Farness, exact.Farness) || all.Samples != m.Rows() || all.FarnessError != 0 {
		t.Errorf("with a sample of each vertex: %d samples, an error of %v", all.Samples, all.FarnessError)
	}
}

func TestClosenessRefusesMisuse(t *testing.T) {
	type options = algorithms.ClosenessOptions
	m := testgraph.Matrix(t, "grid:100x100")
	wide, err := matrix.FromEdges(10_000, 3, []matrix.Edge{{From: 9000, To: 1}})
	if err != nil {
		t.Fatal(err)
	}
	a, closed, negative := loadUntilDone(t, cpu.New(), m), loadUntilDone(t, cpu.New(), m), -1
	closed.Close()
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for name, c := range map[string]struct {
		ctx  context.Context
		a    *semiring.Matrix
		o    options
		want error
	}{
		"nil matrix":     {t.Context(), nil, options{}, semiring.ErrArgument},
		"closed":         {t.Context(), closed, options{}, semiring.ErrClosed},
		"not square":     {t.Context(), loadUntilDone(t, cpu.New(), wide), options{}, semiring.ErrSize},
		"unknown vertex": {t.Context(), a, options{Vertices: []uint32{10_000}}, semiring.ErrIndex},
		"negative depth": {t.Context(), a, options{MaxDepth: &negative}, semiring.ErrArgument},
		"cancelled":      {cancelled, a, options{}, context.Canceled},
	} {
		_, all := algorithms.Closeness(c.ctx, c.a, c.o)
		_, top := algorithms.TopCloseness(c.ctx, c.a, 3, algorithms.Ranking{}, c.o)
		_, estimate := algorithms.EstimateCloseness(c.ctx, c.a, algorithms.Sampling{Samples: 3}, c.o)
		if !errors.Is(all, c.want) || !errors.Is(top, c.want) || !errors.Is(estimate, c.want) {
			t.Errorf("%s: got %v, %v and %v", name, all, top, estimate)
		}
	}
	one := closenessOf(t, a, options{Vertices: []uint32{0}})
	failure := func(_ any, err error) error { return err }
	for name, err := range map[string]error{
		"negative k":         failure(algorithms.TopCloseness(t.Context(), a, -1, algorithms.Ranking{}, options{})),
		"unknown ranking":    failure(one.Top(1, algorithms.Ranking{Convention: 9})),
		"no harmonic sums":   failure(one.Top(1, algorithms.Ranking{Harmonic: true})),
		"unknown convention": failure(one.Scores(9)),
		"no samples":         failure(algorithms.EstimateCloseness(t.Context(), a, algorithms.Sampling{}, options{})),
		"certainty":          failure(algorithms.EstimateCloseness(t.Context(), a, algorithms.Sampling{Samples: 1, Confidence: 1}, options{})),
		"NaN confidence":     failure(algorithms.EstimateCloseness(t.Context(), a, algorithms.Sampling{Samples: 1, Confidence: math.NaN()}, options{})),
	} {
		if !errors.Is(err, semiring.ErrArgument) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
