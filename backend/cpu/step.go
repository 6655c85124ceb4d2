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
	// slices, if not nil, is what a push runs on. It needs the bitmap too, and
	// replaces the list with virtual, a queue of virtual slice sets.
	slices  *bvss.Arrays
	virtual []uint32

	// A step that lists its result sets bits in claimed and appends to queue,
	// while there is room. A dense one overwrites dense.
	claimed []uint64
	queue   []uint32
	dense   []uint64
	// parents, if not nil, receives one for each vertex found.
	parents []uint32
	// counts, if not nil, gains the number of terms for each vertex.
	counts []uint32
	// settled, if not nil, is told of each range of words that dense has got.
	settled denseRecorder

	phase  func(s *stepper, w *worker, task int)
	grain  int
	parts  int
	shared bool // other threads claim too
	lazy   bool // threads mark bitmaps of their own
	found  int
	_      [cacheLine]byte
	queued atomic.Int64
	_      [cacheLine]byte
}

// worker is one thread's memory.
type worker struct {
	vertices, owners []uint32
	todo             [blockWords]uint64
	sums             [blockTiles]kernel.Row
	linked           [2][blockTiles]uint32
	private          []uint64 // empty between steps
	found            int
	_                [cacheLine]byte
}

const (
	blockWords    = 32 // of a bitmap, in one task
	blockTiles    = 128
	blockVertices = 64 * blockWords
)

func newStepper(b *Backend) *stepper {
	return &stepper{b: b, threads: b.threads, workers: make([]worker, b.threads)}
}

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

func (s *stepper) run(phase func(*stepper, *worker, int), tasks int, share bool) {
	s.phase = phase
	if share {
		s.b.crew.run(s, tasks)
		return
	}
	for task := range tasks {
		s.do(0, task)
	}
}

// runWords runs a phase that fills dense, a range of words in each task, and
// returns the number of vertices found.
func (s *stepper) runWords(phase func(*stepper, *worker, int), share bool) (found int) {
	if s.settled != nil {
		s.settled.prepareDense()
	}
	s.grain = blockWords
	if share {
		s.grain = min(max(len(s.dense)/(64*s.threads)*8, 8), blockWords) // whole cache lines
	}
	s.run(phase, (len(s.dense)+s.grain-1)/s.grain, share)
	for k := range s.workers[:s.threads] {
		found, s.workers[k].found = found+s.workers[k].found, 0
	}
	return found
}

func (s *stepper) wordRange(task int) (lo, hi int) {
	return task * s.grain, min((task+1)*s.grain, len(s.dense))
}

func (s *stepper) finishWords(w *worker, lo, hi int) {
	found := kernel.Count(s.dense[lo:hi])
	if w.found += found; found > 0 && s.settled != nil {
		s.settled.settle(lo, hi)
	}
}

// denseRecorder follows the making of a dense result.
type denseRecorder interface {
	// prepareDense comes first, on the caller's goroutine.
	prepareDense()
	// settle comes for each range of words that got a vertex, on any.
	settle(lo, hi int)
}
