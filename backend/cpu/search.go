package cpu

import (
	"context"
	"math"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/kernel"
	"github.com/boolblas/boolblas/internal/memory"
)

// search is the memory of one fused fixed point, which a matrix keeps for the
// next. A level is a run of the queue or, if it is dense, painted into depths;
// the sinks are written from those at the end, in the user's numbering.
type search struct {
	stepper
	visited, frontier, next []uint64

	reached []uint32 // the queue: each listed level in turn
	ends    []uint32 // where each level ends in it

	level    int
	depths   []int16
	painted  bool // depths holds this search's levels
	anyDense bool
	orphans  bool // some painted vertices lack a parent in tree
	tree     []uint32
	marks    []uint64 // empty between steps
	// tiled is the last level while steps run on tiles, and is otherwise empty.
	tiled, nextTiled set

	sinks backend.Search
	pass  sinkPass
}

// maxPainted is the deepest level that depths can hold.
const maxPainted = math.MaxInt16

func (l *loaded) FixedPoint(ctx context.Context, spec backend.Search) (backend.Summary, error) {
	return l.search(ctx, &spec, l.b.threads)
}

// search runs one fixed point on at most threads threads: 1, or the backend's.
func (l *loaded) search(ctx context.Context, spec *backend.Search, threads int) (backend.Summary, error) {
	var s *search
	select {
	case s = <-l.idle:
	default:
		if err := memory.Check("a search", l.searchBytes(), l.layout.MaxMemory); err != nil {
			return backend.Summary{}, err
		}
		s = newSearch(l)
	}
	s.attach(ctx, l, spec.Transposed)
	s.threads, s.sinks = threads, *spec
	summary := s.explore()
	s.writeSinks(summary)
	if err := ctx.Err(); err != nil {
		return backend.Summary{}, err // s is in no known state, so it is not kept
	}
	s.reset()
	select {
	case l.idle <- s:
	default:
	}
	return summary, nil
}

// searchBytes is the memory of one search without parents.
func (l *loaded) searchBytes() float64 { return 7 * float64(l.stored.Rows()) }

func newSearch(l *loaded) *search {
	n := l.stored.Rows()
	words := wordsFor(n)
	s := &search{
		visited: memory.Make[uint64](words), frontier: memory.Make[uint64](words), next: memory.Make[uint64](words),
		reached: memory.Make[uint32](n + kernel.Slack)[:0], depths: memory.Make[int16](64*words + kernel.Slack),
	}
	s.b, s.workers, s.settled = l.b, make([]worker, l.b.threads), s
	return s
}

// start puts the sources on level 0.
func (s *search) start() {
	order, n := s.l.layout.Rows.Order, s.l.stored.Rows()
	s.level, s.anyDense, s.painted, s.orphans, s.parents = 0, false, false, false, nil
	if s.sinks.Parents != nil {
		if s.tree == nil {
			s.tree = memory.Make[uint32](64 * len(s.visited))
		}
		s.parents = s.tree
	}
	for _, source := range s.sinks.Sources {
		if v := order.New(source); s.visited[v/64]>>(v%64)&1 == 0 {
			s.visited[v/64] |= 1 << (v % 64)
			s.reached = append(s.reached, v)
			if s.parents != nil {
				s.parents[v] = v
			}
		}
	}
	s.list, s.ends = s.reached, append(s.ends, uint32(len(s.reached)))
	s.mask, s.claimed = permit{s.visited, ^uint64(0), n - len(s.reached)}, s.visited
	if blocked, ok := s.sinks.Blocked.(*bitVector); ok {
		for w, word := range blocked.bitmap {
			s.visited[w] |= word
		}
		s.mask.count = n - kernel.Count(s.visited)
	}
}

func (s *search) explore() backend.Summary {
	s.start()
	count := len(s.list)
	summary := backend.Summary{Reached: count}
	for s.level < s.sinks.MaxDepth && s.mask.count > 0 && !s.atTarget() && s.ctx.Err() == nil {
		s.level++
		var ran backend.Kernel
		if count, ran = s.step(count); count == 0 || s.ctx.Err() != nil {
			break
		}
		summary.Reached, summary.Depth = summary.Reached+count, s.level
		s.mask.count -= count
		if s.sinks.Trace != nil {
			s.sinks.Trace(backend.Step{Level: s.level, Found: count, Kernel: ran})
		}
	}
	s.leaveTiles()
	return summary
}

// atTarget reports whether the last level holds the target.
func (s *search) atTarget() bool {
	if s.sinks.Target == backend.NoVertex {
		return false
	}
	v := s.l.layout.Rows.Order.New(s.sinks.Target)
	if s.level == 0 {
		return slices.Contains(s.list, v)
	}
	blocked, _ := s.sinks.Blocked.(*bitVector)
	return s.visited[v/64]>>(v%64)&1 != 0 && (blocked == nil || !blocked.has(v))
}

// step finds the next level from a frontier of count vertices.
func (s *search) step(count int) (found int, ran backend.Kernel) {
	if s.onTiles(count) {
		return s.stepOnTiles(), tilesKernel
	}
	s.leaveTiles()
	s.bitmap, s.dense = s.frontier, s.next
	// An unvisited vertex has no visited neighbour outside the frontier.
	plan := s.plan(s.sinks.Direction, count, s.visited)
	dense := plan.pull
	if plan.pull {
		if s.list != nil {
			clear(s.frontier)
			kernel.Mark(s.list, s.frontier)
		}
		found, ran = s.pull(plan.cost), pullKernel
	} else {
		if s.list == nil {
			s.listLevel()
		}
		s.queue = s.reached[len(s.reached):cap(s.reached)]
		if ran = s.choosePush(); ran == bvssKernel {
			found, dense = s.pushOnSlices(plan.edges)
		} else {
			found, dense = s.push(plan.edges)
		}
	}

	s.ends = append(s.ends, uint32(len(s.reached)))
	if !dense {
		s.enqueue(found)
		return found, ran
	}
	s.frontier, s.next, s.list = s.next, s.frontier, nil
	if s.level > maxPainted {
		s.listLevel()
	}
	return found, ran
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

// listLevel appends the last level, which is dense, to the queue.
func (s *search) listLevel() {
	s.enqueue(s.b.kernels.List(s.frontier, 0, s.reached[len(s.reached):cap(s.reached)]))
}

// enqueue makes the next n vertices after the queue the last level.
func (s *search) enqueue(n int) {
	start := len(s.reached)
	s.reached = s.reached[:start+n]
	s.list, s.ends[len(s.ends)-1] = s.reached[start:], uint32(start+n)
}

func (s *search) prepareDense() {
	s.anyDense = true
	if s.sinks.Levels != nil && s.level <= maxPainted {
		s.startPainting()
	}
}

func (s *search) startPainting() {
	if !s.painted {
		s.spread((*search).fillDepths, 0, len(s.depths), fillCost)
		s.painted = true
	}
}

// settle records part of a dense level while it is in the cache.
func (s *search) settle(lo, hi int) {
	found, visited := s.dense[lo:hi], s.visited[lo:hi]
	for i, word := range found {
		visited[i] |= word
	}
	if s.painted && s.level <= maxPainted {
		s.b.kernels.Paint(found, s.depths[64*lo:], s.level)
	}
}

func (s *search) reset() {
	if s.anyDense || s.sinks.Blocked != nil || len(s.reached) > len(s.visited)/8 {
		clear(s.visited)
	} else {
		for _, v := range s.reached {
			s.visited[v/64] = 0
		}
	}
	s.reached, s.ends, s.sinks = s.reached[:0], s.ends[:0], backend.Search{}
	s.detach()
}
