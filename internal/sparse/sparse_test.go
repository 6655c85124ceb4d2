package sparse_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/errs"
	"github.com/boolblas/boolblas/internal/sparse"
	"github.com/boolblas/boolblas/matrix"
)

// Package backendtest checks each operation against its definition. These tests
// add what its small matrices lack: hubs, several workers and tight budgets.

// skewed returns a matrix with a few long rows and columns, at random places.
func skewed(t *testing.T, random *rand.Rand, rows, cols, entries int) *matrix.Matrix {
	t.Helper()
	rowOf, colOf := random.Perm(rows), random.Perm(cols)
	draw := func(of []int) uint32 {
		return uint32(of[random.IntN(1+random.IntN(1+random.IntN(1+random.IntN(len(of)))))])
	}
	edges := make([]matrix.Edge, entries)
	for k := range edges {
		edges[k] = matrix.Edge{From: draw(rowOf), To: draw(colOf)}
	}
	m, err := matrix.FromEdges(rows, cols, edges)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// naiveProduct is the twin of all the product kernels. It returns the entries
// of the result, and the number of terms in each.
func naiveProduct(p sparse.Product) (entries []matrix.Edge, counts []uint32) {
	for i := range uint32(p.A.Rows()) {
		terms := make([]uint32, p.B.Cols())
		for _, k := range p.A.Row(i) {
			for _, j := range p.B.Row(k) {
				terms[j]++
			}
		}
		for j, n := range terms {
			if n > 0 && (p.Semiring != backend.XorAnd || n%2 == 1) && (p.Matrix == nil || p.Matrix.Has(i, uint32(j)) != p.Complement) {
				entries, counts = append(entries, matrix.Edge{From: i, To: uint32(j)}), append(counts, n)
			}
		}
	}
	return entries, counts
}

func checkProduct(p sparse.Product, run func() *sparse.Run) error {
	c, values, err := run().Multiply(p)
	if err != nil {
		return err
	}
	var got []matrix.Edge
	for i, j := range c.All() {
		if p.Semiring == backend.AnyParent && (!p.A.Has(i, values[len(got)]) || !p.B.Has(values[len(got)], j)) {
			return fmt.Errorf("%d is no parent of (%d, %d)", values[len(got)], i, j)
		}
		got = append(got, matrix.Edge{From: i, To: j})
	}
	want, counts := naiveProduct(p)
	if !slices.Equal(got, want) {
		return fmt.Errorf("the %d entries are not the %d wanted", len(got), len(want))
	}
	if p.Semiring != backend.PlusAnd {
		return nil
	}
	sum, err := run().Sum(p)
	for _, n := range counts {
		sum -= int64(n)
	}
	if err == nil && (sum != 0 || !slices.Equal(values, counts)) {
		return fmt.Errorf("wrong counts, or a sum that is off by %d", sum)
	}
	return err
}

func eachKernel(a, b, mask *matrix.Matrix, do func(sparse.Product)) {
	for s := range backend.AnyParent + 1 {
		do(sparse.Product{A: a, B: b, Semiring: s})
		do(sparse.Product{A: a, B: b, Semiring: s, Mask: sparse.Mask{Matrix: mask, Complement: true}})
		for direction := range backend.Pull + 1 {
			do(sparse.Product{A: a, B: b, Semiring: s, Mask: sparse.Mask{Matrix: mask}, Direction: direction})
		}
	}
}

func TestProductsMatchTheirTwin(t *testing.T) {
	for k, shape := range [][4]int{{600, 400, 530, 6000}, {300, 900, 300, 1500}, {40, 3000, 20_000, 2000}, {900, 70, 200, 9000}, {280, 280, 280, 40_000}} {
		random := rand.New(rand.NewPCG(1, uint64(k)))
		rows, inner, cols, entries := shape[0], shape[1], shape[2], shape[3]
		a, b, mask := skewed(t, random, rows, inner, entries), skewed(t, random, inner, cols, entries), skewed(t, random, rows, cols, 3*entries)
		eachKernel(a, b, mask, func(p sparse.Product) {
			workers := 1 + random.IntN(4)
			if err := checkProduct(p, func() *sparse.Run { return sparse.NewRun(t.Context(), workers, 0) }); err != nil {
				t.Errorf("%+v, %d workers: %v", p, workers, err)
			}
		})
		if testing.Short() {
			break
		}
	}
}

// A square that is symmetric, or has loops under its own mask, takes short cuts.
func TestSquaresMatchTheirTwin(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	graph := func(b matrix.Builder) *matrix.Matrix {
		for i, j := range skewed(t, random, 700, 700, 4000).All() {
			b.Add(i, j)
			if random.IntN(30) == 0 {
				b.Add(j, j)
			}
		}
		m, err := b.Build(t.Context(), 700, 700)
		if err != nil {
			t.Fatal(err)
		}
		return m
	}
	directed, undirected := graph(matrix.Builder{}), graph(matrix.Builder{Undirected: true})
	simple := graph(matrix.Builder{Undirected: true, DropLoops: true})
	for _, a := range []*matrix.Matrix{directed, undirected, simple} {
		for _, mask := range []*matrix.Matrix{directed, undirected, simple} {
			if testing.Short() && mask != a {
				continue
			}
			eachKernel(a, a, mask, func(p sparse.Product) {
				if err := checkProduct(p, func() *sparse.Run { return sparse.NewRun(t.Context(), 3, 0) }); err != nil {
					t.Errorf("%+v: %v", p, err)
				}
			})
		}
	}
}

func TestAnyBudgetGivesTheAnswerOrARefusal(t *testing.T) {
	m := skewed(t, rand.New(rand.NewPCG(2, 2)), 300, 300, 2500)
	eachKernel(m, m, m, func(p sparse.Product) {
		for budget := int64(100); ; budget += budget / 2 {
			err := checkProduct(p, func() *sparse.Run { return sparse.NewRun(t.Context(), 4, budget) })
			if err == nil && budget > 100 {
				return
			}
			if !errors.Is(err, errs.Memory) || budget > 1<<20 {
				t.Fatalf("%+v within %d bytes: %v", p, budget, err)
			}
		}
	})
}

func TestAResultThatDoesNotFitIsNotBuilt(t *testing.T) {
	const n, budget = 20_000, 2 << 20 // the square of a star has 1.6 GB of indices
	b := matrix.Builder{Undirected: true}
	for v := range uint32(n) {
		b.Add(0, v)
	}
	star, err := b.Build(t.Context(), n, n)
	if err != nil {
		t.Fatal(err)
	}
	multiply := func(s backend.Semiring, mask sparse.Mask) func(*sparse.Run) error {
		return func(r *sparse.Run) error {
			_, _, err := r.Multiply(sparse.Product{A: star, B: star, Semiring: s, Mask: mask})
			return err
		}
	}
	zeros := make([]uint32, n)
	for name, operation := range map[string]func(*sparse.Run) error{
		"OrAnd":      multiply(backend.OrAnd, sparse.Mask{}),
		"XorAnd":     multiply(backend.XorAnd, sparse.Mask{}),
		"complement": multiply(backend.PlusAnd, sparse.Mask{Matrix: star, Complement: true}),
		"Kronecker":  func(r *sparse.Run) error { _, err := r.Kronecker(star, star); return err },
		"Extract":    func(r *sparse.Run) error { _, err := r.Extract(star, zeros, zeros); return err },
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		err := operation(sparse.NewRun(t.Context(), 2, budget))
		runtime.ReadMemStats(&after)
		if allocated := after.TotalAlloc - before.TotalAlloc; !errors.Is(err, errs.Memory) || allocated > budget {
			t.Errorf("%s: %v, after allocating %d bytes", name, err, allocated)
		}
	}
}

func TestCancellationStopsAKernelUnderWay(t *testing.T) {
	m := skewed(t, rand.New(rand.NewPCG(3, 3)), 50_000, 50, 50_000)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var calls atomic.Int64
	_, err := sparse.NewRun(ctx, 2, 0).Select(m, func(_, _ uint32) bool {
		cancel()
		return calls.Add(1) > 0
	})
	if !errors.Is(err, context.Canceled) || calls.Load() > m.Count()/4 {
		t.Errorf("%v, after %d of %d entries", err, calls.Load(), m.Count())
	}
}

// Rows of very different lengths are searched and not merged.
func TestCombineLopsided(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 0))
	large := skewed(t, random, 600, 90, 20_000)
	for _, entries := range []int{0, 40, 3000} {
		small := skewed(t, random, 600, 90, entries)
		for operator, rule := range map[backend.Operator]func(a, b bool) bool{
			backend.Or:     func(a, b bool) bool { return a || b },
			backend.And:    func(a, b bool) bool { return a && b },
			backend.AndNot: func(a, b bool) bool { return a && !b },
			backend.Xor:    func(a, b bool) bool { return a != b },
		} {
			for _, pair := range [][2]*matrix.Matrix{{large, small}, {small, large}} {
				got, err := sparse.NewRun(t.Context(), 2, 0).Combine(operator, pair[0], pair[1])
				if err != nil {
					t.Fatal(err)
				}
				for k := range uint32(600 * 90) {
					i, j := k/90, k%90
					if got.Has(i, j) != rule(pair[0].Has(i, j), pair[1].Has(i, j)) {
						t.Fatalf("operator %d on a %v and a %v is wrong at (%d, %d)", operator, pair[0], pair[1], i, j)
					}
				}
			}
		}
	}
}
