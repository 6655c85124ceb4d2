package gen

import (
	"context"
	"errors"
	"math"
	"math/bits"
	"runtime"
	"slices"
	"testing"

	"github.com/boolblas/boolblas/matrix"
)

var specs = []string{"kron:11", "urand:11", "rgg:13", "grid:90x70"}

func generate(t testing.TB, spec string, seed uint64) *matrix.Matrix {
	t.Helper()
	m, err := FromSpec(t.Context(), spec, Options{Seed: seed})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func fingerprint(m *matrix.Matrix) (sum uint64) {
	for i, j := range m.All() {
		sum = mix(sum ^ uint64(i)<<32 ^ uint64(j))
	}
	return sum
}

// A seed's graph is part of the interface: checkpoints and published figures name it.
func TestGraphsNeverChange(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	want := []uint64{0xf924b5d6c0cd47f2, 0x7194d80341d6545, 0xf633db001f1dea41, 0x15bd9729bb673b6c}
	for _, threads := range []int{1, 3} {
		runtime.GOMAXPROCS(threads)
		for k, spec := range specs {
			if got := fingerprint(generate(t, spec, 1)); got != want[k] {
				t.Errorf("%s on %d threads: fingerprint %#x, want %#x", spec, threads, got, want[k])
			}
		}
	}
	for k, spec := range specs[:3] {
		if fingerprint(generate(t, spec, 2)) == want[k] {
			t.Errorf("%s ignores the seed", spec)
		}
	}
}

func TestGraphsAreSimpleAndUndirected(t *testing.T) {
	for spec, n := range map[string]int{
		"kron:0": 1, "kron:1": 2, "kron:7": 128, "urand:0": 1, "urand:6": 64,
		"rgg:0": 1, "rgg:1": 2, "rgg:9": 512, "grid:1x1": 1, "grid:1x5": 5, "grid:4x3": 12,
	} {
		m := generate(t, spec, 3)
		if m.Rows() != n || m.Cols() != n {
			t.Errorf("%s is a %v", spec, m)
		}
		for i, j := range m.All() {
			if i == j || !m.Has(j, i) {
				t.Fatalf("%s: (%d, %d) is a loop or has no mirror image", spec, i, j)
			}
		}
	}
}

func TestCellTableHasTheQuadrantChances(t *testing.T) {
	got := map[uint64]float64{}
	for _, slot := range cellTable() {
		share := float64(slot.threshold) / (1 << 32)
		got[slot.cells[0]] += share / cellCount
		got[slot.cells[1]] += (1 - share) / cellCount
	}
	if len(got) != cellCount {
		t.Fatalf("%d cells can be drawn", len(got))
	}
	for cell, chance := range got {
		row, column := uint32(cell>>32), uint32(cell)
		both, one := float64(bits.OnesCount32(row&column)), float64(bits.OnesCount32(row^column))
		if want := math.Pow(0.05, both) * math.Pow(0.19, one) * math.Pow(0.57, cellLevels-both-one); math.Abs(chance/want-1) > 1e-5 {
			t.Errorf("cell (%d, %d) has chance %g, want %g", row, column, chance, want)
		}
	}
}

// The GAP suite's own generator gives these counts, with another random sequence.
func TestEdgeCountsMatchGAP(t *testing.T) {
	for spec, edges := range map[string]float64{"kron:13": 102124, "urand:13": 130778} {
		if got := float64(generate(t, spec, 1).Count() / 2); math.Abs(got/edges-1) > 0.01 {
			t.Errorf("%s has %v edges, want about %v", spec, got, edges)
		}
	}
}

func TestKroneckerIsShuffled(t *testing.T) {
	m := generate(t, "kron:13", 1)
	offsets, _ := m.CSR()
	if share := float64(offsets[m.Rows()/2]) / float64(m.Count()); math.Abs(share-0.5) > 0.1 {
		t.Errorf("the first half of the vertices has %.2f of the edges", share)
	}
}

func TestGeometricJoinsExactlyTheNearPoints(t *testing.T) {
	for _, scale := range []int{2, 5, 9} {
		m, err := Geometric(t.Context(), scale, 4)
		if err != nil {
			t.Fatal(err)
		}
		p, _ := scatter(t.Context(), scale, newRandom(4))
		n := float64(m.Rows())
		radius := 0.55 * math.Sqrt(math.Log(n)/n) * (1 << coordinateBits)
		for i, a := range p.points {
			for j, b := range p.points {
				near := i != j && math.Hypot(float64(a.x-b.x), float64(a.y-b.y)) < radius
				if m.Has(uint32(i), uint32(j)) != near {
					t.Fatalf("scale %d: entry (%d, %d) should be %t", scale, i, j, near)
				}
			}
		}
	}
}

func TestGrid(t *testing.T) {
	m, err := Grid(t.Context(), 3, 2)
	if err != nil {
		t.Fatal(err)
	}
	for v, want := range [][]uint32{{1, 3}, {0, 2, 4}, {1, 5}, {0, 4}, {1, 3, 5}, {2, 4}} {
		if got := m.Row(uint32(v)); !slices.Equal(got, want) {
			t.Errorf("vertex %d has neighbours %v, want %v", v, got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, spec := range []string{
		"", "kron", "tree:4", "kron:", "kron:-1", "urand:31", "rgg:64", "rgg:1.5", "kron:99999999999999999999",
		"grid:5", "grid:0x5", "grid:-2x-2", "grid:3x4x0", "grid:3x4x5x6", "grid:4294967296x4294967296",
	} {
		if _, err := FromSpec(t.Context(), spec, Options{}); !errors.Is(err, matrix.ErrArgument) {
			t.Errorf("%q: %v, want ErrArgument", spec, err)
		}
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, spec := range specs {
		if _, err := FromSpec(t.Context(), spec, Options{MaxMemory: 100_000}); !errors.Is(err, matrix.ErrMemory) {
			t.Errorf("%s in 100 kB: %v, want ErrMemory", spec, err)
		}
		if _, err := FromSpec(cancelled, spec, Options{}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s, cancelled: %v", spec, err)
		}
	}
	for text, want := range map[string]bool{"kron:x": true, "grid:": true, "kron": false, "./kron:4": false, `C:\g.mtx`: false} {
		if IsSpec(text) != want {
			t.Errorf("IsSpec(%q) = %t", text, !want)
		}
	}
}

func BenchmarkGenerate(b *testing.B) {
	for _, spec := range []string{"kron:22", "urand:22", "rgg:22", "grid:2048x2048"} {
		b.Run(spec, func(b *testing.B) {
			for b.Loop() {
				generate(b, spec, 1)
			}
		})
	}
}

func TestGridInThreeDimensions(t *testing.T) {
	const width, height, depth = 4, 3, 5
	m, err := FromSpec(t.Context(), "grid:4x3x5", Options{})
	if err != nil || m.Rows() != width*height*depth {
		t.Fatal(m, err)
	}
	apart := func(a, b int) int { return max(a-b, b-a) }
	for u := range m.Rows() {
		for v := range m.Rows() {
			steps := apart(u%width, v%width) + apart(u/width%height, v/width%height) + apart(u/width/height, v/width/height)
			if m.Has(uint32(u), uint32(v)) != (steps == 1) {
				t.Fatalf("vertices %d and %d are %d steps apart", u, v, steps)
			}
		}
	}
}
