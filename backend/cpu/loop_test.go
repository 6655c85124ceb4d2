package cpu_test

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/semiring"
	"github.com/boolblas/boolblas/tests/testgraph"
)

// loop is a search as a user writes it.
func loop(ctx context.Context, a *semiring.Matrix, source uint32) error {
	frontier, visited := a.NewVector(source), a.NewVector(source)
	defer frontier.Close()
	defer visited.Close()
	for frontier.Any() {
		if err := semiring.VxM(ctx, frontier, frontier, a, semiring.Not(visited).Replace()); err != nil {
			return err
		}
		if err := semiring.Or(visited, visited, frontier); err != nil {
			return err
		}
	}
	return nil
}

func TestStepsAllocateNothing(t *testing.T) {
	for _, name := range []string{"grid:200x200", "kron:13"} {
		for _, direction := range []semiring.Direction{semiring.Auto, semiring.Push, semiring.Pull} {
			a := loadWith(t, testgraph.Matrix(t, name), cpu.WithThreads(1))
			start, frontier, visited := a.NewVector(randomSources(a.Host(), 1)...), a.NewVector(), a.NewVector()
			ctx, steps := t.Context(), 0
			allocations := testing.AllocsPerRun(1, func() { // after one search that is not counted
				err := errors.Join(semiring.Or(frontier, start, start), semiring.Or(visited, start, start))
				for steps = 0; err == nil && frontier.Any(); steps++ {
					if err = semiring.VxM(ctx, frontier, frontier, a, semiring.Not(visited).Replace(), semiring.Force(direction)); err == nil {
						err = semiring.Or(visited, visited, frontier)
					}
				}
				if err != nil {
					t.Fatal(err)
				}
			})
			if allocations != 0 || steps < 3 {
				t.Errorf("%s, direction %d: %v allocations in %d steps", name, direction, allocations, steps)
			}
		}
	}
}

// BenchmarkLoopOnPath shows that a step's cost does not grow with the graph.
func BenchmarkLoopOnPath(b *testing.B) {
	for _, n := range []int{10_000, 100_000, 1_000_000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			a := loadWith(b, testgraph.Matrix(b, fmt.Sprintf("grid:%dx1", n)))
			b.ReportAllocs()
			for b.Loop() {
				if err := loop(b.Context(), a, 0); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n), "ns/step")
		})
	}
}
