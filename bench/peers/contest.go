package main

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/bench/internal/measure"
	"github.com/boolblas/boolblas/semiring"
)

// ours names the default backend among the figures of a row.
const ours = "boolblas"

// settings are the variants of the CPU backend that are timed.
var settings = map[string][]cpu.Option{
	ours:         nil,
	"avx2":       {cpu.WithInstructions(cpu.AVX2)},
	"purego":     {cpu.WithInstructions(cpu.PureGo)},
	"one-thread": {cpu.WithThreads(1)},
}

// inAdvance has Load do all preparation, which by default waits until it is repaid.
var inAdvance = semiring.ExpectSearches(1 << 20)

// contest gathers the entries that take turns, and what to close afterwards.
type contest struct {
	entries []measure.Entry
	closers []io.Closer
}

func (c *contest) add(name string, round measure.Round) {
	c.entries = append(c.entries, measure.Entry{Name: name, Round: round})
}

// load prepares g on a variant of the backend.
func (c *contest) load(ctx context.Context, g *graph, variant string, options ...semiring.LoadOption) (*measure.Subject, error) {
	subject := &measure.Subject{Load: func(ctx context.Context) (*semiring.Matrix, error) {
		return semiring.Load(ctx, cpu.New(settings[variant]...), g.Matrix, options...)
	}}
	c.closers = append(c.closers, subject)
	return subject, subject.Prepare(ctx)
}

// run puts each entry's mean time in r.
func (c *contest) run(ctx context.Context, duration time.Duration, r row) error {
	timings, err := measure.Interleave(ctx, c.entries, duration, nil)
	for k, times := range timings {
		r[c.entries[k].Name] = figure{Value: measure.Mean(times).Seconds()}
	}
	return err
}

// close adds any failure to *err.
func (c *contest) close(err *error) {
	for _, closer := range c.closers {
		*err = errors.Join(*err, closer.Close())
	}
}
