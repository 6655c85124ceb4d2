package panel

import (
	"math/bits"
	"slices"
	"sync"

	"github.com/boolblas/boolblas/backend/cpu/internal/isa"
	"github.com/boolblas/boolblas/backend/cpu/internal/numeric"
	"github.com/boolblas/boolblas/internal/memory"
)

// Machine is what computes on a batch.
type Machine struct {
	Set     isa.Set
	Threads int
	Pool    Pool
	// Share is the least work for each thread, in nanoseconds.
	Share float64
}

// Pool runs tasks on several threads.
type Pool interface {
	// Run calls do for each task from 0 to tasks-1. Calls that overlap have
	// different workers, which are below Threads.
	Run(do func(worker, task int), tasks int)
}

// work is the memory of one operation.
type work struct {
	Machine
	// The panel in hand has width lanes from first on, which are those of full.
	*kernels
	first, width int
	full         line
	// n is the length of the output.
	n int

	workers []*worker
	job     job
	do      func(worker, task int)

	// Each task leaves its vertices in list, and their lines in packed.
	parts  []part
	list   []uint32
	packed []uint64

	marks  []uint8  // zero between steps
	narrow []uint32 // the vertices of a narrow mask
	loans  []loan
	// result is a panel on its way into the output. The others hold steps towards it.
	result, second, spare panel

	// snapshot and constant hold terms of a product that are not in an array of their own.
	snapshot []byte
	constant [64]uint64

	sifting  sifting
	updating updating
	stepping stepping
	visiting visiting
}

// job is a step that is cut into tasks.
type job interface {
	do(w *work, self *worker, task int)
}

// part is what one task found: n vertices from start on, with count bits in lanes.
type part struct {
	start, n, count int
	lanes           line
}

// worker is one thread's memory.
type worker struct {
	vertices, places [grain]uint32
	arcs             arcBuffer
	selected         part
	addressing       addressing
	terms            [grain * maxStride]term
	groups           [grain * maxStride]numeric.Group
	lines, sums      [grain * maxStride]uint64
	// totals has a number for each lane of a panel.
	totals [maxLanes]uint64
}

var spareWork sync.Pool

// takeWork returns memory for an operation on b. Call [work.focus] before use.
func (b *Batch) takeWork() *work {
	w, _ := spareWork.Get().(*work)
	if w == nil {
		w = new(work)
		w.do = func(worker, task int) { w.job.do(w, w.worker(worker), task) }
	}
	w.Machine, w.n = b.machine, b.n
	w.result.n, w.second.n, w.spare.n = b.n, b.n, b.n
	if len(w.workers) < w.Threads {
		w.workers = append(w.workers, make([]*worker, w.Threads-len(w.workers))...)
	}
	return w
}

func (w *work) release() { spareWork.Put(w) }

// focus turns to the k-th panel of a batch of that width.
func (w *work) focus(width, k int) {
	w.first, w.width, w.full = k*maxLanes, min(width-k*maxLanes, maxLanes), line{}
	for j := range w.words() {
		w.full[j] = ^uint64(0) >> max(64*j+64-w.width, 0)
	}
	w.kernels = &kernelsFor(w.Set)[bits.Len(uint(w.words()-1))]
}

// words returns how many words of a line hold lanes.
func (w *work) words() int { return wordsFor(w.width) }

func wordsFor(lanes int) int { return (lanes + 63) / 64 }

func (w *work) worker(k int) *worker {
	if w.workers[k] == nil {
		w.workers[k] = new(worker)
	}
	return w.workers[k]
}

// shares reports whether work of that many nanoseconds gains from threads.
func (m Machine) shares(cost float64) bool { return m.Threads > 1 && cost >= 2*m.Share }

// ThreadsFor returns how many threads gain from work of that many nanoseconds.
func (m Machine) ThreadsFor(cost float64) int {
	if cost >= float64(m.Threads)*m.Share {
		return m.Threads
	}
	return max(int(cost/m.Share), 1)
}

// pushThreads is ThreadsFor for a push from some rows, each of which each thread reads.
func (m Machine) pushThreads(cost, rows float64) int {
	m.Share = max(m.Share, clipCost*rows)
	return m.ThreadsFor(cost)
}

// lineCost is the time to read one line.
func (w *work) lineCost() float64 { return lineCostOf(w.stride) }

// run does the tasks of a job that takes about cost nanoseconds, with an empty
// part for each.
func (w *work) run(j job, tasks int, cost float64) {
	w.parts = room(w.parts, tasks)
	clear(w.parts)
	if w.shares(cost) {
		w.job = j
		w.Pool.Run(w.do, tasks)
		return
	}
	self := w.worker(0)
	for task := range tasks {
		j.do(w, self, task)
	}
}

// appendParts appends the vertices that the tasks found to dst, which may be w.list[:0].
func (w *work) appendParts(dst []uint32) []uint32 {
	found := 0
	for k := range w.parts {
		found += w.parts[k].n
	}
	dst = slices.Grow(dst, found)
	for k := range w.parts {
		dst = append(dst, w.list[w.parts[k].start:][:w.parts[k].n]...)
	}
	return dst
}

// addParts adds what the tasks found to p, except for the lines.
func (w *work) addParts(p *panel) {
	p.list = w.appendParts(p.list)
	p.listed = len(p.list)
	for k := range w.parts {
		p.count += int64(w.parts[k].count)
		addLanes(&p.live, w.parts[k].lanes[:w.stride])
	}
}

// emptyMarks makes room for the marks of n vertices, and returns them.
func (w *work) emptyMarks(n int) []uint8 {
	if len(w.marks) < n {
		w.marks = memory.Make[uint8](n)
	}
	return w.marks[:n]
}

// room returns n elements that hold anything, in the memory of s if it suffices.
func room[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
