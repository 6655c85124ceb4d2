package cpu

import (
	"github.com/boolblas/boolblas/backend/cpu/internal/kernel"
	"github.com/boolblas/boolblas/internal/memory"
)

// push follows the edges of s.list, which number about edges. It returns how
// many vertices it found, and whether they are in s.dense and not in s.queue.
func (s *stepper) push(edges float64) (found int, dense bool) {
	if s.slices != nil {
		s.queueSlices()
	}
	cost := s.b.costs.push(len(s.list), edges)
	// Where a pass over a bitmap for each thread is cheaper than claiming, updates
	// are lazy, as in the paper's Algorithm 3.
	c, threads := &s.b.costs, 1
	if s.worthSharing(cost / 2) {
		threads = s.threads
	}
	s.lazy = s.parents == nil && edges >= c.lazyEdgesPerWord*float64(len(s.dense)*threads)
	s.found, s.shared = 0, !s.lazy && s.worthSharing(cost/c.contention)
	if !s.lazy && !s.shared {
		s.pushList(s.worker(0), s.list)
		return s.found, false
	}

	s.queued.Store(0)
	tasks := 8 * threads
	s.grain, s.parts = min(max(len(s.list)/tasks, 1), 512), max(tasks/max(len(s.list), 1), 1)
	if s.slices != nil {
		s.parts = 1 // virtual sets are all short
	}
	s.run((*stepper).pushTask, (len(s.list)+s.grain-1)/s.grain*s.parts, threads > 1)
	if s.lazy {
		return s.runWords((*stepper).mergeTask, threads > 1), true
	}
	return int(s.queued.Load()), false
}

// pushTask takes some rows, or part of one where they are few and long.
func (s *stepper) pushTask(w *worker, task int) {
	if s.lazy && len(w.private) != len(s.dense) {
		w.private = memory.Make[uint64](len(s.dense))
	}
	if s.parts == 1 {
		s.pushList(w, s.list[task*s.grain:min((task+1)*s.grain, len(s.list))])
		return
	}
	v, part := s.list[task/s.parts], task%s.parts
	row := s.along.row(v)
	s.pushLongRow(w, v, row[part*len(row)/s.parts:(part+1)*len(row)/s.parts])
}

func (s *stepper) pushList(w *worker, frontier []uint32) {
	for len(frontier) > 0 {
		var used, n int
		if b := s.slices; b != nil {
			used, n = s.b.kernels.Select(frontier, b.VirtualToReal, b.Offsets, b.RowIDs, b.Masks, s.bitmap, w.vertices)
		} else {
			used, n = s.b.kernels.Expand(frontier, s.along.offsets, s.along.indices, w.vertices, s.ownersOf(w))
		}
		if used > 0 {
			s.admit(w, n)
		} else {
			s.pushLongRow(w, frontier[0], s.along.row(frontier[0]))
		}
		if frontier = frontier[max(used, 1):]; len(frontier) > 0 && s.ctx.Err() != nil {
			return
		}
	}
}

func (s *stepper) pushLongRow(w *worker, v uint32, row []uint32) {
	for len(row) > 0 {
		n := copy(w.vertices[:blockVertices], row)
		if s.parents != nil {
			fill(w.owners[:n], v)
		}
		s.admit(w, n)
		row = row[n:]
	}
}

// admit adds to the result those of w's first n vertices that the mask allows.
func (s *stepper) admit(w *worker, n int) {
	k, owners := s.b.kernels, s.ownersOf(w)
	if s.lazy { // the mask waits for the merge
		kernel.Mark(w.vertices[:n], w.private)
		return
	}
	if s.mask.bitmap != nil {
		n = k.Filter(w.vertices[:n], owners, s.mask.bitmap, s.mask.flip)
	}
	var end int
	if s.shared {
		n = kernel.ClaimShared(w.vertices[:n], owners, s.claimed)
		end = int(s.queued.Add(int64(n)))
	} else {
		n = k.Claim(w.vertices[:n], owners, s.claimed)
		s.found += n
		end = s.found
	}
	if end <= len(s.queue) {
		copy(s.queue[end-n:end], w.vertices)
	}
	s.adopt(w, n)
}

// adopt records the parents of w's first n vertices.
func (s *stepper) adopt(w *worker, n int) {
	if parents := s.parents; parents != nil {
		owners := w.owners[:n]
		for i, v := range w.vertices[:n] {
			parents[v] = owners[i]
		}
	}
}

// mergeTask moves into the result what the mask allows of a range of the
// threads' own bitmaps.
func (s *stepper) mergeTask(w *worker, task int) {
	lo, hi := s.wordRange(task)
	merged := s.dense[lo:hi]
	clear(merged)
	for k := range s.workers {
		if private := s.workers[k].private; len(private) == len(s.dense) {
			for i, word := range private[lo:hi] {
				merged[i] |= word
			}
			clear(private[lo:hi])
		}
	}
	for i := range merged {
		merged[i] &= s.mask.word(lo + i)
	}
	s.finishWords(w, lo, hi)
}

// abandon drops what a cancelled step left in the threads' own bitmaps.
func (s *stepper) abandon() {
	for k := range s.workers {
		clear(s.workers[k].private)
	}
}
