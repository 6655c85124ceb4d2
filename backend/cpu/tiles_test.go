package cpu

import (
	"math/rand/v2"
	"slices"
	"testing"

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
		"deeper than painted": testgraph.Matrix(t, "grid:34000x2"),
	} {
		a, err := semiring.Load(t.Context(), New(WithThreads(4), withCosts(func(c *costs) { c.partitionWords, c.patience, c.fewEdges = 4, 0, -1 })), m)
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
			for v, u := range parents {
				if want[v] < 0 && u != semiring.NoVertex || want[v] > 0 && (!along.Has(u, uint32(v)) || want[u] != want[v]-1) {
					t.Fatalf("%s: %d, on level %d, has the parent %d", name, v, want[v], u)
				}
			}
		}
	}
}

func plainLevels(m *matrix.Matrix, source uint32) []int32 {
	levels := slices.Repeat([]int32{semiring.Unreached}, m.Rows())
	levels[source] = 0
	for queue := []uint32{source}; len(queue) > 0; queue = queue[1:] {
		for _, u := range m.Row(queue[0]) {
			if levels[u] == semiring.Unreached {
				levels[u], queue = levels[queue[0]]+1, append(queue, u)
			}
		}
	}
	return levels
}
