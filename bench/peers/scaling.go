package main

import (
	"bytes"
	"context"
	"fmt"
	"os/exec"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/boolblas/boolblas/bench/internal/measure"
	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/matrix/gen"
)

// scaling times a prepared search, and then a whole `boolblas bfs`.
func (s *suite) scaling(ctx context.Context, g *graph, r row) (err error) {
	if !gen.IsSpec(g.name) {
		return fmt.Errorf("%s is not a generator", g.name)
	}
	p, err := measure.NewProblem(ctx, g.Matrix, measure.Sources(g.Matrix, bfsSources, seed))
	if err != nil {
		return err
	}
	var c contest
	defer c.close(&err)
	subject, err := c.load(ctx, g, ours, inAdvance)
	if err != nil {
		return err
	}
	c.add(ours, p.Levels(subject))
	if err := c.run(ctx, s.duration, r); err != nil {
		return err
	}
	if output, err := exec.CommandContext(ctx, "go", "build", "-o", workDir+"/boolblas", "./cmd/boolblas").CombinedOutput(); err != nil {
		return fmt.Errorf("building the command: %w: %s", err, output)
	}
	// GNU time, because the kernel would count our own memory in a child's peak.
	cmd := exec.CommandContext(ctx, "time", "-f", "%M", workDir+"/boolblas", "bfs", g.name,
		"--source", fmt.Sprint(p.Sources[0]), "--threads", strconv.Itoa(s.threads))
	var notices strings.Builder
	var printed lineCounter
	cmd.Stdout, cmd.Stderr = &printed, &notices
	start := time.Now()
	if err := cmd.Run(); err != nil {
		return fmt.Errorf("%v: %w: %s", cmd, err, &notices)
	}
	r["command"] = figure{Value: time.Since(start).Seconds()}
	if reached := p.Answers[0].Reached; int(printed) != reached+1 {
		return fmt.Errorf("%w: the command printed %d lines for %d vertices", measure.ErrWrong, printed, reached)
	}
	words := strings.Fields(notices.String())
	kibibytes, err := strconv.ParseFloat(words[len(words)-1], 64)
	r["peak"] = figure{Value: 1024 * kibibytes}
	return err
}

type lineCounter int

func (c *lineCounter) Write(p []byte) (int, error) {
	*c += lineCounter(bytes.Count(p, []byte{'\n'}))
	return len(p), nil
}

// bandwidth returns the bytes a second that all threads read from memory: the
// best of several vectorised scans of a gibibyte.
var bandwidth = sync.OnceValue(func() (best float64) {
	const size, grain = 1 << 30, 1 << 24
	data := memory.Make[uint8](size)
	for i := 0; i < size; i += 4096 {
		data[i] = 1 // untouched pages are all one page
	}
	for range 5 {
		start := time.Now()
		_ = parallel.Ranges(context.Background(), parallel.Workers(), size, grain, func(_, lo, hi int) {
			if bytes.IndexByte(data[lo:hi], 2) >= 0 {
				panic("memory holds a byte that was never written")
			}
		})
		best = max(best, size/time.Since(start).Seconds())
	}
	return best
})
