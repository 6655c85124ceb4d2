package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"regexp"
	"time"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/bench/internal/measure"
	"github.com/boolblas/boolblas/semiring"
)

func (s *suite) diameter(ctx context.Context, g *graph, r row) (err error) {
	var c contest
	defer c.close(&err)
	if g, err = g.simplified(ctx); err != nil {
		return err
	}
	diameter, err := enter(ctx, &c, g, func(ctx context.Context, a *semiring.Matrix) (int, error) {
		return algorithms.Diameter(ctx, a, algorithms.DiameterOptions{})
	})
	if err != nil {
		return err
	}
	r["diameter"] = figure{Value: float64(diameter)}
	if !s.wants("fdiam") {
		return c.run(ctx, s.duration, r)
	}
	path, err := writeForFDiam(g)
	if err != nil {
		return err
	}
	defer os.Remove(path)
	run := func(ctx context.Context, threads int) ([]time.Duration, error) {
		elapsed, err := s.runFDiam(ctx, path, threads, diameter)
		return []time.Duration{elapsed}, err
	}
	threads, err := s.bestThreads(func(threads int) ([]time.Duration, error) { return run(ctx, threads) })
	if err != nil {
		return err
	}
	c.add("fdiam", func(ctx context.Context) ([]time.Duration, error) { return run(ctx, threads) })
	return c.run(ctx, s.duration, r)
}

// writeForFDiam writes g as compressed rows of 32-bit numbers. The caller removes the file.
func writeForFDiam(g *graph) (string, error) {
	if g.Count() > math.MaxInt32 {
		return "", fmt.Errorf("F-Diam cannot read %d arcs", g.Count())
	}
	offsets, indices := g.CSR()
	narrow := make([]uint32, len(offsets))
	for v, offset := range offsets {
		narrow[v] = uint32(offset)
	}
	return writeScratch(".egr", uint32(g.Rows()), uint32(g.Count()), narrow, indices)
}

var fdiamResult = regexp.MustCompile(`final diameter: (\d+)\s+runtime: (\S+) s`)

func (s *suite) runFDiam(ctx context.Context, path string, threads, want int) (time.Duration, error) {
	cmd := peerCommand(ctx, threads, s.fdiam, path)
	cmd.Env = append(cmd.Env, "OMP_PROC_BIND=true")
	printed, err := cmd.Output()
	if err != nil {
		return 0, fmt.Errorf("%s: %w", s.fdiam, err)
	}
	var got int
	var seconds float64
	numbers := fdiamResult.ReplaceAll(fdiamResult.Find(printed), []byte("$1 $2"))
	if _, err := fmt.Sscan(string(numbers), &got, &seconds); err != nil {
		return 0, fmt.Errorf("F-Diam printed no result: %s", printed)
	}
	if got != want {
		return 0, fmt.Errorf("%w: F-Diam finds a diameter of %d, and we %d", measure.ErrWrong, got, want)
	}
	return fromSeconds(seconds), nil
}
