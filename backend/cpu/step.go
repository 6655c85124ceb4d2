package cpu

import (
	"context"
	"sync/atomic"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/kernel"
	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/matrix/bvss"
)

// The kernels that a step reports.
const (
	pushKernel  backend.Kernel = "push"
	pullKernel  backend.Kernel = "pull"
	tilesKernel backend.Kernel = "push-tiles"
	bvssKernel  backend.Kernel = "bvss"
)

// stepper computes one masked product over (∨, ∧). A lone product and a fused
// search set its fields and run the same code.
type stepper struct {
	b       *Backend
	threads int
	workers []worker

	ctx            context.Context
	l              *loaded
	along, against *adjacency

	// The frontier: a push needs the list, and a pull the bitmap.
	list   []uint32
	bitmap []uint64
	spill  []uint32 // memory for the list of a vector
	mask   permit
	// blocked, if not nil, holds vertices that a push refuses though the mask allows them.
	blocked []uint64
	// slices, if not nil, is what a push runs on. It needs the bitmap too, and
	// replaces the list with virtual, a queue of virtual slice sets.
	slices  *bvss.Arrays
	virtual []uint32

	onTiles tileProduct

	// A step that lists its result sets bits in claimed and appends to queue,
	// while there is room. A dense one overwrites dense.
	claimed []uint64
	queue   []uint32
	dense   []uint64
	// parents, if not nil, receives one for each vertex found.
	parents []uint32
	// recorder, if not nil, is told of each range of words that dense has got.
	recorder denseRecorder

	// A step runs as one or two phases, each cut into tasks for the threads.
	phase     func(s *stepper, w *worker, task int)
	wordPhase func(s *stepper, w *worker, lo, hi int) // what a task of runWords does for each block
	grain     int                                     // the rows or words in one task
	parts     int                                     // the tasks that share one row, where rows are few and long
	shared    bool                                    // threads claim in one bitmap, with atomics
	lazy      bool                                    // threads mark private bitmaps
	found     int                                     // the length of the result while one thread pushes
	_         [cacheLine]byte
	queued    atomic.Int64 // the same, while several do
	_         [cacheLine]byte
}

// worker is one thread's memory.
type worker struct {
	// vertices is a buffer of candidates. If parents are wanted, owners[i] is the
	// frontier vertex whose edge led to vertices[i].
	vertices, owners []uint32
	frontier         []uint32           // part of one that came as a bitmap
	open             [blockWords]uint64 // the vertices of a pull that have not hit yet
	halos            []kernel.Halo
	private          []uint64 // empty between steps
	found            int
	_                [cacheLine]byte
}

func newStepper(b *Backend) *stepper {
	return &stepper{b: b, threads: b.threads, workers: make([]worker, b.threads)}
}

// worker returns thread k's memory, and allocates what the step needs of it.
func (s *stepper) worker(k int) *worker {
	w := &s.workers[k]
	if w.vertices == nil {
		w.vertices = memory.Make[uint32](blockVertices + kernel.Slack)
	}
	if w.owners == nil && s.parents != nil {
		w.owners = memory.Make[uint32](blockVertices + kernel.Slack)
	}
	return w
}

// ownersOf returns w's list of owners, or nil if no parents are wanted.
func (s *stepper) ownersOf(w *worker) []uint32 {
	if s.parents == nil {
		return nil
	}
	return w.owners
}

func (s *stepper) do(worker, task int) {
	if s.ctx.Err() == nil {
		s.phase(s, s.worker(worker), task)
	}
}

// worthSharing reports whether work of that many nanoseconds gains from threads.
func (s *stepper) worthSharing(cost float64) bool { return s.threads > 1 && cost >= s.b.costs.share }

// run does the tasks of a phase, on all threads if share is set.
func (s *stepper) run(phase func(*stepper, *worker, int), tasks int, share bool) {
	s.phase = phase
	if share {
		s.b.pool.run(s, tasks)
		return
	}
	for task := range tasks {
		s.do(0, task)
	}
}

// runWords runs a phase that fills dense, a block of words at a time, and returns the
// number of vertices found.
func (s *stepper) runWords(phase func(s *stepper, w *worker, lo, hi int), share bool) (found int) {
	if s.recorder != nil {
		s.recorder.prepareDense()
	}
	s.wordPhase, s.grain = phase, mostBlocksPerTask*blockWords
	if share {
		const wordsPerLine = cacheLine / 8
		lines := max(len(s.dense)/(tasksPerThread*s.threads*wordsPerLine), 1)
		s.grain = min(lines*wordsPerLine, s.grain)
	}
	s.run((*stepper).wordsTask, (len(s.dense)+s.grain-1)/s.grain, share)
	for k := range s.workers[:s.threads] {
		found += s.workers[k].found
		s.workers[k].found = 0
	}
	return found
}

func (s *stepper) wordsTask(w *worker, task int) {
	end := min((task+1)*s.grain, len(s.dense))
	for lo := task * s.grain; lo < end; lo += blockWords {
		s.wordPhase(s, w, lo, min(lo+blockWords, end))
	}
}

// finishWords ends a task that has found that many vertices in a range of dense.
func (s *stepper) finishWords(w *worker, lo, hi, found int) {
	w.found += found
	if found > 0 && s.recorder != nil {
		s.recorder.recordDense(lo, hi)
	}
}

// denseRecorder follows the making of a dense result.
type denseRecorder interface {
	// prepareDense comes first, on the caller's goroutine.
	prepareDense()
	// recordDense comes for each range of words that got a vertex, on any goroutine.
	recordDense(lo, hi int)
}
