package algorithms_test

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
	"github.com/boolblas/boolblas/tests/testgraph"
)

// largeSize gives each of several threads a block of its own.
const largeSize = 30_000

// largeShapes each take another way through the algorithms.
var largeShapes = map[string]func(v uint32, random func(below uint32) uint32, add func(u uint32)){
	"path":   func(v uint32, _ func(uint32) uint32, add func(uint32)) { add(v + 1) },
	"pairs":  func(v uint32, _ func(uint32) uint32, add func(uint32)) { add(v ^ 1) },
	"sparse": func(_ uint32, random func(uint32) uint32, add func(uint32)) { add(random(2 * largeSize)) },
	"band": func(v uint32, random func(uint32) uint32, add func(uint32)) {
		for range 4 {
			add(v + 9 - random(19))
		}
	},
	"islands": func(v uint32, random func(uint32) uint32, add func(uint32)) {
		for range 3 {
			add(random(50)*600 + v%600)
		}
	},
	"hubs": func(v uint32, random func(uint32) uint32, add func(uint32)) {
		add(largeSize/2 + random(4))
		add(random(1 + random(1+v)))
		add(random(largeSize))
	},
}

func TestStructureOfLargerGraphs(t *testing.T) {
	for name, shape := range largeShapes {
		for _, undirected := range []bool{true, false} {
			random, edges := rand.New(rand.NewPCG(1, 2)), matrix.Builder{Undirected: undirected}
			labels := countTo(largeSize)
			if name == "path" && undirected {
				random.Shuffle(largeSize, func(i, j int) { labels[i], labels[j] = labels[j], labels[i] })
			}
			for v := range uint32(largeSize) {
				shape(v, random.Uint32N, func(u uint32) {
					if u < largeSize {
						edges.Add(labels[v], labels[u])
					}
				})
			}
			m, err := edges.Build(t.Context(), largeSize, largeSize)
			succeed(t, err)
			t.Run(name, func(t *testing.T) { checkStructure(t, m) })
		}
	}
}

func checkStructure(t *testing.T, m *matrix.Matrix) {
	a, err := semiring.Load(t.Context(), cpu.New(cpu.WithThreads(3)), m)
	succeed(t, err)
	defer a.Close()
	edges := matrix.Builder{Undirected: true}
	for i, j := range m.All() {
		if i != j {
			edges.Add(i, j)
		}
	}
	plain, err := edges.Build(t.Context(), m.Rows(), m.Rows())
	succeed(t, err)

	weak := plainComponents(plain)
	if p, err := algorithms.Components(t.Context(), a); err != nil || !slices.Equal(p.Labels, weak) {
		t.Errorf("the components differ: %v", err)
	}
	labels := make([]uint32, m.Rows())
	if err := errorOf(semiring.Classes(t.Context(), a, semiring.Closure{Labels: labels, Undirected: true})); err != nil || !slices.Equal(labels, weak) {
		t.Errorf("the classes differ: %v", err)
	}
	if got, err := algorithms.Triangles(t.Context(), a); err != nil || got != plainTriangles(plain) {
		t.Errorf("%d triangles, %v; want %d", got, err, plainTriangles(plain))
	}
	if got, err := algorithms.CoreNumbers(t.Context(), a); err != nil || !slices.Equal(got, plainCores(plain)) {
		t.Errorf("the core numbers differ: %v", err)
	}
	if !m.Symmetric() {
		if p, err := algorithms.StrongComponents(t.Context(), a); err != nil || !slices.Equal(p.Labels, gonumStrongComponents(m)) {
			t.Errorf("the strong components differ: %v", err)
		}
	}
}

func plainTriangles(m *matrix.Matrix) (corners int64) {
	for i, j := range m.All() {
		if cmp.Or(len(m.Row(i))-len(m.Row(j)), int(i)-int(j)) < 0 {
			for _, k := range m.Row(i) {
				if m.Has(j, k) {
					corners++
				}
			}
		}
	}
	return corners / 3
}

func plainCores(m *matrix.Matrix) []uint32 {
	cores, degrees := slices.Repeat([]uint32{semiring.NoVertex}, m.Rows()), make([]int, m.Rows())
	for i := range m.All() {
		degrees[i]++
	}
	for k := 0; slices.Contains(cores, semiring.NoVertex); k++ {
		for candidates := countTo(m.Rows()); len(candidates) > 0; candidates = candidates[1:] {
			if v := candidates[0]; cores[v] == semiring.NoVertex && degrees[v] <= k {
				cores[v], candidates = uint32(k), append(candidates, m.Row(v)...)
				for _, u := range m.Row(v) {
					degrees[u]--
				}
			}
		}
	}
	return cores
}

func gonumStrongComponents(m *matrix.Matrix) []uint32 {
	g, labels := simple.NewDirectedGraph(), countTo(m.Rows())
	for i, j := range m.All() {
		if i != j {
			g.SetEdge(simple.Edge{F: simple.Node(i), T: simple.Node(j)})
		}
	}
	for _, component := range topo.TarjanSCC(g) {
		lowest := slices.MinFunc(component, func(u, v graph.Node) int { return cmp.Compare(u.ID(), v.ID()) })
		for _, v := range component {
			labels[v.ID()] = uint32(lowest.ID())
		}
	}
	return labels
}

func TestStructureUnderASmallBudget(t *testing.T) {
	m := testgraph.Matrix(t, "grid:60x50")
	a := loadOnCPU(t, m, semiring.WithMaxMemory(48*int64(m.Rows())))
	if got, err := algorithms.Diameter(t.Context(), a, algorithms.DiameterOptions{}); err != nil || got != 59+49 {
		t.Errorf("the diameter is %d, %v", got, err)
	}
	m = testgraph.Matrix(t, "kron:11")
	a = loadOnCPU(t, m, semiring.WithMaxMemory(8*int64(m.Rows())))
	if got, err := algorithms.Triangles(t.Context(), a); err != nil || got != plainTriangles(m) {
		t.Errorf("%d triangles, %v; want %d", got, err, plainTriangles(m))
	}
}

// On these graphs the bounds leave many vertices to batches, on one side or on both.
func TestDiameterWhereBoundsAreWeak(t *testing.T) {
	const n = 1500
	for seed := range uint64(12) {
		random, edges := rand.New(rand.NewPCG(seed, 0)), matrix.Builder{Undirected: seed%2 == 0}
		for v := range uint32(n) {
			for range 1 + seed/2 {
				edges.Add(v, random.Uint32N(n))
			}
		}
		m, err := edges.Build(t.Context(), n, n)
		succeed(t, err)
		a := loadOnCPU(t, m)
		all, err := algorithms.Eccentricity(t.Context(), a, algorithms.EccentricityOptions{Vertices: countTo(n)})
		succeed(t, err)
		if got, err := algorithms.Diameter(t.Context(), a, algorithms.DiameterOptions{}); err != nil || got != int(slices.Max(all)) {
			t.Errorf("seed %d: got %d, %v; want %d", seed, got, err, slices.Max(all))
		}
	}
}
