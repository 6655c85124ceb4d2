package cpu

import "math/bits"

// onTiles reports whether the next step is to run on tiles. They cost a pass over
// the bitmap in the end, which a search that is still small is spared.
func (s *search) onTiles(count int) bool {
	return (s.anyDense || len(s.reached) >= len(s.visited)/16) && s.level <= maxPainted && s.tilesWin(s.sinks.Direction, count)
}

// stepOnTiles paints the level that it starts from, whose rows it reads anyway.
func (s *search) stepOnTiles() (found int) {
	if s.tiled.count == 0 {
		s.enterTiles()
	}
	var depths []int16
	if s.painted {
		depths = s.depths
	}
	s.pushTiles(&s.tiled, &s.nextTiled, depths, s.level-1)
	s.tiled.clear()
	s.tiled, s.nextTiled = s.nextTiled, s.tiled
	visited, level := s.visited, s.tiled.bitmap
	for _, w := range s.tiled.words {
		visited[w] |= level[w]
		found += bits.OnesCount64(level[w])
	}
	s.tiled.count, s.ends = found, append(s.ends, uint32(len(s.reached)))
	return found
}

func (s *search) enterTiles() {
	if s.tiled.words == nil {
		s.tiled, s.nextTiled = newSet(s.l.stored.Rows()), newSet(s.l.stored.Rows())
	}
	if s.list == nil {
		s.listLevel()
	}
	s.tiled.assign(s.list)
	s.list, s.anyDense, s.orphans = nil, true, s.parents != nil
	if s.sinks.Levels != nil || s.orphans {
		s.startPainting()
	}
}

// leaveTiles lists and paints the last level, if it came from tiles.
func (s *search) leaveTiles() {
	if s.tiled.count == 0 {
		return
	}
	s.enqueue(len(s.tiled.appendMembers(s.b.kernels, s.reached[len(s.reached):])))
	s.tiled.clear()
	if s.painted {
		s.paintQueue(len(s.reached)-len(s.list), len(s.reached))
	}
}

// findParents gives each painted vertex a neighbour that is painted one level up.
// One pass in order, on all threads, costs less than keeping parents at each step.
func (s *search) findParents(lo, hi int) {
	offsets, indices, depths, tree := s.against.offsets[lo:hi+1], s.against.indices, s.depths, s.tree[lo:hi]
	for i, depth := range depths[lo:hi] {
		if depth <= 0 {
			continue
		}
		for _, u := range indices[offsets[i]:offsets[i+1]] {
			if depths[u] == depth-1 {
				tree[i] = u
				break
			}
		}
	}
}
