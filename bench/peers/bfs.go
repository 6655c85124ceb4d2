package main

import (
	"context"
	"fmt"
	"os"

	"github.com/boolblas/boolblas/bench/internal/measure"
)

const (
	bfsSources   = 16
	pilotSources = 3 // to choose a peer's threads
	// Above largeArcs, one search by gonum takes seconds.
	largeArcs = 1 << 24
)

func (s *suite) bfsProblem(ctx context.Context, g *graph) (*measure.Problem, error) {
	if !s.wants("gap") {
		return measure.NewProblem(ctx, g.Matrix, measure.Sources(g.Matrix, bfsSources, seed))
	}
	sources, err := s.gapSources(ctx, g, bfsSources)
	if err != nil {
		return nil, err
	}
	return measure.NewProblem(ctx, g.Matrix, sources)
}

func (s *suite) bfs(ctx context.Context, g *graph, r row) (err error) {
	p, err := s.bfsProblem(ctx, g)
	if err != nil {
		return err
	}
	var c contest
	defer c.close(&err)
	subject, err := c.load(ctx, g, ours, inAdvance)
	if err != nil {
		return err
	}
	if err := subject.Settle(ctx, p.Sources[0]); err != nil {
		return err
	}
	r["prepare"] = figure{Value: subject.Prepared.Seconds()}
	r["reached"] = figure{Value: p.MeanReach()}

	c.add(ours, p.Levels(subject))
	c.add("parents", p.Parents(subject))
	c.add("loaded-and-all", fromLoading(g, p, true))
	c.add("loaded-and-one", fromLoading(g, p.First(pilotSources), false))
	c.add("plain", plainSearches(g, p.First(pilotSources)))
	if s.wants("loop") {
		c.add("loop", p.Loop(subject))
	}
	if s.wants("gap") {
		round, err := s.gapRound(ctx, g, len(p.Sources))
		if err != nil {
			return err
		}
		c.add("gap", round)
	}
	if s.wants("graphblas") {
		output, err := scratchFile()
		if err != nil {
			return err
		}
		defer os.Remove(output)
		a, err := s.startAdapter(ctx, "graphblas_bfs.py", g)
		if err != nil {
			return err
		}
		c.closers = append(c.closers, a)
		round, err := s.graphBLASRound(a, output, g, p)
		if err != nil {
			return err
		}
		c.add("graphblas", round)
	}
	if err := c.run(ctx, s.duration, r); err != nil {
		return err
	}
	r["bandwidth"] = figure{Value: bandwidth()}
	if s.wants("toggle") {
		if err := s.toggleTree(ctx, g, p, subject, r); err != nil {
			return fmt.Errorf("toggle: %w", err)
		}
	}
	if s.wants("gonum") && g.Count() <= largeArcs {
		r["gonum"], err = s.gonumBFS(g, p)
	}
	return err
}

func (s *suite) multiSource(ctx context.Context, g *graph, r row) (err error) {
	const sources = 512
	p, err := measure.NewLevelsProblem(ctx, g.Matrix, measure.Sources(g.Matrix, sources, seed))
	if err != nil {
		return err
	}
	var c contest
	defer c.close(&err)
	subject, err := c.load(ctx, g, ours, inAdvance)
	if err != nil {
		return err
	}
	singles := p.First(sources / 8)
	c.add(ours, p.MultiSource(subject))
	c.add("singles", singles.Levels(subject))
	if err := c.run(ctx, s.duration, r); err != nil {
		return err
	}
	r["singles"] = figure{r["singles"].Value * float64(len(p.Sources)), len(singles.Sources) < len(p.Sources)}
	r["reached"] = figure{Value: p.MeanReach()}
	return nil
}
