package cpu

import (
	"math"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/memory"
)

// wantsTiles reports whether the next step is to run on tiles. They cost a pass
// over the bitmap in the end, which a search that is still small is spared.
func (s *search) wantsTiles(count int) bool {
	if s.level >= maxPainted {
		return false
	}
	if s.partitions.count > 0 {
		return true
	}
	if s.parents != nil && !s.paints { // the tiles were built during this search
		return false
	}
	large := s.anyDense || len(s.reached) >= len(s.visited)/16
	return large && s.tilesWin(s.spec.Direction, count)
}

// stepOnTiles returns the size of the next level. The partitions find many levels
// in one go, so most calls only take a number from their list.
func (s *search) stepOnTiles() (found int) {
	ps := &s.partitions
	if ps.count == 0 {
		s.enterTiles()
	}
	if ps.next == len(ps.ahead) {
		wanted := s.wantedPartitions(ps.last, s.mask.count)
		if ps.last.lacksThread {
			ps.most = wanted
		}
		if wanted != ps.count {
			s.deal(s.takeLevel(), wanted)
		}
		s.runAhead()
	}
	s.ends = append(s.ends, uint32(len(s.reached)))
	ps.next++
	return ps.ahead[ps.next-1]
}

// wantedPartitions returns how many partitions suit a level, after which that many
// vertices are unvisited. Their number follows the size of the frontier, but to change
// it takes a pass over the bitmap, which the steps since the last change must cover.
func (s *search) wantedPartitions(level report, unvisited int) int {
	ps := &s.partitions
	each := int(level.found) / ps.count
	switch {
	case level.lacksThread: // on one thread, two partitions take a quarter longer than one
		return ps.count / 2
	case ps.dealtAt-unvisited < len(s.visited):
		return ps.count
	case each >= 2*s.b.costs.partitionVertices && 2*ps.count <= ps.most:
		return 2 * ps.count
	case each < s.b.costs.partitionVertices*2/3 && ps.count > 1:
		return ps.count / 2
	}
	return ps.count
}

// mostPartitions returns how many partitions there are free threads and memory for.
func (s *search) mostPartitions() int {
	if s.b.pool.busy.Load() {
		return 1
	}
	spare := float64(s.l.layout.MaxMemory) - s.l.searchBytes()
	each := 32 * float64(len(s.visited)) // two bitmaps, a list of words and its share of the halos
	return int(min(float64(min(s.threads, mostPartitions)), 1+spare/each))
}

// enterTiles gives the last level to one partition, and pushes from it.
func (s *search) enterTiles() {
	if s.list == nil {
		s.listLevel()
	}
	s.mergeBlocked()
	s.anyDense = true
	s.lacksParents = s.parents != nil
	if s.paints {
		s.startPainting()
	}
	s.partitions.most = s.mostPartitions()
	s.deal(s.list, 1)
	s.list = nil
	s.stepPartition(s.worker(0), 0, s.level-1)
}

// deal makes count partitions, and gives them vertices as their next level.
func (s *search) deal(vertices []uint32, count int) {
	ps := &s.partitions
	ps.bands, ps.dealtAt = newBands(len(s.visited), count), s.mask.count
	for len(ps.all) < count {
		p := &partition{visited: s.visited, next: newSet(s.l.stored.Rows())}
		if len(ps.all) > 0 { // the first works in the search's own bitmap
			p.visited = memory.Make[uint64](len(s.visited))
		}
		ps.all = append(ps.all, p)
	}
	for _, p := range ps.all[1:count] {
		copy(p.visited, s.visited)
	}
	for _, v := range vertices {
		ps.all[ps.owner(v/64)].next.insert(v)
	}
	for _, p := range ps.all[:count] {
		p.publish(s.level-1, report{})
	}
}

// stepPartition has partition k complete a level, paint it and push from it.
func (s *search) stepPartition(w *worker, k, level int) report {
	ps := &s.partitions
	p := ps.all[k]
	if ps.count > 1 {
		ps.receive(k, level)
	}
	var depths []int16
	if s.painted {
		depths = s.depths
	}
	words := p.next.words
	halos := w.halosFor(len(words))
	kept, listed, found := s.b.kernels.Visit(words, p.next.bitmap, s.along.tiles.get(), halos, p.visited, depths, level, p.perWord)
	p.next.words = words[:kept]
	p.perWord = int(uint32(found) / uint32(max(len(words), 1)))
	s.spread(w, halos[:listed], &permit{bitmap: p.visited, flip: ^uint64(0)}, &p.next)
	if ps.count > 1 {
		ps.send(k, level, kept)
	}

	return report{
		found:       int32(found),
		hasTarget:   s.target != backend.NoVertex && ps.owner(s.target/64) == k && hasBit(p.visited, s.target),
		cancelled:   s.ctx.Err() != nil,
		lacksThread: p.helped > s.b.costs.helpedLevels,
	}
}

// takeLevel leaves the tiles, and returns what the partitions have found of s.level. The
// list lies after the end of the queue, and is not yet in s.visited.
func (s *search) takeLevel() []uint32 {
	ps := &s.partitions
	level := s.afterQueue()[:0]
	for k, p := range ps.all[:ps.count] {
		ps.receive(k, s.level)
		level = slices.AppendSeq(level, p.next.all())
	}
	s.leaveTiles()
	return level
}

// leaveTiles gathers the visited sets of the partitions, if there are any, and empties them.
func (s *search) leaveTiles() {
	ps := &s.partitions
	for _, p := range ps.all[:ps.count] {
		p.next.clear()
		p.helped = 0
		for turn := range p.results {
			p.outboxes[turn] = p.outboxes[turn][:0]
			p.results[turn].outbox = nil
			p.results[turn].level.Store(math.MinInt64)
		}
	}
	band := 1 << ps.shift
	for lo := 0; lo < len(s.visited) && ps.count > 1; lo += band {
		copy(s.visited[lo:min(lo+band, len(s.visited))], ps.all[ps.owner(uint32(lo))].visited[lo:])
	}
	ps.count, ps.last = 0, report{}
	ps.ahead, ps.next = ps.ahead[:0], 0
}
