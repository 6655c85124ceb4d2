// Package multi runs many searches on one matrix: 512 at a time, a bit for each,
// where they share work, and singly where they do not. docs/multisource.md
// explains the method.
package multi

import (
	"context"
	"math/bits"
	"sync"
	"sync/atomic"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/isa"
	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/matrix"
)

// sourcesToRepay is the number of searches, over all calls, from which the
// shortcuts are worth their analysis.
const sourcesToRepay = 4 * width

// Shortcuts are ways to the same sums with less work.
type Shortcuts struct {
	// Components confines a batch to the components of its sources.
	Components bool
	// Trees and Twins search a smaller graph, without hanging trees and with one
	// vertex for all that have the same neighbours.
	Trees, Twins bool
	// Nearby batches together sources that lie close to each other.
	Nearby bool
}

// Config describes a loaded matrix.
type Config struct {
	// Matrix returns the square matrix in storage order, or its transpose.
	Matrix func(transpose bool) *matrix.Matrix
	// Order is the storage order.
	Order   *matrix.Order
	Threads int
	ISA     isa.Set
	// Budget is the most bytes that one call may use, and SearchBytes what one
	// [Search] takes of them.
	Budget, SearchBytes int64
	// Tiled is set if single searches run on tiles, at half the usual cost or less.
	Tiled bool
	Shortcuts
}

// Search runs one search by the rules of a call, or with its arcs reversed, on at
// most threads threads. The source and levels are in the user's numbering.
type Search func(ctx context.Context, source uint32, reversed bool, threads int, levels []int32) (backend.Summary, error)

// Engine serves the calls on one matrix, from many goroutines at once, and keeps
// what it learns about it.
type Engine struct {
	Config
	kernels kernels
	// A batch of unrelated sources costs about as much as batchCost single
	// searches, and levelCost more for each level.
	batchCost, levelCost int

	forward, backward func() *graph
	served            atomic.Int64
	levelSinks        sync.Pool
}

// New returns an engine. It does no work until the first call.
func New(c Config) *Engine {
	e := &Engine{Config: c, kernels: kernelsFor(c.ISA), batchCost: 24, levelCost: 3}
	if c.Tiled {
		e.levelCost *= 2
	}
	e.forward = sync.OnceValue(func() *graph {
		out, in := c.Matrix(false), c.Matrix(true)
		return newGraph(rowsOf(out), rowsOf(in), out == in)
	})
	e.backward = sync.OnceValue(func() *graph {
		g := e.forward()
		if g.symmetric {
			return g
		}
		return newGraph(g.in, g.out, false)
	})
	return e
}

func (e *Engine) graphOf(transpose bool) *graph {
	if transpose {
		return e.backward()
	}
	return e.forward()
}

// call is one run of the engine.
type call struct {
	*Engine
	backend.Searches
	rules
	search Search
	// graph is nil until a batch needs it, as it may take a transpose.
	graph *graph
	n     int
}

// Run is [backend.EachFuser]. It does not read s.Blocked: blocked lists those
// vertices in storage order.
func (e *Engine) Run(ctx context.Context, s backend.Searches, blocked []uint32, search Search) error {
	c := &call{e, s, rules{e.kernels, blocked, s.MaxDepth, s.Direction}, search, nil, e.Matrix(false).Rows()}
	if err := memory.Check("one search", c.singleBytes(), e.Budget); err != nil {
		return err
	}
	found, least, err := c.chooseWidth(ctx)
	done := found.done
	switch rest := len(s.Sources) - done; {
	case err != nil || rest < least:
	case s.Levels != nil:
		c.graph = e.graphOf(s.Transposed)
		end := len(s.Sources)
		if rest%width < least {
			end -= rest % width
		}
		done, err = c.levelsInBatches(ctx, done, end, found.landmarks)
	default:
		c.graph = e.graphOf(s.Transposed)
		done, err = len(s.Sources), c.sumInBatches(ctx, done)
	}
	if err == nil {
		err = c.singly(ctx, done)
	}
	if err == nil && s.Progress != nil {
		s.Progress(len(s.Sources))
	}
	return err
}

// chooseWidth returns the least number of sources that are worth a batch. To
// learn it, it may serve the first few.
func (c *call) chooseWidth(ctx context.Context) (f findings, least int, err error) {
	never := len(c.Sources) + 1
	switch {
	case c.Levels == nil && c.sumBytes() > c.room(), c.Levels != nil && c.planeLimit() < 1:
		return f, never, nil
	case len(c.Sources) < c.batchCost:
		return f, never, nil
	case c.Levels == nil && len(c.Sources) >= min(sourcesToRepay, c.n/4):
		return f, 1, nil // so many have near neighbours among them
	}
	f, err = c.probe(ctx)
	least = max(1, c.batchCost+c.levelCost*f.depth)
	if least > width || c.Levels != nil && bits.Len(uint(f.depth+2)) > c.planeLimit() {
		least = never
	}
	return f, least, err
}

// room is the memory for batches: the budget, less a single search and the lists
// of sources.
func (c *call) room() float64 {
	return float64(c.Budget) - c.singleBytes() - 16*float64(len(c.Sources))
}

// limited reports whether MaxDepth can cut a search short.
func (c *call) limited() bool { return c.maxDepth < c.n-1 }

// report tells of progress, but leaves the last report to Run.
func (c *call) report(done int) {
	if c.Progress != nil && done < len(c.Sources) {
		c.Progress(done)
	}
}

// counter adds up the progress of workers.
type counter struct {
	mutex  sync.Mutex
	done   int
	report func(done int)
}

func (c *counter) add(sources int) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.done += sources
	c.report(c.done)
}
