package cpu

import (
	"context"
	"math"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/kernel"
	"github.com/boolblas/boolblas/internal/memory"
)

// search is the memory of one fused fixed point, which a matrix keeps for the next.
//
// A sparse level is appended to the queue. A dense one is a bitmap, and is painted
// into depths if levels are wanted. The sinks are written from both at the end. A
// search that stays small touches only the queue and its own words of visited.
type search struct {
	stepper
	spec   backend.Search
	target uint32 // in storage order, or backend.NoVertex

	visited []uint64
	// frontier is the last level if that was dense, and next receives a dense one.
	frontier, next []uint64
	reached        []uint32 // the queue: each sparse level in turn
	ends           []uint32 // where each level ends in reached
	level          int

	depths []int16  // the painted levels; made on first use
	tree   []uint32 // the parents; made on first use
	marks  []uint64 // the frontier of a push on slice sets; empty between steps

	anyDense      bool // some level is not in the queue
	paints        bool // dense levels are to be painted
	painted       bool // depths belongs to this search
	lacksParents  bool // some vertices have no parent in tree, so all come from depths
	blockedMerged bool // visited holds the blocked vertices too

	partitions partitions
	pass       sinkPass
}

// maxPainted is the deepest level that depths can hold.
const maxPainted = math.MaxInt16

// FixedPoint implements [backend.Fuser].
func (l *loaded) FixedPoint(ctx context.Context, spec backend.Search) (backend.Summary, error) {
	return l.searchAndList(ctx, &spec, l.b.threads, nil)
}

// ListReached implements [fastpath.Lister].
func (l *loaded) ListReached(ctx context.Context, spec backend.Search, list *[]uint32) (backend.Summary, error) {
	return l.searchAndList(ctx, &spec, l.b.threads, list)
}

// search runs one fixed point on at most threads threads: 1, or the backend's.
func (l *loaded) search(ctx context.Context, spec *backend.Search, threads int) (backend.Summary, error) {
	return l.searchAndList(ctx, spec, threads, nil)
}

func (l *loaded) searchAndList(ctx context.Context, spec *backend.Search, threads int, list *[]uint32) (backend.Summary, error) {
	s, err := l.takeSearch()
	if err != nil {
		return backend.Summary{}, err
	}
	s.attach(ctx, l, spec.Transposed)
	s.threads, s.spec = threads, *spec
	summary := s.explore()
	if ctx.Err() == nil {
		s.writeSinks(summary, list)
	}
	if err := ctx.Err(); err != nil {
		return backend.Summary{}, err // s is in no known state, so it is not kept
	}
	s.reset()
	l.keepSearch(s)
	return summary, nil
}

// takeSearch returns the memory of a finished search, or else new memory.
func (l *loaded) takeSearch() (*search, error) {
	if s := l.lastSearch.Swap(nil); s != nil {
		return s, nil
	}
	select {
	case s := <-l.idle:
		return s, nil
	default:
	}
	if err := memory.Check("a search", l.searchBytes(), l.layout.MaxMemory); err != nil {
		return nil, err
	}
	n := l.stored.Rows()
	s := &search{
		visited:  memory.Make[uint64](wordsFor(n)),
		frontier: memory.Make[uint64](wordsFor(n)),
		next:     memory.Make[uint64](wordsFor(n)),
		reached:  memory.Make[uint32](n + kernel.Slack)[:0],
	}
	s.b, s.workers, s.recorder = l.b, make([]worker, l.b.threads), s
	return s, nil
}

// keepSearch keeps s for the next search, unless there is one for each thread.
func (l *loaded) keepSearch(s *search) {
	if l.lastSearch.CompareAndSwap(nil, s) {
		return
	}
	select {
	case l.idle <- s:
	default:
	}
}

// searchBytes is the memory of one search without parents.
func (l *loaded) searchBytes() float64 { return 7 * float64(l.stored.Rows()) }

// explore finds level after level.
func (s *search) explore() backend.Summary {
	s.start()
	count := len(s.list)
	summary := backend.Summary{Reached: count}
	for s.level < s.spec.MaxDepth && s.mask.count > 0 && !s.atTarget() && s.ctx.Err() == nil {
		s.level++
		var ran backend.Kernel
		count, ran = s.step(count)
		if count == 0 || s.ctx.Err() != nil {
			break
		}
		summary.Reached += count
		summary.Depth = s.level
		s.mask.count -= count
		if s.spec.Trace != nil {
			s.spec.Trace(backend.Step{Level: s.level, Found: count, Kernel: ran})
		}
	}
	s.leaveTiles()
	return summary
}

// start puts the sources on level 0.
func (s *search) start() {
	order := s.l.layout.Rows.Order
	s.level, s.parents = 0, nil
	s.anyDense, s.painted, s.lacksParents, s.blockedMerged = false, false, false, false
	s.paints = s.spec.Levels != nil || s.spec.Parents != nil && s.along.tiles.get() != nil
	if s.spec.Parents != nil {
		if s.tree == nil {
			s.tree = memory.Make[uint32](64 * len(s.visited))
		}
		s.parents = s.tree
	}
	for _, source := range s.spec.Sources {
		v := order.New(source)
		if hasBit(s.visited, v) {
			continue
		}
		s.visited[v/64] |= 1 << (v % 64)
		s.reached = append(s.reached, v)
		if s.parents != nil {
			s.parents[v] = v
		}
	}
	s.list, s.claimed = s.reached, s.visited
	s.ends = append(s.ends, uint32(len(s.reached)))
	s.mask = permit{bitmap: s.visited, flip: ^uint64(0), count: s.l.stored.Rows() - len(s.reached)}
	s.target = s.spec.Target
	if s.target != backend.NoVertex {
		s.target = order.New(s.target)
	}
	if blocked, ok := s.spec.Blocked.(*bitVector); ok {
		s.block(&blocked.set)
	}
}

func hasBit(bitmap []uint64, v uint32) bool { return bitmap[v/64]>>(v%64)&1 != 0 }

// block keeps the search out of a set. Pushes test it beside visited, so that a
// small search need not pass over it.
func (s *search) block(blocked *set) {
	s.blocked = blocked.bitmap
	s.mask.count -= blocked.count
	for _, source := range s.reached {
		if blocked.has(source) {
			s.mask.count++ // it was taken off twice
		}
	}
	if s.target != backend.NoVertex && blocked.has(s.target) && !hasBit(s.visited, s.target) {
		s.target = backend.NoVertex
	}
}

// mergeBlocked moves the blocked vertices into visited, for the steps that know
// only one mask.
func (s *search) mergeBlocked() {
	if s.blocked == nil {
		return
	}
	s.b.kernels.Combine(s.visited, s.visited, s.blocked, truthOf(backend.Or))
	s.blocked, s.blockedMerged = nil, true
}

// atTarget reports whether the target has been reached.
func (s *search) atTarget() bool {
	switch {
	case s.target == backend.NoVertex:
		return false
	case s.partitions.count > 0: // they pause at the target's level
		return s.partitions.last.hasTarget && s.partitions.next == len(s.partitions.ahead)
	}
	return hasBit(s.visited, s.target)
}

// reset makes s ready for the next search, at no more cost than this one had.
func (s *search) reset() {
	if s.anyDense || s.blockedMerged || len(s.reached) > len(s.visited)/8 {
		clear(s.visited)
	} else {
		visited := s.visited
		for _, v := range s.reached {
			visited[v/64] = 0
		}
	}
	s.reached, s.ends = s.reached[:0], s.ends[:0]
	s.spec, s.blocked = backend.Search{}, nil
	s.detach()
}
