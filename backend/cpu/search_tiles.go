package cpu

import (
	"math/bits"
	"slices"

	"github.com/boolblas/boolblas/internal/memory"
)

// partitions is the state of a search while it runs on tiles.
//
// A level of a road network takes a few microseconds, so threads cannot afford to
// share a bitmap, or even a cache line. The words are therefore cut into bands,
// which are dealt in turn to partitions, one for each thread. A partition works on its own
// tiles and bitmaps. What it finds in another's words it sends as messages, which
// their owner reads at the start of the next step.
//
// So one step completes a level from the messages, counts it, and at once pushes
// from it. The last push of a search is wasted, but threads meet once a level.
type partitions struct {
	count     int  // a power of two, or 0 if the search is not on tiles
	bandShift uint // a band has 1<<bandShift words
	words     int  // in all partitions' frontiers
	all       []partition
}

type partition struct {
	// visited is exact for the partition's own words. For the others it has what the
	// partition has sent, so that nothing is sent twice.
	visited []uint64
	// frontier is the partition's part of the last level, and next what it has found so
	// far of the level after that.
	frontier, next set
	_              [cacheLine]byte

	// Other threads read these. Odd and even levels take turns in using an outbox.
	outbox       [2][]message
	found, words int
	_            [cacheLine]byte
}

// message names vertices that were found in one word of another partition.
type message struct {
	word uint32
	bits uint64
}

func (ps *partitions) ownerOf(word uint32) *partition { return &ps.all[ps.numberOf(word)] }

func (ps *partitions) numberOf(word uint32) int { return int(word>>(ps.bandShift%32)) & (ps.count - 1) }

// wantsTiles reports whether the next step is to run on tiles. They cost a pass
// over the bitmap in the end, which a search that is still small is spared.
func (s *search) wantsTiles(count int) bool {
	if s.level > maxPainted {
		return false
	}
	if s.partitions.count > 0 {
		return true
	}
	large := s.anyDense || len(s.reached) >= len(s.visited)/16
	return large && s.tilesWin(s.spec.Direction, count)
}

// stepOnTiles finds the next level. It starts with one partition, and doubles their
// number whenever the frontier has grown enough to keep them all busy.
func (s *search) stepOnTiles() (found int) {
	ps := &s.partitions
	if ps.count == 0 {
		s.enterTiles(1)
	} else if more := 2 * ps.count; ps.words >= more*s.b.costs.partitionWords && more <= s.mostPartitions() {
		s.leaveTiles()
		s.enterTiles(more)
	}
	s.ends = append(s.ends, uint32(len(s.reached)))
	return s.runPartitions()
}

// mostPartitions returns how many partitions there are threads and memory for.
func (s *search) mostPartitions() int {
	spare := float64(s.l.layout.MaxMemory) - s.l.searchBytes()
	each := 32 * float64(len(s.visited)) // three bitmaps and two lists of words
	return int(min(float64(min(s.threads, mostPartitions)), 1+spare/each))
}

// enterTiles deals the last level to count partitions, and pushes from it.
func (s *search) enterTiles(count int) {
	ps, n := &s.partitions, s.l.stored.Rows()
	if s.list == nil {
		s.listLevel()
	}
	s.mergeBlocked()
	s.anyDense = true
	s.lacksParents = s.parents != nil
	if s.spec.Levels != nil || s.lacksParents {
		s.startPainting()
	}

	ps.count = count
	ps.bandShift = uint(bits.Len(uint(len(s.visited) / (2 * bandsPerPartition * count))))
	for len(ps.all) < count {
		visited := s.visited // the first partition works in the search's own
		if len(ps.all) > 0 {
			visited = memory.Make[uint64](len(s.visited))
		}
		ps.all = append(ps.all, partition{visited: visited, frontier: newSet(n), next: newSet(n)})
	}
	for k := 1; k < count; k++ {
		copy(ps.all[k].visited, s.visited)
	}
	for _, v := range s.list {
		ps.ownerOf(v / 64).next.insert(v)
	}
	s.list = nil
	s.level--
	s.runPartitions()
	s.level++
}

// runPartitions completes and paints s.level, and returns its number of vertices.
func (s *search) runPartitions() (found int) {
	ps := &s.partitions
	s.run((*stepper).partitionTask, ps.count, ps.count > 1 && ps.words >= s.b.costs.partitionWords)
	ps.words = 0
	for k := range ps.count {
		found += ps.all[k].found
		ps.words += ps.all[k].words
	}
	return found
}

// partitionTask is a phase of a stepper, whose recorder is its search.
func (s *stepper) partitionTask(w *worker, k int) { s.recorder.(*search).stepPartition(w, k) }

// stepPartition does partition k's part of a step.
func (s *search) stepPartition(w *worker, k int) {
	ps := &s.partitions
	p := &ps.all[k]
	p.frontier.clear()
	p.frontier, p.next = p.next, p.frontier
	if ps.count > 1 {
		ps.receive(k, s.level)
	}
	visited, level, found := p.visited, p.frontier.bitmap, 0
	for _, word := range p.frontier.words {
		visited[word] |= level[word]
		found += bits.OnesCount64(level[word])
	}
	p.frontier.count = found

	var depths []int16
	if s.painted {
		depths = s.depths
	}
	s.pushTilesUnder(&permit{bitmap: visited, flip: ^uint64(0)}, w, &p.frontier, &p.next, depths, s.level)
	if ps.count > 1 {
		ps.send(k, s.level+1)
	}
	p.found, p.words = found, len(p.frontier.words)
}

// receive adds to partition k's frontier what the others have found of a level.
func (ps *partitions) receive(k, level int) {
	p := &ps.all[k]
	for sender := range ps.count {
		if sender == k {
			continue
		}
		for _, m := range ps.all[sender].outbox[level%2] {
			if ps.numberOf(m.word) == k {
				p.frontier.add(m.word, m.bits&^p.visited[m.word])
			}
		}
	}
}

// send moves what partition k has found of a level in others' words to its outbox.
func (ps *partitions) send(k, level int) {
	p := &ps.all[k]
	outbox, words, next := p.outbox[level%2][:0], p.next.words, p.next.bitmap
	kept := 0
	for _, word := range words {
		if ps.numberOf(word) == k {
			words[kept] = word
			kept++
			continue
		}
		outbox = append(outbox, message{word, next[word]})
		p.visited[word] |= next[word]
		next[word] = 0
	}
	p.outbox[level%2], p.next.words = outbox, words[:kept]
}

// leaveTiles appends the last level to the queue and gathers the partitions' visited
// sets, if the search is on tiles.
func (s *search) leaveTiles() {
	ps := &s.partitions
	if ps.count == 0 {
		return
	}
	level := s.afterQueue()[:0]
	for k := range ps.count {
		p := &ps.all[k]
		level = slices.AppendSeq(level, p.frontier.all())
		p.frontier.clear()
		p.next.clear()
		p.outbox[0], p.outbox[1] = p.outbox[0][:0], p.outbox[1][:0]
	}
	s.enqueue(len(level))
	band := 1 << ps.bandShift
	for lo := 0; lo < len(s.visited) && ps.count > 1; lo += band {
		copy(s.visited[lo:min(lo+band, len(s.visited))], ps.ownerOf(uint32(lo)).visited[lo:])
	}
	ps.count, ps.words = 0, 0
}
