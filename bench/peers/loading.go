package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/bench/internal/measure"
	"github.com/boolblas/boolblas/semiring"
)

// fromLoading times what a user with default options waits for, from Load on. With
// parents, one Load serves all the sources, and the time is that for each. Without,
// each source gets a Load of its own and gives levels.
func fromLoading(g *graph, p *measure.Problem, parents bool) measure.Round {
	search, sourcesPerLoad := semiring.Search{Levels: slices.Repeat([]int32{1}, g.Rows())}, 1
	if parents {
		search, sourcesPerLoad = semiring.Search{Parents: slices.Repeat([]uint32{1}, g.Rows())}, len(p.Sources)
	}
	run := func(ctx context.Context, first int) (_ time.Duration, err error) {
		start := time.Now()
		a, err := semiring.Load(ctx, cpu.New(), g.Matrix)
		if err != nil {
			return 0, err
		}
		defer func() { err = errors.Join(err, a.Close()) }()
		for k := first; k < first+sourcesPerLoad; k++ {
			search.Sources = p.Sources[k : k+1]
			got, err := semiring.FixedPoint(ctx, a, search)
			if err != nil {
				return 0, err
			}
			if want := p.Answers[k]; got.Reached != want.Reached || got.Depth != want.Depth {
				return 0, fmt.Errorf("%w: %+v from %d", measure.ErrWrong, got, p.Sources[k])
			}
		}
		return time.Since(start) / time.Duration(sourcesPerLoad), nil
	}
	return func(ctx context.Context) (times []time.Duration, err error) {
		warmUp := func() error {
			_, err := run(ctx, 0)
			return err
		}
		if g.Count() <= largeArcs { // a larger graph has no cache to warm
			if err := measure.WarmUp(warmUp); err != nil {
				return nil, err
			}
		}
		for first := 0; first < len(p.Sources); first += sourcesPerLoad {
			elapsed, err := run(ctx, first)
			if err != nil {
				return nil, err
			}
			times = append(times, elapsed)
		}
		return times, nil
	}
}

// plainSearches times the queue that anybody would write.
func plainSearches(g *graph, p *measure.Problem) measure.Round {
	levels, queue := make([]int32, g.Rows()), make([]uint32, g.Rows())
	return func(context.Context) (times []time.Duration, err error) {
		for k, source := range p.Sources {
			start := time.Now()
			for v := range levels {
				levels[v] = semiring.Unreached
			}
			levels[source], queue = 0, append(queue[:0], source)
			for head := 0; head < len(queue); head++ {
				for _, u := range g.Row(queue[head]) {
					if levels[u] == semiring.Unreached {
						levels[u], queue = levels[queue[head]]+1, append(queue, u)
					}
				}
			}
			times = append(times, time.Since(start))
			if err := p.CheckLevels(k, levels); err != nil {
				return nil, err
			}
		}
		return times, nil
	}
}
