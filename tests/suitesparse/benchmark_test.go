package suitesparse

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/semiring"
	"github.com/boolblas/boolblas/tests/testgraph"
)

var benchmarkGraphs = []string{"email-Enron.txt.gz", "soc-Slashdot0902.txt.gz", "kron:17"}

// contender computes a result, and returns its number of entries or its value,
// and what to free outside the timing.
type contender struct {
	name string
	run  func() (int64, []*Object)
}

func (c contender) timed(b *testing.B, want int64) time.Duration {
	runtime.GC()
	time.Sleep(20 * time.Millisecond) // until the other side's threads stop spinning
	start := time.Now()
	got, garbage := c.run()
	elapsed := time.Since(start)
	for _, o := range garbage {
		o.Free()
	}
	if got != want {
		b.Fatalf("%s gives %d, and boolblas %d", c.name, got, want)
	}
	return elapsed
}

// race tries each of their ways, and then alternates the fastest two with ours.
// It reports medians.
func race(b *testing.B, ours contender, theirs []contender) {
	if Release() < 10 {
		b.Fatalf("release %d is linked; run ./with-release-10", Release())
	}
	runtime.LockOSThread() // OpenMP keeps a team for each calling thread
	defer runtime.UnlockOSThread()
	want, _ := ours.run()
	theirs[0].timed(b, want) // starts the team
	first := map[string]time.Duration{}
	for _, c := range theirs {
		first[c.name] = c.timed(b, want)
	}
	slices.SortFunc(theirs, func(c, d contender) int { return cmp.Compare(first[c.name], first[d.name]) })
	finalists := []contender{ours, theirs[0], theirs[1]}
	times := make([][]float64, len(finalists))
	for b.Loop() {
		for k, c := range finalists {
			times[k] = append(times[k], 1000*c.timed(b, want).Seconds())
		}
	}
	median := func(k int) float64 { return slices.Sorted(slices.Values(times[k]))[len(times[k])/2] }
	best := min(median(1), median(2))
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(median(0), "boolblas-ms")
	b.ReportMetric(best, "graphblas-ms")
	b.ReportMetric(best/median(0), "ratio")
	b.Logf("result %d; first runs of GraphBLAS: %v", want, first)
}

// BenchmarkMaskedMxM times C⟨A⟩ = A·A over the Boolean semiring. Both sides have
// Aᵀ at hand. GraphBLAS may leave its rows unsorted.
func BenchmarkMaskedMxM(b *testing.B) {
	for _, name := range benchmarkGraphs {
		b.Run(name, func(b *testing.B) {
			m := testgraph.Matrix(b, name)
			a := must(semiring.Load(b.Context(), cpu.New(), m))
			defer a.Close()
			graph, reversed := FromMatrix(m), FromMatrix(m.Transpose())
			defer graph.Free()
			defer reversed.Free()
			if m.Symmetric() {
				reversed = graph
			}
			by := func(name string, c Call, second *Object) contender {
				return contender{name, func() (int64, []*Object) {
					c.Out, c.Mask, c.Structural = NewMatrix(Bool, m.Rows(), m.Cols()), graph, true
					c.Multiply(AnyPair, graph, second)
					return c.Out.Stored(), []*Object{c.Out}
				}}
			}
			race(b, contender{"boolblas", func() (int64, []*Object) {
				c := must(semiring.MxM(b.Context(), a, a, semiring.Mask(a)))
				defer c.Close()
				return c.Count(), nil
			}}, []contender{
				by("dot", Call{Method: Dot, TransposeSecond: true}, reversed), by("default", Call{}, graph),
				by("Gustavson", Call{Method: Gustavson}, graph), by("hash", Call{Method: Hash}, graph),
			})
		})
	}
}

// BenchmarkTriangles starts both sides from the simple undirected graph.
// GraphBLAS tries the four Sandia formulas, each with the vertices as they are
// and by rising and falling degree; finding those orders is not timed.
func BenchmarkTriangles(b *testing.B) {
	for _, name := range benchmarkGraphs {
		b.Run(name, func(b *testing.B) {
			m := undirected(b, testgraph.Matrix(b, name))
			a, graph := must(semiring.Load(b.Context(), cpu.New(), m)), FromMatrix(m)
			defer a.Close()
			defer graph.Free()
			rising := make([]uint32, m.Rows())
			for v := range rising {
				rising[v] = uint32(v)
			}
			slices.SortStableFunc(rising, func(u, v uint32) int { return len(m.Row(u)) - len(m.Row(v)) })
			falling := slices.Clone(rising)
			slices.Reverse(falling)
			var theirs []contender
			for orderName, order := range map[string][]uint32{"unsorted": nil, "rising": rising, "falling": falling} {
				for _, formula := range []string{"LL", "UU", "LU", "UL"} {
					theirs = append(theirs, contender{fmt.Sprint(formula, "/", orderName), func() (int64, []*Object) {
						return sandia(graph, order, formula)
					}})
				}
			}
			race(b, contender{"boolblas", func() (int64, []*Object) { return must(algorithms.Triangles(b.Context(), a)), nil }}, theirs)
		})
	}
}

// sandia sums (X·X) ∘ X or (X·Yᵀ) ∘ X, for the strict triangles X and Y that the
// formula names.
func sandia(graph *Object, order []uint32, formula string) (_ int64, garbage []*Object) {
	square := func(t Type) *Object {
		garbage = append(garbage, NewMatrix(t, graph.rows, graph.cols))
		return garbage[len(garbage)-1]
	}
	if order != nil {
		sorted := square(Bool)
		Call{Out: sorted}.Extract(graph, order, order)
		graph = sorted
	}
	triangle := func(side byte) *Object {
		c := Call{Out: square(Bool)}
		if side == 'L' {
			c.Select(Lower, graph, -1)
		} else {
			c.Select(Upper, graph, 1)
		}
		return c.Out
	}
	c := Call{Out: square(Int64), Mask: triangle(formula[0]), Structural: true, TransposeSecond: formula[0] != formula[1]}
	second := c.Mask
	if c.TransposeSecond {
		second = triangle(formula[1])
	}
	c.Multiply(PlusPair, c.Mask, second)
	return c.Out.Sum(), garbage
}
