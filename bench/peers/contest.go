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

// variants are the settings of the CPU backend that are timed.
var variants = map[string][]cpu.Option{
	ours:         nil,
	"avx2":       {cpu.WithInstructions(cpu.AVX2)},
	"purego":     {cpu.WithInstructions(cpu.PureGo)},
	"one-thread": {cpu.WithThreads(1)},
}

// contest gathers the entries that take turns, and what to close afterwards.
type contest struct {
	entries []measure.Entry
	closers []io.Closer
}

func (c *contest) add(name string, round measure.Round) {
	c.entries = append(c.entries, measure.Entry{Name: name, Round: round})
}

// load prepares g on a variant of the backend, with default options.
func (c *contest) load(ctx context.Context, g *graph, variant string) (*measure.Subject, error) {
	subject := &measure.Subject{Load: func(ctx context.Context) (*semiring.Matrix, error) {
		return semiring.Load(ctx, cpu.New(variants[variant]...), g.Matrix)
	}}
	c.closers = append(c.closers, subject)
	return subject, subject.Prepare(ctx)
}

// addVariants enters those of the variants that were asked for.
func (s *suite) addVariants(ctx context.Context, c *contest, g *graph, round func(*measure.Subject) measure.Round, names ...string) error {
	for _, name := range names {
		if s.wants(name) {
			subject, err := c.load(ctx, g, name)
			if err != nil {
				return err
			}
			c.add(name, round(subject))
		}
	}
	return nil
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
