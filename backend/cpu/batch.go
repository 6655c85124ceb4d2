package cpu

import (
	"math/bits"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/memory"
)

// laneSet holds stride words of lanes for each vertex, and lists the vertices
// that have any, so that work on it need not visit the others. A listed vertex
// may have lost its lanes.
type laneSet struct {
	stride int
	words  []uint64
	list   []uint32
	listed []bool
}

func newLaneSet(n, stride int) laneSet {
	return laneSet{stride, memory.Make[uint64](n * stride), make([]uint32, 0, n), make([]bool, n)}
}

func (s *laneSet) lanes(v uint32) []uint64 { return s.words[int(v)*s.stride:][:s.stride] }

func (s *laneSet) enlist(v uint32) {
	if !s.listed[v] {
		s.listed[v], s.list = true, append(s.list, v)
	}
}

// unlist empties the list, and leaves the lanes.
func (s *laneSet) unlist() {
	for _, v := range s.list {
		s.listed[v] = false
	}
	s.list = s.list[:0]
}

func (s *laneSet) clear() {
	if len(s.list) > len(s.listed)/4 {
		clear(s.words)
	} else {
		for _, v := range s.list {
			clear(s.lanes(v))
		}
	}
	s.unlist()
}

func anyLane(lanes []uint64) bool {
	var some uint64
	for _, word := range lanes {
		some |= word
	}
	return some != 0
}

// laneMask is the mask of a write into a batch.
type laneMask struct {
	set  *laneSet // nil allows each bit
	flip uint64
}

func maskOf(write *backend.Write) laneMask {
	if write.Mask == nil {
		return laneMask{}
	}
	return laneMask{&write.Mask.(*batch).laneSet, allIf(write.Complement)}
}

// word returns what is allowed at an index of a laneSet's words.
func (m laneMask) word(at int) uint64 {
	if m.set == nil {
		return ^uint64(0)
	}
	return m.set.words[at] ^ m.flip
}

// confines reports whether only the mask's listed vertices are allowed anything.
func (m laneMask) confines() bool { return m.set != nil && m.flip == 0 }

// batch is a vector of several lanes. Like a bitVector, it owns the memory that
// writing it takes.
type batch struct {
	laneSet
	b     *Backend
	space backend.Space
	width int

	combining batchCombination
	stepping  batchProduct
}

func newBatch(b *Backend, s backend.Space, width int) (backend.Vector, error) {
	// A batch that receives products holds a second set for them.
	if err := memory.Check("the batch", float64(s.Len)*(16*float64(wordsFor(width))+15), 0); err != nil {
		return nil, err
	}
	return &batch{laneSet: newLaneSet(s.Len, wordsFor(width)), b: b, space: s, width: width}, nil
}

func (w *batch) Insert(e backend.Entries) error {
	for k, i := range e.Indices {
		v := w.space.Order.New(i)
		lanes := w.lanes(v)
		for j := range lanes {
			lanes[j] |= e.Lanes[k*w.stride+j]
		}
		w.enlist(v)
	}
	return nil
}

func (w *batch) Entries(e *backend.Entries) error {
	for _, v := range w.list {
		if lanes := w.lanes(v); anyLane(lanes) {
			e.Indices, e.Lanes = append(e.Indices, w.space.Order.Old(v)), append(e.Lanes, lanes...)
		}
	}
	return nil
}

func (w *batch) Has(lane int, i uint32) (bool, error) {
	return w.lanes(w.space.Order.New(i))[lane/64]>>(lane%64)&1 != 0, nil
}

func (w *batch) Count() (count int64, _ error) {
	for _, v := range w.list {
		for _, word := range w.lanes(v) {
			count += int64(bits.OnesCount64(word))
		}
	}
	return count, nil
}

func (w *batch) Clear() error {
	w.clear()
	return nil
}

func (*batch) Close() error { return nil }

// batchGrain is the number of vertices in one task.
const batchGrain = 512

// Rough times in nanoseconds for the operations on batches.
const (
	batchVertexCost = 3
	batchWordCost   = 0.4
	batchPushFactor = 2.5 // a push reads, writes and lists where a pull only reads
)

// cost estimates the time to read the lanes of a number of vertices.
func (w *batch) cost(vertices int64) float64 {
	return float64(vertices) * (1 + batchWordCost*float64(w.stride))
}

// shares reports whether work of that many nanoseconds gains from threads.
func (w *batch) shares(cost float64) bool { return w.b.threads > 1 && cost >= 4*w.b.costs.share }

// runRanges does a job's tasks, one for each batchGrain of n vertices.
func (w *batch) runRanges(j job, n int, cost float64) {
	tasks := (n + batchGrain - 1) / batchGrain
	if w.shares(cost) {
		w.b.crew.run(j, tasks)
		return
	}
	for task := range tasks {
		j.do(0, task)
	}
}

func batchRange(task, n int) (lo, hi int) { return task * batchGrain, min(n, (task+1)*batchGrain) }
