package main

import (
	"context"
	"runtime"
	"time"

	"github.com/boolblas/boolblas/bench/internal/measure"
)

// variants times BFS levels and closeness with narrower kernels, and on one thread.
func (s *suite) variants(ctx context.Context, g *graph, r row) (err error) {
	var c contest
	defer c.close(&err)
	searches, err := measure.NewProblem(ctx, g.Matrix, measure.Sources(g.Matrix, bfsSources, seed))
	if err != nil {
		return err
	}
	sums, err := closenessProblem(ctx, g)
	if err != nil {
		return err
	}
	for _, name := range []string{ours, "avx2", "purego", "one-thread"} {
		if name != ours && !s.wants(name) {
			continue
		}
		prepared, err := c.load(ctx, g, name, inAdvance)
		if err != nil {
			return err
		}
		fresh, err := c.load(ctx, g, name)
		if err != nil {
			return err
		}
		closeness := closenessRound(sums, fresh)
		if name == "one-thread" {
			closeness = onOneThread(closeness)
		}
		c.add("bfs "+name, searches.Levels(prepared))
		c.add("closeness "+name, closeness)
	}
	return c.run(ctx, s.duration, r)
}

// onOneThread holds loading to one thread too, as --threads 1 does.
func onOneThread(round measure.Round) measure.Round {
	return func(ctx context.Context) ([]time.Duration, error) {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
		return round(ctx)
	}
}
