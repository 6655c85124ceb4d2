package reorder_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/gen"
	"github.com/boolblas/boolblas/matrix/reorder"
)

type ordering func(context.Context, *matrix.Matrix) (*matrix.Order, error)

func jaccard(window int) ordering {
	return func(ctx context.Context, m *matrix.Matrix) (*matrix.Order, error) {
		return reorder.Jaccard(ctx, m, reorder.JaccardOptions{Window: window})
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func drawGraph(t *rapid.T) *matrix.Matrix {
	n := rapid.IntRange(0, 70).Draw(t, "vertices")
	b := matrix.Builder{Undirected: rapid.Bool().Draw(t, "undirected")}
	r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	for range rapid.IntRange(0, 4*n).Draw(t, "edges") {
		b.Add(r.Uint32N(uint32(n)), r.Uint32N(uint32(n)))
	}
	return must(b.Build(t.Context(), n, n))
}

func shuffle(ctx context.Context, m *matrix.Matrix) *matrix.Matrix {
	toNew := make([]uint32, m.Rows())
	for v, place := range rand.New(rand.NewPCG(1, 1)).Perm(m.Rows()) {
		toNew[v] = uint32(place)
	}
	order := must(matrix.NewOrder("shuffle", toNew))
	return must(m.Permute(ctx, order, order))
}

func neighbours(m *matrix.Matrix, v uint32) []uint32 {
	return slices.Concat(m.Row(v), m.Transpose().Row(v))
}

func TestDegreeIsAStableSort(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := drawGraph(t)
		got := must(reorder.Degree(t.Context(), m))
		want := slices.Sorted(slices.Values(got.ToOld()))
		slices.SortStableFunc(want, func(a, b uint32) int { return len(neighbours(m, b)) - len(neighbours(m, a)) })
		if len(want) != m.Rows() || !slices.Equal(got.ToOld(), want) || got.Name() != "degree" {
			t.Fatalf("%s order %v, want %v", got.Name(), got.ToOld(), want)
		}
	})
}

// Read backwards, the order is a search that takes each vertex's new
// neighbours by rising degree.
func TestRCMIsCuthillMcKeeReversed(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := drawGraph(t)
		got := must(reorder.RCM(t.Context(), m)).ToOld()
		var want, isolated []uint32
		for _, root := range slices.Backward(got) {
			if len(neighbours(m, root)) == 0 {
				isolated = append(isolated, root)
			} else if !slices.Contains(want, root) {
				want = append(want, root)
				for head := len(want) - 1; head < len(want); head++ {
					next := slices.Compact(slices.Sorted(slices.Values(neighbours(m, want[head]))))
					slices.SortStableFunc(next, func(a, b uint32) int { return len(neighbours(m, a)) - len(neighbours(m, b)) })
					want = append(want, slices.DeleteFunc(next, func(v uint32) bool { return slices.Contains(want, v) })...)
				}
			}
		}
		slices.Reverse(want)
		slices.Sort(isolated)
		if want = append(want, isolated...); len(got) != m.Rows() || !slices.Equal(got, want) {
			t.Fatalf("order %v, want %v", got, want)
		}
	})
}

func TestRCMRecoversTheBandwidthOfAGrid(t *testing.T) {
	for _, width := range []int{1, 30} {
		m := shuffle(t.Context(), must(gen.Grid(t.Context(), width, 300)))
		order := must(reorder.RCM(t.Context(), m))
		for i, j := range m.All() {
			if gap := int(order.New(i)) - int(order.New(j)); gap > width+width/10 {
				t.Fatalf("width %d: neighbours are %d apart", width, gap)
			}
		}
	}
}

// plainJaccard is Algorithm 1 with every similarity worked out afresh.
func plainJaccard(m *matrix.Matrix, window int) (toOld []uint32) {
	covered := map[uint32]bool{}
	for place := range m.Rows() {
		if place%8 == 0 {
			clear(covered)
		}
		best, bestScore, first := uint32(0), -1.0, place/window*window
		for v := uint32(first); v < uint32(min(first+window, m.Rows())); v++ {
			shared := 0
			for _, u := range m.Row(v) {
				if covered[u] {
					shared++
				}
			}
			score := float64(shared) / float64(max(1, len(covered)+len(m.Row(v))-shared))
			if !slices.Contains(toOld, v) && (score > bestScore || score == bestScore && len(m.Row(v)) > len(m.Row(best))) {
				best, bestScore = v, score
			}
		}
		toOld = append(toOld, best)
		for _, u := range m.Row(best) {
			covered[u] = true
		}
	}
	return toOld
}

func TestJaccardIsAlgorithm1(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m, window := drawGraph(t), rapid.SampledFrom([]int{8, 16, 40, 1 << 16, math.MaxInt &^ 7}).Draw(t, "window")
		if got, want := must(jaccard(window)(t.Context(), m)).ToOld(), plainJaccard(m, window); !slices.Equal(got, want) {
			t.Fatalf("order %v, want %v", got, want)
		}
	})
}

// withDegrees has count(k) vertices of out-degree k, and even in-degrees.
func withDegrees(lo, hi int, count func(k float64) float64) *matrix.Matrix {
	var degrees []int
	for k := lo; k <= hi; k++ {
		degrees = append(degrees, slices.Repeat([]int{k}, int(count(float64(k))))...)
	}
	var edges []matrix.Edge
	for v, degree := range degrees {
		for range degree {
			edges = append(edges, matrix.Edge{From: uint32(v), To: uint32(len(edges) % len(degrees))})
		}
	}
	return must(matrix.FromEdges(len(degrees), len(degrees), edges))
}

func TestScaleFreeAndAuto(t *testing.T) {
	spec := func(text string) *matrix.Matrix { return must(gen.FromSpec(t.Context(), text, gen.Options{})) }
	powerLaw := func(exponent float64) *matrix.Matrix { // too narrow for the shares to decide
		return withDegrees(5, 12, func(k float64) float64 { return 500 * math.Pow(k/5, -exponent) })
	}
	hubs := withDegrees(1, 100, func(k float64) float64 { return map[float64]float64{1: 500, 100: 5}[k] })
	for name, c := range map[string]struct {
		m    *matrix.Matrix
		want bool
	}{
		"kron": {spec("kron:10"), true}, "urand": {spec("urand:10"), false}, "rgg": {spec("rgg:14"), false},
		"grid": {spec("grid:9x9"), false}, "edge": {spec("grid:2x1"), false}, "no edges": {spec("grid:1x1"), false},
		"out-hubs": {hubs, true}, "in-hubs": {hubs.Transpose(), true},
		"exponent 0.5": {powerLaw(0.5), false}, "exponent 3": {powerLaw(3), true}, "exponent 6": {powerLaw(6), false},
	} {
		if reorder.ScaleFree(c.m) != c.want {
			t.Errorf("%s: ScaleFree is %t", name, !c.want)
		}
		if got := must(reorder.Auto(t.Context(), c.m)).Name(); got != map[bool]string{true: "jaccard", false: "rcm"}[c.want] {
			t.Errorf("%s: Auto chose %s", name, got)
		}
	}
}

func TestRefusals(t *testing.T) {
	square, wide := must(gen.Grid(t.Context(), 3, 3)), must(matrix.FromEdges(2, 3, nil))
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for name, order := range map[string]ordering{"degree": reorder.Degree, "rcm": reorder.RCM, "jaccard": jaccard(0), "auto": reorder.Auto} {
		if _, err := order(t.Context(), nil); !errors.Is(err, matrix.ErrArgument) {
			t.Errorf("%s of nil: %v", name, err)
		}
		if _, err := order(t.Context(), wide); !errors.Is(err, matrix.ErrSize) {
			t.Errorf("%s of a %v: %v", name, wide, err)
		}
		if _, err := order(cancelled, square); !errors.Is(err, context.Canceled) {
			t.Errorf("%s, cancelled: %v", name, err)
		}
	}
	for _, window := range []int{-8, 12} {
		if _, err := jaccard(window)(t.Context(), square); !errors.Is(err, matrix.ErrArgument) {
			t.Errorf("window %d: %v", window, err)
		}
	}
}
