package main

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"time"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/bench/internal/measure"
	"github.com/boolblas/boolblas/semiring"
)

// This file holds the tasks that take one pass or a few over a loaded matrix.

// burstTime is about how long one library runs before another has its turn.
const burstTime = 50 * time.Millisecond

// repeats returns how many runs of some length fill a burst.
func repeats(each time.Duration) int { return int(min(1+burstTime/(each+1), 200)) }

// enter loads g and enters an algorithm, whose runs must all give the result that it returns.
func enter[T any](ctx context.Context, c *contest, g *graph, algorithm func(context.Context, *semiring.Matrix) (T, error)) (T, error) {
	var want T
	subject, err := c.load(ctx, g, ours, inAdvance)
	if err != nil {
		return want, err
	}
	start := time.Now()
	want, err = algorithm(ctx, subject.Matrix)
	count := repeats(time.Since(start))
	c.add(ours, func(ctx context.Context) (times []time.Duration, err error) {
		var got T
		for range 2 * count { // the first half warms up
			start := time.Now()
			if got, err = algorithm(ctx, subject.Matrix); err != nil {
				return nil, err
			}
			times = append(times, time.Since(start))
		}
		if !reflect.DeepEqual(got, want) {
			return nil, fmt.Errorf("%w: the result differs from that of the first run", measure.ErrWrong)
		}
		return times[count:], nil
	})
	return want, err
}

func (s *suite) components(ctx context.Context, g *graph, r row) (err error) {
	var c contest
	defer c.close(&err)
	parts, err := enter(ctx, &c, g, algorithms.Components)
	if err != nil {
		return err
	}
	// If no edge lies between two parts, and they are as many as GAP's, they are right.
	for i, j := range g.All() {
		if parts.Labels[i] != parts.Labels[j] {
			return fmt.Errorf("%w: the edge from %d to %d leaves its component", measure.ErrWrong, i, j)
		}
	}
	return s.raceGAP(ctx, &c, "cc", g, "components", int64(parts.Count), r)
}

func (s *suite) triangles(ctx context.Context, g *graph, r row) (err error) {
	var c contest
	defer c.close(&err)
	if g, err = g.simplified(ctx); err != nil {
		return err
	}
	count, err := enter(ctx, &c, g, algorithms.Triangles)
	if err != nil {
		return err
	}
	return s.raceGAP(ctx, &c, "tc", g, "triangles", count, r)
}

// raceGAP runs a contest, with a program of GAP that must find want things.
func (s *suite) raceGAP(ctx context.Context, c *contest, program string, g *graph, things string, want int64, r row) error {
	if s.wants("gap") {
		round, err := s.gapCount(ctx, program, g, things, want)
		if err != nil {
			return err
		}
		c.add("gap", round)
	}
	return c.run(ctx, s.duration, r)
}

func (s *suite) strong(ctx context.Context, g *graph, r row) (err error) {
	var c contest
	defer c.close(&err)
	parts, err := enter(ctx, &c, g, algorithms.StrongComponents)
	if err != nil {
		return err
	}
	return s.raceScript(ctx, &c, "igraph", "strong", g, r, func(numbers []float64) bool { return sameParts(numbers, parts) })
}

// sameParts reports whether a peer's numbers divide the vertices as parts does.
func sameParts(numbers []float64, parts *algorithms.Partition) bool {
	lowest := make(map[float64]uint32)
	for v, number := range slices.Backward(numbers) {
		lowest[number] = uint32(v)
	}
	same := func(number float64, label uint32) bool { return lowest[number] == label }
	return len(lowest) == parts.Count && slices.EqualFunc(numbers, parts.Labels, same)
}

func sameNumbers(theirs []float64, ours []uint32) bool {
	return slices.EqualFunc(theirs, ours, func(x float64, y uint32) bool { return x == float64(y) })
}

func (s *suite) cores(ctx context.Context, g *graph, r row) (err error) {
	var c contest
	defer c.close(&err)
	if g, err = g.simplified(ctx); err != nil {
		return err
	}
	cores, err := enter(ctx, &c, g, algorithms.CoreNumbers)
	if err != nil {
		return err
	}
	return s.raceScript(ctx, &c, "networkit", "cores", g, r, func(numbers []float64) bool { return sameNumbers(numbers, cores) })
}

// raceScript runs a contest, and straight after it a Python peer, whose numbers must be right.
func (s *suite) raceScript(ctx context.Context, c *contest, peer, task string, g *graph, r row, right func([]float64) bool) error {
	if err := c.run(ctx, s.duration/4, r); err != nil || !s.wants(peer) {
		return err
	}
	answer, err := s.askOnce(ctx, peer+"_peer.py", g, request{Task: task, Threads: s.threads, Seconds: s.duration.Seconds() / 4})
	if err != nil {
		return err
	}
	if !right(answer.Scores) {
		return fmt.Errorf("%w: %s disagrees", measure.ErrWrong, peer)
	}
	r[peer] = figure{Value: measure.Mean(durations(answer.Times)).Seconds()}
	return nil
}
