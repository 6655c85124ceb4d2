package semiring_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

// twoCycles has the cycles 1→2→3→1 and 4⇄5, an edge from the first to the second, and a
// loop at 0.
func twoCycles(t *testing.T, rows int) *semiring.Matrix {
	m, err := matrix.FromEdges(rows, 6, []matrix.Edge{
		{From: 0, To: 0}, {From: 1, To: 2}, {From: 2, To: 3}, {From: 3, To: 1}, {From: 3, To: 5}, {From: 4, To: 5}, {From: 5, To: 4},
	})
	if err != nil {
		t.Fatal(err)
	}
	a, err := semiring.Load(t.Context(), cpu.New(), m)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = a.Close() })
	return a
}

func TestClasses(t *testing.T) {
	a := twoCycles(t, 6)
	for _, c := range []struct {
		closure semiring.Closure
		want    []uint32
		count   int
	}{
		{semiring.Closure{}, []uint32{0, 1, 1, 1, 4, 4}, 3},
		{semiring.Closure{Known: []int32{-1, -1, -1, -1, 0, 1}}, []uint32{0, 1, 1, 1, 4, 4}, 3},
		{semiring.Closure{Undirected: true, Known: []int32{-1, -1, -1, -1, 0, 1}}, []uint32{0, 1, 1, 1, 1, 1}, 2},
		{semiring.Closure{Undirected: true}, []uint32{0, 1, 1, 1, 1, 1}, 2},
	} {
		c.closure.Labels = slices.Repeat([]uint32{9}, 6)
		if count, err := semiring.Classes(t.Context(), a, c.closure); err != nil || count != c.count || !slices.Equal(c.closure.Labels, c.want) {
			t.Errorf("got %d classes %v, %v; want %v", count, c.closure.Labels, err, c.want)
		}
	}
}

func TestTraceOfCube(t *testing.T) {
	if trace, err := semiring.TraceOfCube(t.Context(), twoCycles(t, 6)); err != nil || trace != 3 {
		t.Errorf("got %d, %v; want one walk from each vertex of the cycle", trace, err)
	}
}

func TestMisuseOfWholeGraphOperations(t *testing.T) {
	a, tall, labels := twoCycles(t, 6), twoCycles(t, 7), make([]uint32, 6)
	classes := func(a *semiring.Matrix, c semiring.Closure) error {
		_, err := semiring.Classes(t.Context(), a, c)
		return err
	}
	sum := func(a *semiring.Matrix, d semiring.Dependencies) error {
		return semiring.SumDependencies(t.Context(), a, d)
	}
	_, traceErr := semiring.TraceOfCube(t.Context(), tall)
	for k, c := range [][2]error{
		{classes(nil, semiring.Closure{}), semiring.ErrArgument},
		{classes(a, semiring.Closure{}), semiring.ErrSize},
		{classes(tall, semiring.Closure{Labels: make([]uint32, 7)}), semiring.ErrSize},
		{classes(a, semiring.Closure{Labels: labels, Known: []int32{0}}), semiring.ErrSize},
		{semiring.Peel(t.Context(), a, nil), semiring.ErrSize},
		{semiring.Peel(t.Context(), tall, make([]uint32, 7)), semiring.ErrSize},
		{traceErr, semiring.ErrSize},
		{sum(a, semiring.Dependencies{Sources: []uint32{0}}), semiring.ErrSize},
		{sum(a, semiring.Dependencies{Sources: []uint32{6}, Sums: make([]float64, 6)}), semiring.ErrIndex},
		{sum(a, semiring.Dependencies{MaxDepth: new(-1), Sums: make([]float64, 6)}), semiring.ErrArgument},
	} {
		if !errors.Is(c[0], c[1]) {
			t.Errorf("case %d: got %v, want %v", k, c[0], c[1])
		}
	}
}
