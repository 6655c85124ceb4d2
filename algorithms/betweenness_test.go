package algorithms_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph/network"
	"gonum.org/v1/gonum/graph/simple"
	"pgregory.net/rapid"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/backend/reference"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
	"github.com/boolblas/boolblas/tests/testgraph"
)

// sumsByDefinition counts the shortest paths of each ordered pair that starts at one
// of sources, and those through each third vertex.
func sumsByDefinition(m *matrix.Matrix, sources []uint32, maxDepth int) []float64 {
	n := m.Rows()
	d, paths := floydWarshall(n, m.Has), make([][]float64, n)
	for s := range paths {
		paths[s] = make([]float64, n)
		paths[s][s] = 1
		order := countTo(n)
		slices.SortFunc(order, func(u, v uint32) int { return d[s][u] - d[s][v] })
		for _, v := range order {
			for _, u := range m.Row(v) {
				if d[s][u] == d[s][v]+1 {
					paths[s][u] += paths[s][v]
				}
			}
		}
	}
	sums := make([]float64, n)
	for _, s := range sources {
		for t := range n {
			for v := range n {
				if v != int(s) && v != t && d[s][t] <= maxDepth && d[s][v]+d[v][t] == d[s][t] {
					sums[v] += paths[s][v] * paths[v][t] / paths[s][t]
				}
			}
		}
	}
	return sums
}

func expectScores(t fataler, got, want []float64, scale float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatal(fmt.Sprintf("%d scores, want %d", len(got), len(want)))
	}
	for v := range want {
		if !(math.Abs(got[v]-scale*want[v]) <= 1e-10*scale*want[v]) {
			t.Fatal(fmt.Sprintf("vertex %d scores %v, want %v", v, got[v], scale*want[v]))
		}
	}
}

func pairScale(m *matrix.Matrix) float64 {
	if m.Symmetric() {
		return 0.5
	}
	return 1
}

func drawBetweennessOptions(t *rapid.T) (o algorithms.BetweennessOptions, maxDepth int) {
	if rapid.IntRange(0, 3).Draw(t, "limited") < 3 {
		return o, noPath - 1
	}
	o.MaxDepth = new(rapid.IntRange(0, 5).Draw(t, "depth"))
	return o, *o.MaxDepth
}

func TestBetweenness(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a := drawAnyGraph(t)
		n, done := a.Rows().Len(), 0
		o, maxDepth := drawBetweennessOptions(t)
		o.Progress = func(now, total int) {
			if now < done || total != n {
				t.Errorf("progress of %d in %d after %d in %d", now, total, done, n)
			}
			done = now
		}
		got, err := algorithms.Betweenness(t.Context(), a, o)
		succeed(t, err)
		want := sumsByDefinition(a.Host(), countTo(n), maxDepth)
		expectScores(t, got.Scores, want, pairScale(a.Host()))
		expectScores(t, got.Normalized(), want, 1/float64(max((n-1)*(n-2), 1)))
		if done != n || got.Undirected != a.Host().Symmetric() {
			t.Fatalf("%d of %d done, and undirected is %t", done, n, got.Undirected)
		}
	})
}

func TestBetweennessAgreesWithGonum(t *testing.T) {
	for seed := range uint64(20) {
		m, g := testgraph.Bushy(rand.New(rand.NewPCG(seed, 0)), 30), simple.NewDirectedGraph()
		for i, j := range m.All() {
			if i != j {
				g.SetEdge(simple.Edge{F: simple.Node(i), T: simple.Node(j)})
			}
		}
		want := make([]float64, m.Rows())
		for v, score := range network.Betweenness(g) {
			want[v] = score
		}
		got, err := algorithms.Betweenness(t.Context(), loadOnCPU(t, m), algorithms.BetweennessOptions{})
		succeed(t, err)
		expectScores(t, got.Scores, want, pairScale(m))
	}
}

func TestPartsOfBetweennessMerge(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a := drawShapedGraph(t)
		n := a.Rows().Len()
		o, maxDepth := drawBetweennessOptions(t)
		total, err := algorithms.NewPartialBetweenness(t.Context(), a.Host(), o)
		succeed(t, err)
		for sources := range slices.Chunk(rapid.Permutation(countTo(n)).Draw(t, "order"), rapid.IntRange(1+n/4, n).Draw(t, "share")) {
			if _, err := total.Result(); !errors.Is(err, semiring.ErrArgument) {
				t.Fatalf("a result with sources missing: %v", err)
			}
			part := total.Empty()
			succeed(t, part.Add(t.Context(), a, sources, nil))
			expectScores(t, part.Sums, sumsByDefinition(a.Host(), sources, maxDepth), 1)
			var stored bytes.Buffer
			succeed(t, errorOf(part.WriteTo(&stored)))
			part, err = algorithms.ReadPartialBetweenness(&stored)
			succeed(t, err)
			succeed(t, total.Merge(part))
			if err := total.Merge(part); !errors.Is(err, semiring.ErrArgument) {
				t.Fatalf("a part merged twice: %v", err)
			}
		}
		got, err := total.Result()
		succeed(t, err)
		expectScores(t, got.Scores, sumsByDefinition(a.Host(), countTo(n), maxDepth), pairScale(a.Host()))
	})
}

func TestPartsOfBetweennessRefuse(t *testing.T) {
	a, other := loadOnCPU(t, testgraph.Matrix(t, "grid:4x3")), loadOnCPU(t, testgraph.Matrix(t, "grid:3x4"))
	newPart := func(a *semiring.Matrix, maxDepth *int) *algorithms.PartialBetweenness {
		p, err := algorithms.NewPartialBetweenness(t.Context(), a.Host(), algorithms.BetweennessOptions{MaxDepth: maxDepth})
		succeed(t, err)
		return p
	}
	p := newPart(a, nil)
	succeed(t, p.Add(t.Context(), a, []uint32{0}, nil))
	before := slices.Clone(p.Sums)
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for name, c := range map[string][2]error{
		"another graph":       {p.Add(t.Context(), other, []uint32{1}, nil), semiring.ErrForeign},
		"a source twice":      {p.Add(t.Context(), a, []uint32{1, 1}, nil), semiring.ErrArgument},
		"a source again":      {p.Add(t.Context(), a, []uint32{1, 0}, nil), semiring.ErrArgument},
		"no such source":      {p.Add(t.Context(), a, []uint32{12}, nil), semiring.ErrIndex},
		"an ended context":    {p.Add(ended, a, []uint32{1}, nil), context.Canceled},
		"a part of another":   {p.Merge(newPart(other, nil)), semiring.ErrForeign},
		"another depth limit": {p.Merge(newPart(a, new(2))), semiring.ErrForeign},
		"a zero part":         {p.Merge(&algorithms.PartialBetweenness{}), semiring.ErrArgument},
	} {
		if !errors.Is(c[0], c[1]) {
			t.Errorf("%s: got %v, want %v", name, c[0], c[1])
		}
	}
	if !slices.Equal(p.Sums, before) || p.Sources.Count() != 1 {
		t.Error("a refusal changed the part")
	}

	var stored bytes.Buffer
	succeed(t, errorOf(p.WriteTo(&stored)))
	for k := range stored.Len() {
		damaged := slices.Clone(stored.Bytes())
		damaged[k] ^= 0x10
		if errorOf(algorithms.ReadPartialBetweenness(bytes.NewReader(damaged))) == nil {
			t.Errorf("damage to byte %d goes unseen", k)
		}
		if errorOf(algorithms.ReadPartialBetweenness(bytes.NewReader(stored.Bytes()[:k]))) == nil {
			t.Errorf("the first %d bytes pass for the whole", k)
		}
	}
}

// diamonds returns a chain of count diamonds. Vertex 3i is a joint, and 3i+1 and 3i+2
// lie between it and the next. There are 2^count shortest paths from end to end.
func diamonds(t *testing.T, count int, undirected bool) *matrix.Matrix {
	b := matrix.Builder{Undirected: undirected}
	for joint := uint32(0); joint < uint32(3*count); joint += 3 {
		for _, side := range []uint32{joint + 1, joint + 2} {
			b.Add(joint, side)
			b.Add(side, joint+3)
		}
	}
	m, err := b.Build(t.Context(), 3*count+1, 3*count+1)
	succeed(t, err)
	return m
}

func TestBetweennessOfDiamonds(t *testing.T) {
	for _, c := range []struct {
		backend    backend.Backend
		count      int
		undirected bool
	}{{cpu.New(), 1100, false}, {cpu.New(), 2000, true}, {cpu.New(cpu.Without(cpu.AllShortcuts)), 2000, false}, {reference.New(), 70, true}} {
		if testing.Short() && c.count > 1100 {
			continue
		}
		a, err := semiring.Load(t.Context(), c.backend, diamonds(t, c.count, c.undirected))
		succeed(t, err)
		got, err := algorithms.Betweenness(t.Context(), a, algorithms.BetweennessOptions{})
		succeed(t, errors.Join(err, a.Close()))
		want := make([]float64, 3*c.count+1)
		for v := range want {
			joint := v / 3
			before, after := float64(3*joint), float64(3*(c.count-joint))
			if v%3 != 0 {
				want[v] = (before + 1) * (after - 2) / 2
				continue
			}
			want[v] = before * after
			if c.undirected { // half the paths between the sides of each diamond that it touches
				want[v] += (min(before, 1) + min(after, 1)) / 2
			}
		}
		expectScores(t, got.Scores, want, 1)
	}
}

func TestEstimateBetweenness(t *testing.T) {
	a := loadOnCPU(t, testgraph.Matrix(t, "grid:12x9"))
	n := a.Rows().Len()
	exact, err := algorithms.Betweenness(t.Context(), a, algorithms.BetweennessOptions{})
	succeed(t, err)
	estimate := func(s algorithms.Sampling) *algorithms.BetweennessEstimate {
		e, err := algorithms.EstimateBetweenness(t.Context(), a, s, algorithms.BetweennessOptions{})
		succeed(t, err)
		return e
	}
	whole := estimate(algorithms.Sampling{Samples: n + 5})
	expectScores(t, whole.Scores, exact.Scores, 1)
	if whole.Samples != n || whole.Error != 0 || whole.Confidence != 0.95 {
		t.Errorf("all %d sources give %d samples, an error of %v and a confidence of %v", n, whole.Samples, whole.Error, whole.Confidence)
	}

	const seeds = 100
	mean := make([]float64, n)
	for seed := range uint64(seeds) {
		e := estimate(algorithms.Sampling{Samples: n / 2, Seed: seed})
		for v, score := range e.Scores {
			if math.Abs(score-exact.Scores[v]) > e.Error {
				t.Fatalf("seed %d: vertex %d scores %v, which is not within %v of %v", seed, v, score, e.Error, exact.Scores[v])
			}
			mean[v] += score / seeds
		}
	}
	for v, want := range exact.Scores {
		if math.Abs(mean[v]-want) > want/10 {
			t.Errorf("the mean estimate of vertex %d is %v, and the truth %v", v, mean[v], want)
		}
	}
	expectScores(t, estimate(algorithms.Sampling{Samples: 9, Seed: 4}).Scores, estimate(algorithms.Sampling{Samples: 9, Seed: 4}).Scores, 1)
	for _, s := range []algorithms.Sampling{{}, {Samples: 1, Confidence: 1}, {Samples: 1, Confidence: math.NaN()}} {
		if err := errorOf(algorithms.EstimateBetweenness(t.Context(), a, s, algorithms.BetweennessOptions{})); !errors.Is(err, semiring.ErrArgument) {
			t.Errorf("%+v: got %v", s, err)
		}
	}
}

func TestTopOfBetweennessIgnoresRounding(t *testing.T) {
	r := algorithms.BetweennessResult{Scores: []float64{0, math.Nextafter(6, 0), 7, math.Nextafter(6, 7), 6.001}}
	if got, err := r.Top(4); err != nil || !slices.Equal(got, []uint32{2, 4, 1, 3}) {
		t.Errorf("got %v, %v", got, err)
	}
	if _, err := r.Top(-1); !errors.Is(err, semiring.ErrArgument) {
		t.Errorf("the top -1: %v", err)
	}
}

func TestBetweennessKeepsToTheBudget(t *testing.T) {
	a := loadOnCPU(t, testgraph.Matrix(t, "grid:40x40"), semiring.WithMaxMemory(32<<10))
	if err := errorOf(algorithms.Betweenness(t.Context(), a, algorithms.BetweennessOptions{})); !errors.Is(err, semiring.ErrMemory) {
		t.Errorf("got %v", err)
	}
}
