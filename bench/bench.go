// Package bench compares backends, kernels and orderings on one graph.
//
// Contenders run the same task from the same sources, warmed up and taking
// turns. Results are checked outside the timing against a plain search that
// shares no code with any backend, and a wrong one fails the run.
package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/bench/internal/measure"
	"github.com/boolblas/boolblas/internal/errs"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

// ErrWrong is the error, for errors.Is, of a run in which a result was wrong.
var ErrWrong = measure.ErrWrong

// Task is what is timed. Each ends with its result in the user's numbering.
type Task string

// The tasks.
const (
	// Levels is one breadth-first search that gives levels.
	Levels Task = "bfs"
	// Parents is one breadth-first search that gives a tree.
	Parents Task = "parents"
	// Loop is one search written as a loop of Put, Or and VxM, which gives levels.
	Loop Task = "loop"
	// MultiSource is the levels from all the sources, in one call. They stream
	// past while the clock runs, so the warm-up is checked in full and each
	// timed run at a few vertices for each source.
	MultiSource Task = "msbfs"
	// Closeness is the inward closeness of all vertices, on a newly loaded
	// matrix each time. It is checked at the sources, and at all vertices
	// against the other runs and contenders.
	Closeness Task = "closeness"
)

// Contender is one way to run a task.
type Contender struct {
	// Name labels the result. The default is the backend's name.
	Name    string
	Backend backend.Backend
	// Order, such as reorder.RCM, replaces the backend's own choice and counts
	// as preparation. It may return nil, to keep the numbering.
	Order func(context.Context, *matrix.Matrix) (*matrix.Order, error)
	// Load holds further options for semiring.Load.
	Load []semiring.LoadOption
	// Direction forces each step to push or pull. Closeness takes only Auto.
	Direction semiring.Direction

	_ struct{}
}

// Options are the options of [Run].
type Options struct {
	// Sources are the vertices to search from. If there are none, Count
	// vertices with an edge to another are drawn by Seed.
	Sources []uint32
	// Count is by default 512 for MultiSource, 64 for Closeness and otherwise 16.
	Count int
	Seed  uint64
	// Duration is how long to go on starting rounds, in each of which each
	// contender runs from all the sources. The default is one second.
	Duration time.Duration
	// Trace adds an untimed search from the first source, level by level.
	Trace bool
	// Progress is told of each contender's turn as it starts. Rounds count from 1.
	Progress func(round int, contender string)

	_ [0]func()
}

// Result holds one contender's figures. Its results were all right.
type Result struct {
	Name string
	// Order names the numbering in which the backend stored the matrix.
	Order string
	// Mean, Median, Min and Max are over Runs timings: of one search, or of the
	// whole task for MultiSource and Closeness.
	Mean, Median, Min, Max time.Duration
	Runs                   int
	// Kernel is the part of Mean in which a device ran kernels, without copies and
	// the host's work. It is zero unless the backend has a KernelTime method, as
	// the CUDA backend does.
	Kernel time.Duration
	// Prepare is the time to reorder and load, with any work that the backend
	// put off until a first single search. For Closeness, that is in Mean.
	Prepare time.Duration
	// Sources is the number of sources, and Reached the mean number of vertices
	// that the search from one reaches, itself included.
	Sources int
	Reached float64
	// Trace is filled in on request.
	Trace []Step

	_ struct{}
}

// Step is one level of a traced search.
type Step struct {
	semiring.Step
	// Elapsed is the time from the start until the backend reported the level.
	Elapsed time.Duration

	_ struct{}
}

// Run times task on the square matrix m, and returns a result for each
// contender. All of them hold their matrices at the same time.
func Run(ctx context.Context, task Task, m *matrix.Matrix, contenders []Contender, o Options) (results []Result, err error) {
	if err := check(task, m, contenders, o); err != nil {
		return nil, fmt.Errorf("bench.Run: %w", err)
	}
	p, err := newProblem(ctx, task, m, o)
	if err != nil {
		return nil, err
	}
	results, entries := make([]Result, len(contenders)), make([]measure.Entry, len(contenders))
	subjects := make([]measure.Subject, len(contenders))
	for k, c := range contenders {
		subject, r := &subjects[k], &results[k]
		subject.Load, subject.Direction = c.loader(task, m), c.Direction
		if device, ok := c.Backend.(kernelTimer); ok {
			subject.KernelClock = device.KernelTime
		}
		defer func() { err = errors.Join(err, subject.Close()) }()
		r.Name = cmp.Or(c.Name, c.Backend.Name())
		err := subject.Prepare(ctx)
		if err == nil && task != Closeness {
			err = subject.Settle(ctx, p.Sources[0])
		}
		if err == nil && o.Trace {
			r.Trace, err = trace(ctx, subject, p.Sources[0])
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", r.Name, err)
		}
		r.Order, r.Prepare = subject.Matrix.Rows().Order().Name(), subject.Prepared
		entries[k] = measure.Entry{Name: r.Name, Round: tasks[task].round(p, subject)}
	}
	timings, err := measure.Interleave(ctx, entries, cmp.Or(o.Duration, time.Second), o.Progress)
	if err != nil {
		return nil, err
	}
	for k, times := range timings {
		r := &results[k]
		r.Sources, r.Reached = len(p.Sources), p.MeanReach()
		slices.Sort(times)
		r.Runs, r.Mean, r.Min, r.Max = len(times), measure.Mean(times), times[0], times[len(times)-1]
		r.Median = (times[(r.Runs-1)/2] + times[r.Runs/2]) / 2
		r.Kernel = subjects[k].KernelTime / time.Duration(r.Runs)
	}
	return results, nil
}

// manySearches is more than any backend needs to repay all its preparation.
const manySearches = 1 << 20

// kernelTimer is a backend that tells how long its device has run kernels.
type kernelTimer interface {
	KernelTime() (time.Duration, error)
}

var tasks = map[Task]struct {
	sources int
	round   func(*measure.Problem, *measure.Subject) measure.Round
}{
	Levels:      {16, (*measure.Problem).Levels},
	Parents:     {16, (*measure.Problem).Parents},
	Loop:        {16, (*measure.Problem).Loop},
	MultiSource: {512, (*measure.Problem).MultiSource},
	Closeness:   {64, (*measure.Problem).Closeness},
}

func check(task Task, m *matrix.Matrix, contenders []Contender, o Options) error {
	switch {
	case tasks[task].round == nil:
		return fmt.Errorf("%w: unknown task %q", errs.Argument, task)
	case m == nil || len(contenders) == 0:
		return fmt.Errorf("%w: no matrix or no contender", errs.Argument)
	case m.Rows() != m.Cols():
		return fmt.Errorf("%w: a traversal needs a square matrix, not a %v", errs.Size, m)
	case o.Count < 0 || o.Duration < 0:
		return fmt.Errorf("%w: the count of sources and the duration cannot be negative", errs.Argument)
	}
	for k, c := range contenders {
		if c.Backend == nil {
			return fmt.Errorf("%w: contender %d has no backend", errs.Argument, k)
		}
		if task == Closeness && c.Direction != semiring.Auto {
			return fmt.Errorf("%w: closeness cannot be forced to push or pull", errs.Argument)
		}
	}
	return errs.CheckIndices("source", o.Sources, m.Rows())
}

func newProblem(ctx context.Context, task Task, m *matrix.Matrix, o Options) (*measure.Problem, error) {
	if task == Closeness {
		m = m.Transpose() // distances into a vertex
	}
	sources := o.Sources
	if len(sources) == 0 {
		sources = measure.Sources(m, cmp.Or(o.Count, tasks[task].sources), o.Seed)
	}
	if len(sources) == 0 {
		return nil, fmt.Errorf("bench.Run: %w: the graph has no edge between two vertices, so no source to draw", errs.Argument)
	}
	if task == MultiSource {
		return measure.NewLevelsProblem(ctx, m, sources)
	}
	return measure.NewProblem(ctx, m, sources)
}

func (c Contender) loader(task Task, m *matrix.Matrix) func(context.Context) (*semiring.Matrix, error) {
	return func(ctx context.Context) (*semiring.Matrix, error) {
		options := slices.Clip(c.Load)
		if task != Closeness {
			// A backend would otherwise prepare bit by bit, during the timed runs.
			options = append([]semiring.LoadOption{semiring.ExpectSearches(manySearches)}, options...)
		}
		if c.Order != nil {
			order, err := c.Order(ctx, m)
			if err != nil {
				return nil, err
			}
			options = append(options, semiring.WithOrder(order))
		}
		return semiring.Load(ctx, c.Backend, m, options...)
	}
}

func trace(ctx context.Context, s *measure.Subject, source uint32) (steps []Step, err error) {
	var start time.Time
	search := semiring.Search{
		Sources: []uint32{source}, Direction: s.Direction, Levels: make([]int32, s.Matrix.Rows().Len()),
		Trace: func(step semiring.Step) { steps = append(steps, Step{Step: step, Elapsed: time.Since(start)}) },
	}
	for range 2 { // the first warms up
		steps, start = steps[:0], time.Now()
		if _, err := semiring.FixedPoint(ctx, s.Matrix, search); err != nil {
			return nil, err
		}
	}
	return steps, nil
}
