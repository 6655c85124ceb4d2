package cpu

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/kernel"
	"github.com/boolblas/boolblas/backend/cpu/internal/numeric"
	"github.com/boolblas/boolblas/backend/reference"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
	"github.com/boolblas/boolblas/tests/testgraph"
)

// roughMesh is a geometric graph with some one-way edges, and hubs whose rows
// take a long chain of tiles.
func roughMesh(t *testing.T) *matrix.Matrix {
	m, random := testgraph.Matrix(t, "rgg:15"), rand.New(rand.NewPCG(1, 0))
	var b matrix.Builder
	for i, j := range m.All() {
		if random.IntN(4) > 0 {
			b.Add(i, j)
		}
	}
	for range 1000 {
		b.Add(9000*random.Uint32N(3), random.Uint32N(uint32(m.Rows())))
	}
	m, err := b.Build(t.Context(), m.Rows(), m.Cols())
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestSearchesOnTiles(t *testing.T) {
	for name, m := range map[string]*matrix.Matrix{
		"rough mesh":          roughMesh(t),
		"deeper than painted": testgraph.Matrix(t, "grid:33000x4"),
	} {
		tune := withCosts(func(c *costs) { c.partitionVertices, c.helpedLevels, c.patience, c.fewEdges = 2, math.MaxInt, 0, -1 })
		a, err := semiring.Load(t.Context(), New(WithThreads(4), tune), m)
		if err != nil {
			t.Fatal(err)
		}
		defer a.Close()
		for _, transposed := range []bool{false, true} {
			along, n, tiled := m, m.Rows(), 0
			if transposed {
				along = m.Transpose()
			}
			levels, parents, want := make([]int32, n), make([]uint32, n), plainLevels(along, 7)
			for _, s := range []semiring.Search{{Levels: levels}, {Parents: parents}} {
				s.Sources, s.Transposed = []uint32{7}, transposed
				s.Trace = func(step semiring.Step) {
					if step.Kernel == tilesKernel {
						tiled++
					}
				}
				if _, err := semiring.FixedPoint(t.Context(), a, s); err != nil {
					t.Fatal(err)
				}
			}
			if tiled == 0 || !slices.Equal(levels, want) {
				t.Errorf("%s: %d steps on tiles; right levels: %t", name, tiled, slices.Equal(levels, want))
			}
			checkParents(t, along, want, parents)
		}
	}
}

// A product on tiles works in its input if it may. It must not where the write needs the old bits.
func TestProductsIntoTheirInput(t *testing.T) {
	m := testgraph.Matrix(t, "grid:60x50")
	var frontier, others []uint32
	for v := range uint32(m.Rows() / 8) {
		frontier, others = append(frontier, v*v%3000), append(others, 7*v)
	}
	product := func(b backend.Backend, options func(w, other *semiring.Vector) semiring.Option) ([]uint32, backend.Kernel) {
		a, err := semiring.Load(t.Context(), b, m, semiring.ExpectSearches(1000))
		if err != nil {
			t.Fatal(err)
		}
		defer a.Close()
		w, loop := a.NewVector(frontier...), semiring.NewLoop(t.Context())
		loop.VxM(w, w, a, options(w, a.NewVector(others...)))
		indices := loop.AppendIndices(nil, w)
		if loop.Err() != nil {
			t.Fatal(loop.Err())
		}
		slices.Sort(indices)
		return indices, w.Kernel()
	}
	for name, options := range map[string]func(w, other *semiring.Vector) semiring.Option{
		"no mask":           func(_, _ *semiring.Vector) semiring.Option { return semiring.Option{} },
		"replace":           func(_, other *semiring.Vector) semiring.Option { return semiring.Not(other).Replace() },
		"keep the others":   func(_, other *semiring.Vector) semiring.Option { return semiring.Not(other) },
		"accumulate":        func(_, _ *semiring.Vector) semiring.Option { return semiring.Accumulate() },
		"masked by itself":  func(w, _ *semiring.Vector) semiring.Option { return semiring.Mask(w).Replace() },
		"outside of itself": func(w, _ *semiring.Vector) semiring.Option { return semiring.Not(w).Replace() },
	} {
		want, _ := product(reference.Backend{}, options)
		for _, threads := range []int{1, 4} {
			got, ran := product(New(WithThreads(threads), withCosts(func(c *costs) { c.partitionVertices = 1 })), options)
			if ran != tilesKernel || !slices.Equal(got, want) {
				t.Errorf("%s, on %d threads: %s gave %d vertices, want %d", name, threads, ran, len(got), len(want))
			}
		}
	}
}

// Parents on tiles come from the levels, so the levels before them must be painted too.
func TestParentsWhenTilesFollowADenseLevel(t *testing.T) {
	m := testgraph.Matrix(t, "grid:200x200")
	tune := withCosts(func(c *costs) { c.patience, c.tileVertex = 0, 100 })
	a, err := semiring.Load(t.Context(), New(WithThreads(2), tune), m, semiring.ExpectSearches(1000))
	if err != nil {
		t.Fatal(err)
	}
	defer a.Close()
	var ran []backend.Kernel
	s := semiring.Search{Parents: make([]uint32, m.Rows()), Trace: func(step semiring.Step) { ran = append(ran, step.Kernel) }}
	for v := range uint32(m.Rows() / 4) {
		s.Sources = append(s.Sources, 3*v)
	}
	if _, err := semiring.FixedPoint(t.Context(), a, s); err != nil {
		t.Fatal(err)
	}
	if ran[0] != pullKernel || ran[len(ran)-1] != tilesKernel {
		t.Fatalf("the steps were %v", slices.Compact(ran))
	}
	checkParents(t, m, plainLevels(m, s.Sources...), s.Parents)
}

func TestTilesHoldTheRows(t *testing.T) {
	var b matrix.Builder
	for i, j := range roughMesh(t).All() {
		b.Add(i, j)
	}
	for j := range uint32(300) { // whole words in one halo
		b.Add(5, 1000+j)
	}
	m, err := b.Build(t.Context(), 1<<15, 1<<15)
	if err != nil {
		t.Fatal(err)
	}
	tiles := (&adjacency{build: func() *matrix.Matrix { return m }}).ready().makeTiles()
	for v := range uint32(m.Rows()) {
		if got := rowInTiles(tiles, v); !slices.Equal(got, m.Row(v)) {
			t.Fatalf("row %d is %v, want %v", v, got, m.Row(v))
		}
	}
}

func rowInTiles(tiles []kernel.Tile, v uint32) []uint32 {
	tile := &tiles[v/64]
	row := appendVertices(nil, []numeric.Group{{At: int(v &^ 63), Bits: tile.Rows[v%64][0]}})
	for ; ; tile = &tiles[tile.Next] {
		halo := tile.Rows[v%64][1]
		for _, s := range tile.Segments[:bits.OnesCount64(tile.Ends)] {
			for k, u := range appendVertices(nil, []numeric.Group{{At: 64 * int(s.Word), Bits: s.Bits}}) {
				if halo>>(int(s.First)+k)&1 != 0 {
					row = append(row, u)
				}
			}
		}
		if (halo>>kernel.Link)&(tile.GoesOn>>(v%64)) == 0 {
			slices.Sort(row)
			return row
		}
	}
}

func checkParents(t *testing.T, m *matrix.Matrix, levels []int32, parents []uint32) {
	t.Helper()
	for v, u := range parents {
		right := u == semiring.NoVertex
		if levels[v] == 0 {
			right = u == uint32(v)
		} else if levels[v] > 0 {
			right = u != semiring.NoVertex && m.Has(u, uint32(v)) && levels[u] == levels[v]-1
		}
		if !right {
			t.Fatalf("%d, on level %d, has the parent %d", v, levels[v], u)
		}
	}
}

func plainLevels(m *matrix.Matrix, sources ...uint32) []int32 {
	levels := slices.Repeat([]int32{semiring.Unreached}, m.Rows())
	for _, v := range sources {
		levels[v] = 0
	}
	for queue := slices.Clone(sources); len(queue) > 0; queue = queue[1:] {
		for _, u := range m.Row(queue[0]) {
			if levels[u] == semiring.Unreached {
				levels[u], queue = levels[queue[0]]+1, append(queue, u)
			}
		}
	}
	return levels
}
