package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/boolblas/boolblas/bench/internal/measure"
	"github.com/boolblas/boolblas/matrix/graphio"
	"github.com/boolblas/boolblas/matrix/reorder"
)

// readsInRound steadies the readers that take a fraction of GAP's time.
const readsInRound = 5

// read times the way from a file in the page cache to a matrix.
func (s *suite) read(ctx context.Context, g *graph, r row) error {
	folder, err := os.MkdirTemp(workDir, "read")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	prepared := &graphio.Graph{Matrix: g.Matrix}
	if prepared.Order, err = reorder.Degree(ctx, g.Matrix); err != nil {
		return err
	}
	text, binary := filepath.Join(folder, "graph.mtx"), filepath.Join(folder, "graph.bbm")
	for _, path := range []string{binary, text} {
		if _, err := graphio.WriteFile(ctx, path, prepared, graphio.WriteOptions{}); err != nil {
			return err
		}
	}
	info, err := os.Stat(text)
	if err != nil {
		return err
	}
	r["bytes"] = figure{Value: float64(info.Size())}

	var c contest
	c.add(ours, repeated(readsInRound, func(ctx context.Context) (time.Duration, error) { return ourRead(ctx, g, text) }))
	c.add("bbm", repeated(readsInRound, func(ctx context.Context) (time.Duration, error) { return ourRead(ctx, g, binary) }))
	if s.wants("scipy") {
		c.add("scipy", repeated(readsInRound, func(ctx context.Context) (time.Duration, error) { return s.scipyRead(ctx, g, text) }))
	}
	if s.wants("gap") {
		c.add("gap", repeated(1, func(ctx context.Context) (time.Duration, error) { return s.gapRead(ctx, g, text) }))
	}
	return c.run(ctx, s.duration, r)
}

func repeated(count int, once func(context.Context) (time.Duration, error)) measure.Round {
	return func(ctx context.Context) (_ []time.Duration, err error) {
		times := make([]time.Duration, count)
		for k := 0; k < count && err == nil; k++ {
			times[k], err = once(ctx)
		}
		return times, err
	}
}

func ourRead(ctx context.Context, g *graph, path string) (time.Duration, error) {
	debug.FreeOSMemory() // so that it pays for its pages, as a new process does
	start := time.Now()
	read, err := graphio.ReadFile(ctx, path, graphio.Options{})
	elapsed := time.Since(start)
	if err == nil && !read.Matrix.Equal(g.Matrix) {
		err = fmt.Errorf("%w: %s gave another matrix", measure.ErrWrong, path)
	}
	return elapsed, err
}

func (s *suite) scipyRead(ctx context.Context, g *graph, path string) (time.Duration, error) {
	output := path + ".rows"
	answer, err := s.askOnce(ctx, "scipy_read.py", g, request{Input: path, Output: output})
	if err != nil {
		return 0, err
	}
	offsets, indices := g.CSR()
	got := make([]int64, len(offsets)+len(indices))
	if err := readNumbers(output, got); err != nil {
		return 0, err
	}
	sameIndex := func(got int64, want uint32) bool { return got == int64(want) }
	if !slices.Equal(got[:len(offsets)], offsets) || !slices.EqualFunc(got[len(offsets):], indices, sameIndex) {
		err = fmt.Errorf("%w: SciPy read another matrix", measure.ErrWrong)
	}
	return fromSeconds(answer.Seconds), err
}

// gapRead can check only the number of edges. GAP drops loops.
func (s *suite) gapRead(ctx context.Context, g *graph, path string) (time.Duration, error) {
	output, err := peerCommand(ctx, s.threads, s.gap, "-f", path, "-n", "1").Output()
	if err != nil {
		return 0, fmt.Errorf("%s: %w", s.gap, err)
	}
	var arcs int64
	for i, j := range g.All() {
		if i != j {
			arcs++
		}
	}
	if !strings.Contains(string(output), fmt.Sprintf(" and %d directed", arcs)) &&
		!strings.Contains(string(output), fmt.Sprintf(" and %d undirected", arcs/2)) {
		return 0, fmt.Errorf("%w: GAP read other than %d arcs: %s", measure.ErrWrong, arcs, output)
	}
	var total float64
	printed := parseGAP(string(output))
	for _, label := range []string{"Read Time", "Build Time"} {
		seconds, err := strconv.ParseFloat(strings.Join(printed[label], " "), 64)
		if err != nil {
			return 0, fmt.Errorf("GAP's %s: %w", label, err)
		}
		total += seconds
	}
	return fromSeconds(total), nil
}
