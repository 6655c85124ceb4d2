package main

import (
	"context"
	"slices"
	"time"

	"github.com/boolblas/boolblas/algorithms"
)

const topCount = 10

// top times the most central vertices beside the full run, which checks them.
func (s *suite) top(ctx context.Context, g *graph, r row) (err error) {
	var c contest
	defer c.close(&err)
	p, subject, err := startCloseness(ctx, &c, g)
	if err != nil {
		return err
	}
	checkTop := func(got []float64) error {
		want, err := scores(p, algorithms.WassermanFaust)
		if err != nil {
			return err
		}
		slices.Sort(want)
		slices.Reverse(want)
		return checkScores(got[:min(len(got), topCount)], want[:min(len(want), topCount)], closenessTolerance)
	}
	c.add("top", func(ctx context.Context) ([]time.Duration, error) {
		if err := subject.Prepare(ctx); err != nil {
			return nil, err
		}
		start := time.Now()
		best, err := algorithms.TopCloseness(ctx, subject.Matrix, topCount, algorithms.Ranking{}, algorithms.ClosenessOptions{})
		elapsed := subject.Prepared + time.Since(start)
		if err != nil {
			return nil, err
		}
		got, err := best.Scores(algorithms.WassermanFaust)
		if err != nil {
			return nil, err
		}
		return []time.Duration{elapsed}, checkTop(got)
	})
	if err := c.run(ctx, s.duration, r); err != nil || !s.wants("networkit") {
		return err
	}
	answer, err := s.askOnce(ctx, "networkit_peer.py", g, request{Task: "top", Threads: s.threads, Top: topCount})
	if err != nil {
		return err
	}
	r["networkit"] = figure{Value: answer.Seconds}
	return checkTop(answer.Scores)
}
