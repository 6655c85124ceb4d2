package multi

import (
	"context"
	"math/bits"
	"slices"
	"sync"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/isa"
	"github.com/boolblas/boolblas/internal/hostscan"
	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/notice"
	"github.com/boolblas/boolblas/internal/reuse"
	"github.com/boolblas/boolblas/matrix"
)

// VertexBytes is the least memory that [Engine.SumWeighted] needs for each vertex.
const VertexBytes = batchBytes + totalBytes + harmonicBytes

// Config describes a loaded matrix.
type Config struct {
	// Matrix returns the square matrix or its transpose, in storage order: the backend's own
	// numbering of the vertices, which keeps neighbours close.
	Matrix func(transpose bool) *matrix.Matrix
	// Order leads from the caller's numbering to the storage order.
	Order   *matrix.Order
	Threads int
	ISA     isa.Set
	// Budget is the most bytes that one call of Run may use, and SearchBytes is what
	// one [Search] takes of them.
	Budget, SearchBytes int64
	// Tiled reports whether single searches run on package cpu's bit tiles, which are
	// faster. It may be nil.
	Tiled func() bool
}

// Search runs one search by the rules of a call, or with its arcs reversed, on at
// most threads threads. The source and levels are in the caller's numbering.
type Search func(ctx context.Context, source uint32, reversed bool, threads int, levels []int32) (backend.Summary, error)

// Engine serves the calls on one matrix, from many goroutines at once.
type Engine struct {
	Config
	kernels kernels
	// batchCost and levelCost are as in tuning.go. Tests change them.
	batchCost, levelCost int

	forward, backward func() *graph
	levelSinks        reuse.Pool[levelSink]
	levelArrays       reuse.Pool[[]int32]
}

// New returns an engine. It does no work until the first call.
func New(c Config) *Engine {
	e := &Engine{Config: c, kernels: kernelsFor(c.ISA), batchCost: defaultBatchCost, levelCost: defaultLevelCost}
	e.forward = sync.OnceValue(func() *graph {
		out, in := c.Matrix(false), c.Matrix(true)
		return newGraph(hostscan.Graph{Out: hostscan.RowsOf(out), In: hostscan.RowsOf(in), Symmetric: out == in})
	})
	e.backward = sync.OnceValue(func() *graph {
		g := e.forward()
		if g.Symmetric {
			return g
		}
		return newGraph(g.Reversed())
	})
	return e
}

// graphOf may build the matrix's transpose, so only batches call it.
func (e *Engine) graphOf(transposed bool) *graph {
	if transposed {
		return e.backward()
	}
	return e.forward()
}

func (e *Engine) rulesFor(walk backend.Walk, blocked []uint32) *rules {
	return &rules{kernels: &e.kernels, blocked: blocked, maxDepth: walk.MaxDepth, direction: walk.Direction}
}

// call is one call of Run.
type call struct {
	*Engine
	backend.Searches
	rules  *rules
	search Search
	n      int
}

// Run searches from each of s.Sources, and delivers the sums or levels that s asks for, as a
// [backend.EachFuser] does. It does not read s.Blocked: blocked lists those vertices in
// storage order.
func (e *Engine) Run(ctx context.Context, s backend.Searches, blocked []uint32, search Search) error {
	c := &call{Engine: e, Searches: s, rules: e.rulesFor(s.Walk, blocked), search: search, n: e.Matrix(false).Rows()}
	if err := memory.Check("one search", c.singleBytes(), e.Budget); err != nil {
		return err
	}
	done, err := c.runBatches(ctx)
	if err != nil {
		return err
	}
	if err := c.runSingly(ctx, done); err != nil {
		return err
	}
	if s.Progress != nil {
		s.Progress(len(s.Sources))
	}
	return nil
}

// runBatches serves the first sources, as far as batches pay, and returns their number.
func (c *call) runBatches(ctx context.Context) (done int, err error) {
	count := len(c.Sources)
	if count < c.batchCost || !c.batchFits(ctx) {
		return 0, nil
	}
	if c.Levels == nil && count >= min(manySources, c.n/manyShare) { // so many have near neighbours among them
		return count, c.sumFrom(ctx, 0)
	}
	probed, err := c.probe(ctx)
	if err != nil {
		return 0, err
	}
	breakEven, rest := c.breakEven(probed), count-probed.done
	switch {
	case breakEven > min(rest, width): // not even the fullest batch would pay
		return probed.done, nil
	case c.Levels == nil: // only sums are wanted
		return count, c.sumFrom(ctx, probed.done)
	case bits.Len(uint(probed.depth+2)) > c.planeLimit():
		// Too deep for the planes: a code is its level plus 1, and a batch may begin one
		// empty level after its last.
		return probed.done, nil
	}
	end := count
	if last := rest % width; last < breakEven { // leave a small last batch to single searches
		end -= last
	}
	return c.levelsInBatches(ctx, probed.done, end, probed.landmarks)
}

// breakEven returns the least number of sources that are worth a batch.
func (c *call) breakEven(probed probeResult) int {
	if c.Levels == nil && c.limited() && !probed.typical {
		// The searches reach little. A batch pays only for what it finds, but each single
		// search fills an array of n levels.
		return 1
	}
	levelCost := c.levelCost
	if c.Tiled != nil && c.Tiled() {
		levelCost *= tileSpeedup
	}
	return max(1, c.batchCost+levelCost*probed.depth)
}

// batchFits reports whether the budget has room for one batch and its sink. If not,
// it tells the context's listener.
func (c *call) batchFits(ctx context.Context) bool {
	need := c.levelBytes(1)
	if c.Levels == nil {
		need = workerBytes(c.n, &backend.WeightedSearches{ByTarget: c.ByTarget})
	}
	if missing := need - c.room(); missing > 0 {
		if len(c.Sources) >= width {
			notice.Send(ctx, notice.Dropped{Shortcut: "searching in batches", Budget: c.Budget + int64(missing) + 1})
		}
		return false
	}
	return true
}

// sumFrom serves the sources from position first on, in batches.
func (c *call) sumFrom(ctx context.Context, first int) error {
	// The storage order keeps neighbours close, so it makes better batches than the caller's.
	keys, out := make([]uint64, 0, len(c.Sources)-first), c.graphOf(c.Transposed).Out
	for position := first; position < len(c.Sources); position++ {
		if v := c.Order.New(c.Sources[position]); out.Degree(v) > 0 { // any other needs no lane
			keys = append(keys, uint64(v)<<32|uint64(position))
		}
	}
	slices.Sort(keys)
	job := sumJob{Engine: c.Engine, rules: c.rules, seeds: make([]uint32, len(keys)), positions: make([]uint32, len(keys))}
	for k, key := range keys {
		job.seeds[k], job.positions[k] = uint32(key>>32), uint32(key)
	}
	job.WeightedSearches = backend.WeightedSearches{
		Walk: c.Walk, BySource: c.BySource, ByTarget: c.ByTarget, MaxMemory: int64(c.room()),
		Progress: func(done int) { c.report(len(c.Sources) - len(keys) + done) },
	}
	return job.run(ctx)
}

// SumWeighted adds up the distances from weighted sources, as a [backend.Core] does. The list
// of blocked vertices is as for Run.
func (e *Engine) SumWeighted(ctx context.Context, s backend.WeightedSearches, blocked []uint32) error {
	job := sumJob{Engine: e, WeightedSearches: s, rules: e.rulesFor(s.Walk, blocked)}
	job.seeds, job.positions = make([]uint32, len(s.Sources)), make([]uint32, len(s.Sources))
	for k, source := range s.Sources {
		job.seeds[k], job.positions[k] = e.Order.New(source), uint32(k)
	}
	return job.run(ctx)
}

// room is the memory for batches: the budget, less a single search and the lists of sources.
func (c *call) room() float64 {
	return float64(c.Budget) - c.singleBytes() - 16*float64(len(c.Sources))
}

// limited reports whether MaxDepth can cut a search short.
func (c *call) limited() bool { return c.MaxDepth < c.n-1 }

// report tells of progress, but leaves the last report to Run.
func (c *call) report(done int) {
	if c.Progress != nil && done < len(c.Sources) {
		c.Progress(done)
	}
}
