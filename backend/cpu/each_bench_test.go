package cpu_test

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
	"github.com/boolblas/boolblas/tests/testgraph"
)

var (
	smallWorlds = []string{"email-Enron.txt.gz", "out.douban", "soc-Slashdot0902.txt.gz", "web-NotreDame.tar.gz"}
	meshes      = []string{"USA-road-d.NY.gr.gz", "road-luxembourg-osm.mtx", "delaunay_n17.tar.gz"}
)

func onGraphs(b *testing.B, run func(b *testing.B, m *matrix.Matrix), groups ...[]string) {
	for _, group := range groups {
		for _, name := range group {
			b.Run(name, func(b *testing.B) { run(b, testgraph.Matrix(b, name)) })
		}
	}
}

func must(tb testing.TB, err error) {
	if err != nil {
		tb.Helper()
		tb.Fatal(err)
	}
}

func loadWith(tb testing.TB, m *matrix.Matrix, options ...cpu.Option) *semiring.Matrix {
	a, err := semiring.Load(tb.Context(), cpu.New(options...), m)
	must(tb, err)
	tb.Cleanup(func() { must(tb, a.Close()) })
	return a
}

// randomSources picks vertices that have an edge.
func randomSources(m *matrix.Matrix, count int) (sources []uint32) {
	for random := rand.New(rand.NewPCG(1, 2)); len(sources) < count; {
		if v := random.Uint32N(uint32(m.Rows())); len(m.Row(v)) > 0 {
			sources = append(sources, v)
		}
	}
	return sources
}

// BenchmarkEachSums times all-vertex closeness by MS-BFS, on a matrix that is
// newly loaded, so the shortcuts' analysis counts.
func BenchmarkEachSums(b *testing.B) {
	variants := []struct {
		name     string
		option   cpu.Option
		harmonic bool
	}{
		{name: "default"},
		{name: "harmonic", harmonic: true},
		{name: "one-thread", option: cpu.WithThreads(1)},
		{name: "no-folding", option: cpu.Without(cpu.FoldTrees | cpu.FoldTwins)},
		{name: "no-shortcuts", option: cpu.Without(cpu.AllShortcuts)},
		{name: "avx2", option: cpu.WithInstructions(cpu.Available()[min(1, len(cpu.Available())-1)])},
		{name: "go", option: cpu.WithInstructions(cpu.PureGo)},
	}
	onGraphs(b, func(b *testing.B, m *matrix.Matrix) {
		for _, variant := range variants {
			b.Run(variant.name, func(b *testing.B) {
				for b.Loop() {
					b.StopTimer()
					a := loadWith(b, m, cpu.Without(cpu.EliminationSweep), variant.option)
					b.StartTimer()
					_, err := algorithms.Closeness(b.Context(), a, algorithms.ClosenessOptions{Harmonic: variant.harmonic})
					must(b, err)
				}
			})
		}
	}, smallWorlds, []string{"kron:17", "urand:17", "rgg:17", "wing.graph", "grid:40x40x40"}, meshes)
}

// BenchmarkEachLevels times the levels from 512 random sources, and reports how
// many times as long the same searches take one after another.
func BenchmarkEachLevels(b *testing.B) {
	onGraphs(b, func(b *testing.B, m *matrix.Matrix) {
		a, sources, levels := loadWith(b, m), randomSources(m, 512), make([]int32, m.Rows())
		together := func() {
			must(b, algorithms.MultiSourceBFS(b.Context(), a, sources, algorithms.MultiSourceBFSOptions{},
				func(int, []int32) error { return nil }))
		}
		together()
		for b.Loop() {
			together()
		}
		// Seconds of single searches stand for the rest.
		start, done := time.Now(), 0
		for ; done < len(sources) && time.Since(start) < 2*time.Second; done++ {
			_, err := semiring.FixedPoint(b.Context(), a, semiring.Search{Sources: sources[done : done+1], Levels: levels})
			must(b, err)
		}
		singly := time.Since(start).Seconds() / float64(done) * float64(len(sources))
		b.ReportMetric(singly/(b.Elapsed().Seconds()/float64(b.N)), "×singles")
	}, smallWorlds, meshes, []string{"kron:22", "urand:22", "rgg:22"})
}

// BenchmarkEachShallow times a search of depth 1 on grids of two sizes. Neither the time nor
// the memory should grow with the grid.
func BenchmarkEachShallow(b *testing.B) {
	onGraphs(b, func(b *testing.B, m *matrix.Matrix) {
		a := loadWith(b, m)
		s := semiring.Searches{Sources: randomSources(m, 1), MaxDepth: new(1)}
		s.Visit = func(int, []uint32, []int32) error { return nil }
		must(b, semiring.FixedPointEach(b.Context(), a, s))
		b.ReportAllocs()
		for b.Loop() {
			must(b, semiring.FixedPointEach(b.Context(), a, s))
		}
	}, []string{"grid:100x100", "grid:1000x1000"})
}

// BenchmarkEachOneWay sets closeness and eccentricity of a one-way bipartite graph, where each
// search ends at once, beside a plain loop. Loading is timed too.
func BenchmarkEachOneWay(b *testing.B) {
	const half, degree = 500_000, 4
	random, edges := rand.New(rand.NewPCG(1, 1)), make([]matrix.Edge, half*degree)
	for k := range edges {
		edges[k] = matrix.Edge{From: uint32(k / degree), To: half + random.Uint32N(half)}
	}
	m, err := matrix.FromEdges(2*half, 2*half, edges)
	must(b, err)
	b.Run("plain", func(b *testing.B) {
		for b.Loop() {
			plainCloseness(m)
		}
	})
	b.Run("closeness", func(b *testing.B) {
		for b.Loop() {
			_, err := algorithms.Closeness(b.Context(), loadWith(b, m), algorithms.ClosenessOptions{})
			must(b, err)
		}
	})
	b.Run("eccentricity", func(b *testing.B) {
		for b.Loop() {
			_, err := algorithms.Eccentricity(b.Context(), loadWith(b, m), algorithms.EccentricityOptions{})
			must(b, err)
		}
	})
}

// plainCloseness is a queue search from each vertex, with reused buffers.
func plainCloseness(m *matrix.Matrix) (reached []uint32, farness []uint64) {
	n := m.Rows()
	reached, farness = make([]uint32, n), make([]uint64, n)
	marks, queue := make([]uint32, n), make([]uint32, 0, n) // a mark is 1 more than the level
	for source := range uint32(n) {
		queue, marks[source] = append(queue[:0], source), 1
		for head := 0; head < len(queue); head++ {
			u := queue[head]
			for _, v := range m.Row(u) {
				if marks[v] == 0 {
					queue, marks[v] = append(queue, v), marks[u]+1
					reached[v]++
					farness[v] += uint64(marks[u])
				}
			}
		}
		for _, v := range queue {
			marks[v] = 0
		}
	}
	return reached, farness
}
