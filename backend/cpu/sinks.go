package cpu

import (
	"iter"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/kernel"
)

// gatherShare chooses how levels and parents are written. If a search reached less
// than one in gatherShare of the vertices, the sink is filled and the queue is
// scattered over it. Otherwise each element is gathered, which writes it only once.
const gatherShare = 8

// writeSinks turns what the search found into the user's numbering. List may be nil.
func (s *search) writeSinks(summary backend.Summary, list *[]uint32) {
	s.dropBlocked()
	if s.spec.Levels != nil {
		s.writeLevels()
	}
	if s.spec.Parents != nil {
		s.writeParents()
	}
	if visited, ok := s.spec.Visited.(*bitVector); ok {
		s.writeVisited(&visited.set, summary.Reached)
	}
	if list != nil {
		*list = s.listReached((*list)[:0], summary.Reached)
	}
}

// dropBlocked leaves in s.visited only what was reached.
func (s *search) dropBlocked() {
	if !s.blockedMerged {
		return
	}
	s.b.kernels.Combine(s.visited, s.visited, s.spec.Blocked.(*bitVector).bitmap, truthOf(backend.AndNot))
	sources := s.reached[:s.ends[0]]
	kernel.Mark(sources, s.visited)
}

func (s *search) writeVisited(sink *set, count int) {
	sink.clear()
	if !s.anyDense {
		sink.assign(s.reached)
		return
	}
	copy(sink.bitmap, s.visited)
	sink.recounted(count)
}

// listReached fills the empty list with the count reached vertices.
func (s *search) listReached(list []uint32, count int) []uint32 {
	if s.anyDense {
		list = slices.Grow(list, count+kernel.Slack)
		list = list[:s.b.kernels.List(s.visited, 0, list[:cap(list)])]
	} else {
		list = append(list, s.reached...)
	}
	if toOld := s.l.layout.Rows.Order.ToOld(); toOld != nil {
		for i, v := range list {
			list[i] = toOld[v]
		}
	}
	return list
}

// runPass runs a pass over [lo, hi), on all threads if that pays at cost nanoseconds
// for each element. Its ranges start at lo plus a multiple of 64.
func (s *search) runPass(pass func(s *search, w *worker, lo, hi int), lo, hi int, cost float64) {
	if !s.worthSharing(cost * float64(hi-lo)) {
		pass(s, &s.workers[0], lo, hi)
		return
	}
	const tasksPerThread, largestGrain = 4, 1 << 16
	grain := min(64*wordsFor((hi-lo)/(tasksPerThread*s.threads)+1), largestGrain)
	s.pass = sinkPass{s, pass, lo, hi, grain}
	s.b.pool.run(&s.pass, (hi-lo+grain-1)/grain)
}

// sinkPass is a pass that threads share.
type sinkPass struct {
	s             *search
	write         func(s *search, w *worker, lo, hi int)
	lo, hi, grain int
}

func (p *sinkPass) do(worker, task int) {
	lo := p.lo + task*p.grain
	p.write(p.s, &p.s.workers[worker], lo, min(lo+p.grain, p.hi))
}

func (s *search) writeLevels() {
	n := s.l.stored.Rows()
	painted := 0
	if s.painted || s.paintable() >= n/gatherShare {
		s.finishDepths()
		painted = s.paintable()
		s.runPass((*search).gatherLevels, 0, n, gatherCost)
	} else {
		s.runPass((*search).fillLevels, 0, n, fillCost)
	}
	s.runPass((*search).scatterLevels, painted, len(s.reached), scatterCost)
}

// paintable returns how many vertices of the queue have a level that depths can hold.
func (s *search) paintable() int { return int(s.ends[min(len(s.ends)-1, maxPainted)]) }

// finishDepths paints what the steps did not. The sinks then gather the paintable part of
// the queue with the rest of depths, and scatter the deeper part.
func (s *search) finishDepths() {
	s.startPainting()
	n := s.l.stored.Rows()
	s.runPass((*search).paintUnreached, 0, n, fillCost*float64(s.mask.count)/float64(n))
	s.runPass((*search).paintQueue, 0, len(s.reached), scatterCost)
}

// levelsIn yields each level's part of a range of the queue.
func (s *search) levelsIn(lo, hi int) iter.Seq2[int, []uint32] {
	return func(yield func(int, []uint32) bool) {
		level, _ := slices.BinarySearch(s.ends, uint32(lo+1))
		for start := lo; start < hi; level++ {
			end := min(int(s.ends[level]), hi)
			if !yield(level, s.reached[start:end]) {
				return
			}
			start = end
		}
	}
}

func (s *search) paintUnreached(w *worker, lo, hi int) {
	depths := s.depths[lo:]
	for visited := range slices.Chunk(s.visited[lo/64:wordsFor(hi)], len(w.open)) {
		unreached := w.open[:len(visited)]
		for i, word := range visited {
			unreached[i] = ^word
		}
		s.b.kernels.Paint(unreached, depths, int(backend.Unreached))
		depths = depths[64*len(visited):]
	}
}

func (s *search) paintQueue(_ *worker, lo, hi int) {
	depths := s.depths
	for level, vertices := range s.levelsIn(lo, hi) {
		if level > maxPainted {
			level = int(backend.Unreached)
		}
		for _, v := range vertices {
			depths[v] = int16(level)
		}
	}
}

func (s *search) gatherLevels(_ *worker, lo, hi int) {
	toNew := s.l.layout.Rows.Order.ToNew()
	if toNew == nil {
		s.b.kernels.Widen(s.spec.Levels[lo:hi], s.depths[lo:], nil)
		return
	}
	s.b.kernels.Widen(s.spec.Levels[lo:hi], s.depths, toNew[lo:hi])
}

func (s *search) fillLevels(_ *worker, lo, hi int) { fill(s.spec.Levels[lo:hi], backend.Unreached) }

func (s *search) scatterLevels(_ *worker, lo, hi int) {
	levels, order := s.spec.Levels, s.l.layout.Rows.Order
	for level, vertices := range s.levelsIn(lo, hi) {
		for _, v := range vertices {
			levels[order.Old(v)] = int32(level)
		}
	}
}
