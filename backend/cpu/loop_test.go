package cpu_test

import (
	"context"

	"github.com/boolblas/boolblas/semiring"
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
