package cpu

import (
	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/kernel"
	"github.com/boolblas/boolblas/internal/memory"
)

// step finds the next level from a frontier of count vertices.
func (s *search) step(count int) (found int, ran backend.Kernel) {
	if s.wantsTiles(count) {
		return s.stepOnTiles(), tilesKernel
	}
	dense := false
	switch {
	case s.partitions.count > 0: // deeper levels cannot be painted
		level := s.takeLevel()
		kernel.Mark(level, s.visited)
		found, ran = len(level), tilesKernel
	case s.hasFewEdges():
		found, ran = s.pushPlainly(), pushKernel
	default:
		found, dense, ran = s.stepByRows(count)
	}

	s.ends = append(s.ends, uint32(len(s.reached)))
	if !dense {
		s.enqueue(found)
		return found, ran
	}
	s.frontier, s.next, s.list = s.next, s.frontier, nil
	if s.level > maxPainted { // the queue is the only record of such a level
		s.listLevel()
	}
	return found, ran
}

// hasFewEdges reports whether the frontier is one for pushPlainly.
func (s *search) hasFewEdges() bool {
	most := s.b.costs.fewEdges
	if s.list == nil || len(s.list) > most/2 || s.spec.Direction == backend.Pull || s.l.slices != nil {
		return false
	}
	edges := 0
	for _, v := range s.list {
		edges += s.along.degree(v)
	}
	return edges <= most
}

// pushPlainly is the textbook loop. It writes what it finds after the end of the queue.
func (s *search) pushPlainly() (found int) {
	offsets, indices := s.along.offsets, s.along.indices
	visited, blocked, parents, queue := s.visited, s.blocked, s.parents, s.afterQueue()
	for _, v := range s.list {
		first := found
		for _, u := range indices[offsets[v]:offsets[v+1]] {
			bit := uint64(1) << (u % 64)
			if blocked != nil {
				bit &^= blocked[u/64]
			}
			// Each neighbour is stored but only a new one is counted, so that there
			// is no branch to mispredict.
			old := visited[u/64]
			visited[u/64] = old | bit
			queue[found] = u
			found += kernel.Any(bit &^ old)
		}
		if parents != nil {
			for _, u := range queue[first:found] {
				parents[u] = v
			}
		}
	}
	return found
}

// stepByRows pushes or pulls. A dense result is in s.next, and any other comes
// after the end of the queue.
func (s *search) stepByRows(count int) (found int, dense bool, ran backend.Kernel) {
	s.bitmap, s.dense = s.frontier, s.next
	if s.blocked != nil && len(s.reached)+int(s.frontierEdges()) >= len(s.visited)/4 {
		s.mergeBlocked() // the search has now cost as much as this pass
	}
	// To price a pull, visited can stand for the frontier: an unvisited vertex has
	// no other visited neighbours.
	plan := s.plan(s.spec.Direction, count, s.visited)
	if plan.pull {
		if s.list != nil {
			clear(s.frontier)
			kernel.Mark(s.list, s.frontier)
		}
		return s.pull(plan.cost), true, pullKernel
	}
	ran = s.choosePush()
	if s.pushesFromBitmap(plan.edges) {
		return s.pushFromBitmap(plan.edges), true, ran
	}
	if s.list == nil {
		// The level is recorded already, so only vertices with edges need listing.
		s.b.kernels.Combine(s.frontier, s.frontier, s.along.nonEmpty, truthOf(backend.And))
		s.listLevel()
	}
	s.queue = s.afterQueue()
	if ran == bvssKernel {
		found, dense = s.pushOnSlices(plan.edges)
	} else {
		found, dense = s.push(plan.edges)
	}
	return found, dense, ran
}

// pushOnSlices gives the step a bitmap of the frontier at the cost of its list.
func (s *search) pushOnSlices(edges float64) (found int, dense bool) {
	if s.marks == nil {
		s.marks = memory.Make[uint64](len(s.visited))
	}
	frontier := s.list
	s.bitmap = s.marks
	kernel.Mark(frontier, s.marks)
	found, dense = s.push(edges)
	for _, v := range frontier {
		s.marks[v/64] = 0
	}
	return found, dense
}

// afterQueue returns the room after the end of the queue.
func (s *search) afterQueue() []uint32 { return s.reached[len(s.reached):cap(s.reached)] }

// enqueue makes the next n vertices after the queue the last level.
func (s *search) enqueue(n int) {
	start := len(s.reached)
	s.reached = s.reached[:start+n]
	s.list = s.reached[start:]
	s.ends[len(s.ends)-1] = uint32(start + n)
}

// listLevel appends the last level, which is dense, to the queue.
func (s *search) listLevel() { s.enqueue(s.b.kernels.List(s.frontier, 0, s.afterQueue())) }

func (s *search) prepareDense() {
	s.anyDense = true
	s.mergeBlocked()
	if s.paints && s.level <= maxPainted {
		s.startPainting()
	}
}

// recordDense records part of a dense level while it is in the cache.
func (s *search) recordDense(lo, hi int) {
	found, visited := s.dense[lo:hi], s.visited[lo:hi]
	s.b.kernels.Combine(visited, visited, found, truthOf(backend.Or))
	if s.painted && s.level <= maxPainted {
		s.b.kernels.Paint(found, s.depths[64*lo:], s.level)
	}
}

// startPainting makes room for depths. What earlier searches left in it stays until
// the sinks are written, since most of it will be painted over by then.
func (s *search) startPainting() {
	if s.depths == nil {
		s.depths = memory.Make[int16](64*len(s.visited) + kernel.Slack)
	}
	s.painted = true
}
