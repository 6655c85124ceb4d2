package cpu

import (
	"context"
	"math/bits"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/panel"
	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/matrix"
)

// The kernels that a product by lane reports. The second means that some lane pulled.
const (
	pushLanesKernel backend.Kernel = "push-lanes"
	pullLanesKernel backend.Kernel = "pull-lanes"
)

// laneSet is a batch that is stored by lane. An operation runs as that of a single
// vector for each lane, and threads take different lanes.
type laneSet struct {
	vectors []*bitVector
	count   int64
	members []uint32 // of one lane, in copyTo

	// workers lend their scratch to one lane after another, so that it stays in the cache.
	workers []laneWorker
	// The operation in hand is the product if matrix is set, and otherwise the combination.
	ctx         context.Context
	matrix      *loaded
	product     backend.Product
	combination backend.Combination
	tasks       int
}

type laneWorker struct {
	scratch *scratch
	pulled  bool
	_       [cacheLine]byte
}

// laneSet makes w's lanes if it has none. They share two arrays, which are large enough
// for huge pages: a level touches a few lines on each page of each lane.
func (w *batch) laneSet() *laneSet {
	if w.lanes != nil {
		return w.lanes
	}
	words := wordsFor(w.space.Len)
	pitch := (words/16 + 1) * 16 // whole cache lines, and a spare element
	bitmaps, lists := memory.Make[uint64](w.width*pitch), memory.Make[uint32](w.width*pitch)
	w.lanes = &laneSet{vectors: make([]*bitVector, w.width), workers: make([]laneWorker, w.b.threads)}
	for k := range w.lanes.vectors {
		bitmap, list := bitmaps[k*pitch:][:words:words], lists[k*pitch:][:0:words+1]
		w.lanes.vectors[k] = &bitVector{set: set{bitmap: bitmap, words: list, listed: true}, b: w.b, space: w.space}
	}
	return w.lanes
}

func (s *laneSet) clear() {
	if s == nil || s.count == 0 {
		return
	}
	for _, lane := range s.vectors {
		lane.clear()
	}
	s.count = 0
}

func (s *laneSet) insert(e backend.Entries, order *matrix.Order) {
	words := wordsFor(len(s.vectors))
	for at, word := range e.Lanes {
		for ; word != 0; word &= word - 1 {
			lane := s.vectors[at%words*64+bits.TrailingZeros64(word)]
			s.count -= int64(lane.count)
			lane.insert(order.New(e.Indices[at/words]))
			s.count += int64(lane.count)
		}
	}
}

// copyFrom fills the empty s.
func (s *laneSet) copyFrom(panels *panel.Batch) {
	panels.EachBit(func(lane int, v uint32) { s.vectors[lane].insert(v) })
	s.count = panels.Count()
}

// transposeMoves is the number of bits that take as long to move one by one as the
// lanes take to transpose whole.
func (s *laneSet) transposeMoves() int64 {
	return 64 * int64(len(s.vectors[0].bitmap)) * int64(wordsFor(len(s.vectors)))
}

// copyTo fills the empty panels.
func (s *laneSet) copyTo(panels *panel.Batch) {
	if s.count < s.transposeMoves() {
		for k, lane := range s.vectors {
			s.members = lane.appendMembers(lane.b.kernels, s.members[:0])
			panels.InsertLane(k, s.members)
		}
		return
	}
	for first := 0; first < len(s.vectors); first += 64 {
		lanes := s.vectors[first:min(first+64, len(s.vectors))]
		panels.InsertColumns(first, func(word int, columns *[64]uint64) {
			for k, lane := range lanes {
				columns[k] = lane.bitmap[word]
			}
		})
	}
}

// writeLanes readies w and the mask for a write by lane.
func (w *batch) writeLanes(write *backend.Write) *laneSet {
	if mask, ok := write.Mask.(*batch); ok {
		mask.read(byLane)
	}
	return w.write(byLane, !overwrites(write)).lanes
}

func (w *batch) combineLanes(c backend.Combination) {
	x, y := c.A.(*batch).read(byLane), c.B.(*batch).read(byLane)
	s := w.writeLanes(&c.Write)
	s.combination = c
	w.runLanes(min(x.lanes.count, y.lanes.count))
	s.combination = backend.Combination{}
}

func (l *loaded) multiplyLanes(ctx context.Context, p backend.Product) (backend.Kernel, error) {
	w, u := p.Out.(*batch), p.In.(*batch).read(byLane)
	s := w.writeLanes(&p.Write)
	s.ctx, s.matrix, s.product = ctx, l, p
	w.runLanes(u.lanes.count)
	s.ctx, s.matrix, s.product = nil, nil, backend.Product{}
	ran := pushLanesKernel
	for k := range s.workers {
		if s.workers[k].pulled {
			ran, s.workers[k].pulled = pullLanesKernel, false
		}
	}
	return ran, ctx.Err()
}

// laneThreads returns how many threads gain from work of that many nanoseconds.
func (w *batch) laneThreads(cost float64) int {
	return panel.Machine{Threads: min(w.b.threads, w.width), Share: laneShare * w.b.costs.share}.ThreadsFor(cost)
}

// runLanes runs the operation in hand, which reads about count bits. Each step cuts the
// lanes into the same tasks, so a lane tends to stay in the cache of one core.
func (w *batch) runLanes(count int64) {
	s := w.lanes
	cost := w.costs.lane*float64(w.width) + w.costs.tileVertex*float64(count)
	if w.laneThreads(cost) > 1 {
		s.tasks = min(w.width, 8*w.b.threads)
		w.b.pool.run(s, s.tasks)
	} else {
		s.tasks = 1
		s.do(0, 0)
	}
	s.count = 0
	for _, lane := range s.vectors {
		s.count += int64(lane.count)
	}
}

func (s *laneSet) do(worker, task int) {
	self := &s.workers[worker]
	for k := task * len(s.vectors) / s.tasks; k < (task+1)*len(s.vectors)/s.tasks; k++ {
		lane := s.vectors[k]
		lane.scratch = self.scratch
		// An operation on a vector fails only when ctx ends, which the caller sees too.
		if s.matrix == nil {
			c := s.combination
			c.Mask, c.A, c.B = laneOf(c.Mask, k), laneOf(c.A, k), laneOf(c.B, k)
			_ = lane.Combine(c)
		} else {
			p := s.product
			p.Mask, p.In, p.Out = laneOf(p.Mask, k), laneOf(p.In, k), lane
			ran, _ := s.matrix.Multiply(s.ctx, p)
			self.pulled = self.pulled || ran == pullKernel
		}
		self.scratch, lane.scratch = lane.scratch, nil
	}
}

// laneOf returns lane k of a batch. Any other operand is the same for each lane.
func laneOf(operand backend.Vector, k int) backend.Vector {
	if u, ok := operand.(*batch); ok {
		return u.lanes.vectors[k]
	}
	return operand
}
