package main

import (
	"context"
	"os"

	"github.com/boolblas/boolblas/bench/internal/measure"
)

const (
	bfsSources   = 16
	pilotSources = 3 // to choose a peer's threads
	// Above largeArcs, one search by gonum or 512 of ours take tens of seconds.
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
	subject, err := c.load(ctx, g, ours)
	if err != nil {
		return err
	}
	if err := subject.Settle(ctx, p.Sources[0]); err != nil {
		return err
	}
	r["prepare"] = figure{Value: subject.Prepared.Seconds()}
	r["reached"] = figure{Value: p.MeanReach()}

	c.add(ours, p.Levels(subject))
	if s.wants("parents") {
		c.add("parents", p.Parents(subject))
	}
	if s.wants("loop") {
		c.add("loop", p.Loop(subject))
	}
	if err := s.addVariants(ctx, &c, g, p.Levels, "avx2", "purego"); err != nil {
		return err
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
		a, err := s.startAdapter(ctx, python, "graphblas_bfs.py", g)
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
	subject, err := c.load(ctx, g, ours)
	if err != nil {
		return err
	}
	singles := p
	if g.Count() > largeArcs {
		singles = p.First(sources / 16)
	}
	c.add(ours, p.MultiSource(subject))
	c.add("singles", singles.Levels(subject))
	if err := c.run(ctx, s.duration, r); err != nil {
		return err
	}
	r["singles"] = figure{r["singles"].Value * float64(len(p.Sources)), singles != p}
	r["reached"] = figure{Value: p.MeanReach()}
	return nil
}
