package cpu

import (
	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/kernel"
	"github.com/boolblas/boolblas/internal/memory"
)

// push follows the edges of s.list, which number about edges. It returns how
// many vertices it found, and whether they are in s.dense and not in s.queue.
//
// A small frontier runs on one thread. A middling one is shared, and the threads
// claim vertices with atomics. For a large one each thread marks a private bitmap,
// and these are merged afterwards: the lazy updates of BLEST's Algorithm 3.
func (s *stepper) push(edges float64) (found int, dense bool) {
	s.l.missTiles(s.along, edges)
	if s.slices != nil {
		s.queueSlices()
	}
	c := &s.b.costs
	cost := c.push(len(s.list), edges)
	threads := 1
	if s.worthSharing(cost / 2) {
		threads = s.threads
	}
	s.lazy = s.suitsLazy(edges, threads)
	if s.parents != nil && threads == 1 { // parents need claims, so laziness would save nothing
		s.lazy = false
	}
	contended := s.along.maxDegree > hubDegree && s.threads < c.claimingThreads
	s.shared = !s.lazy && !contended && s.worthSharing(cost/c.contention)
	s.found = 0
	if !s.lazy && !s.shared {
		s.pushList(s.worker(0), s.list)
		return s.found, false
	}

	const mostRowsPerTask = 512
	tasks := tasksPerThread * threads
	s.grain = min(max(len(s.list)/tasks, 1), mostRowsPerTask)
	s.parts = max(tasks/max(len(s.list), 1), 1)
	if s.slices != nil {
		s.parts = 1 // virtual sets are all short
	}
	s.queued.Store(0)
	s.run((*stepper).pushTask, (len(s.list)+s.grain-1)/s.grain*s.parts, threads > 1)
	if s.lazy {
		return s.runWords((*stepper).mergeBlock, threads > 1), true
	}
	return int(s.queued.Load()), false
}

// pushesFromBitmap reports whether a frontier that has no list can do without one. To
// list it would be one thread's work, which a large lazy push can share.
func (s *stepper) pushesFromBitmap(edges float64) bool {
	return s.list == nil && s.slices == nil && s.worthSharing(s.b.costs.push(0, edges)/2) && s.suitsLazy(edges, s.threads)
}

func (s *stepper) suitsLazy(edges float64, threads int) bool {
	return edges >= s.b.costs.lazyEdgesPerWord*float64(len(s.dense)*threads)
}

// pushFromBitmap is a lazy push from s.bitmap. Its result is in s.dense.
func (s *stepper) pushFromBitmap(edges float64) (found int) {
	s.l.missTiles(s.along, edges)
	s.lazy, s.shared = true, false
	s.grain = min(len(s.bitmap)/(4*tasksPerThread*s.threads)+1, blockWords) // hubs come together
	s.run((*stepper).pushWordsTask, (len(s.bitmap)+s.grain-1)/s.grain, true)
	return s.runWords((*stepper).mergeBlock, true)
}

func (s *stepper) pushWordsTask(w *worker, task int) {
	s.makePrivate(w)
	if w.frontier == nil {
		w.frontier = memory.Make[uint32](blockVertices + kernel.Slack)
	}
	lo, hi := task*s.grain, min((task+1)*s.grain, len(s.bitmap))
	withEdges := w.open[:hi-lo]
	if k := s.b.kernels; k.Combine(withEdges, s.bitmap[lo:], s.along.nonEmpty[lo:], truthOf(backend.And)) > 0 {
		s.pushList(w, w.frontier[:k.List(withEdges, 64*lo, w.frontier)])
	}
}

func (s *stepper) makePrivate(w *worker) {
	if len(w.private) != len(s.dense) {
		w.private = memory.Make[uint64](len(s.dense))
	}
}

// pushTask takes some rows, or part of one where they are few and long.
func (s *stepper) pushTask(w *worker, task int) {
	if s.lazy {
		s.makePrivate(w)
	}
	if s.parts == 1 {
		s.pushList(w, s.list[task*s.grain:min((task+1)*s.grain, len(s.list))])
		return
	}
	v, part := s.list[task/s.parts], task%s.parts
	row := s.along.row(v)
	s.pushLongRow(w, v, row[part*len(row)/s.parts:(part+1)*len(row)/s.parts])
}

// pushList copies the frontier's rows into w's buffer, as many as fit at a time.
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
		frontier = frontier[max(used, 1):]
		if len(frontier) > 0 && s.ctx.Err() != nil {
			return
		}
	}
}

// pushLongRow takes v's row, or a part of it, through w's buffer in pieces.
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
	if s.lazy && owners == nil { // the mask waits for the merge
		k.Mark(w.vertices[:n], w.private)
		return
	}
	if s.mask.bitmap != nil {
		n = k.Filter(w.vertices[:n], owners, s.mask.bitmap, s.mask.flip)
	}
	if s.blocked != nil {
		n = k.Filter(w.vertices[:n], owners, s.blocked, ^uint64(0))
	}
	switch {
	case s.lazy:
		n = k.Claim(w.vertices[:n], owners, w.private)
	case s.shared:
		n = kernel.ClaimShared(w.vertices[:n], owners, s.claimed)
		s.enqueueAt(int(s.queued.Add(int64(n)))-n, w.vertices[:n])
	default:
		n = k.Claim(w.vertices[:n], owners, s.claimed)
		s.enqueueAt(s.found, w.vertices[:n])
		s.found += n
	}
	s.recordParents(w, n)
}

// enqueueAt copies vertices to a place in the queue, if they fit.
func (s *stepper) enqueueAt(place int, vertices []uint32) {
	if place+len(vertices) <= len(s.queue) {
		copy(s.queue[place:], vertices)
	}
}

// recordParents records the parents of w's first n vertices.
//
// In a lazy push, two threads may each write a parent of the same vertex. Both are
// right, Go's memory model writes 32 bits whole, and nothing reads them until the
// step ends. So the race is harmless, and atomics would make the step twice as slow.
//
//go:norace
func (s *stepper) recordParents(w *worker, n int) {
	parents := s.parents
	if parents == nil {
		return
	}
	owners := w.owners[:n]
	for i, v := range w.vertices[:n] {
		parents[v] = owners[i]
	}
}

// mergeBlock moves into the result what the mask allows of a range of the
// threads' private bitmaps.
func (s *stepper) mergeBlock(w *worker, lo, hi int) {
	merged := s.dense[lo:hi]
	clear(merged)
	for k := range s.workers {
		private := s.workers[k].private
		if len(private) != len(s.dense) { // this thread has not pushed lazily yet
			continue
		}
		s.b.kernels.Combine(merged, merged, private[lo:], truthOf(backend.Or))
		clear(private[lo:hi])
	}
	s.finishWords(w, lo, hi, s.mask.restrict(s.b.kernels, merged, merged, lo))
}

// abandon drops what a cancelled step left in the threads' private bitmaps.
func (s *stepper) abandon() {
	for k := range s.workers {
		clear(s.workers[k].private)
	}
}
