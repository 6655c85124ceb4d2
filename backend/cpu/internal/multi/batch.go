package multi

import (
	"context"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/parallel"
)

const (
	// chunk is the most vertices in one call of a kernel: their gains stay in the
	// first-level cache until the sink has read them, and a byte can count them.
	chunk = 255
	// segment is the number of vertices in one task of a step.
	segment = 4 * chunk
	// trailShare is the part of the vertices that is worth clearing one by one.
	trailShare = 4
	// batchBytes is a batch's memory for each vertex: two lines, a mark, three
	// lists and the trail.
	batchBytes = 2*lineBytes + 1 + 3*4 + 4/trailShare
)

// What a step costs, in arcs pulled.
const pushedArcCost, pulledVertexCost = 4, 4

// sink receives what a batch finds.
type sink interface {
	// begin announces a level, from 1, and the lanes that may find something on
	// it or later. An error ends the batch.
	begin(level uint32, live *line) error
	// take receives vertices, each once on a level, and the lanes that reach
	// them there. Calls for different threads overlap.
	take(thread int, found []uint32, fresh []line)
}

// rules are what all batches of one call share.
type rules struct {
	kernels
	blocked   []uint32
	maxDepth  int
	direction backend.Direction
}

// batch runs up to width searches at once: MS-BFS (Then et al., 2015) without
// frontiers. Passing on all that a vertex has seen, and not only what is new,
// tells a neighbour nothing false, so two lines a vertex suffice and neither is
// cleared between levels.
type batch struct {
	*graph
	*rules
	// seen is current for each vertex that is open. In next, and in seen for the
	// others, lanes may be missing. Both are empty between runs.
	seen, next []line
	// closed is 1 for a vertex that a push must not list: one that is blocked,
	// has each live lane or is listed already.
	closed []uint8
	// active gained lanes on the last level; spare is for the next.
	active, spare []uint32
	// pending may still gain lanes. It is nil until the first pull.
	pending, pendingSpace []uint32
	pendingArcs           int64
	// trail lists the vertices found, until it is full.
	trail []uint32
	// waiting has the lanes that have not started, and live those too that found
	// a vertex on the last level.
	waiting, live line
	threads       []*threadSpace
	segments      []segmentResult
}

type threadSpace struct {
	fresh [chunk]line
	grew  line
}

type segmentResult struct {
	found, kept int
	keptArcs    int64
}

// takeBatch returns a batch for a number of threads.
func (g *graph) takeBatch(r *rules, threads int) *batch {
	b, _ := g.batches.Get().(*batch)
	if b == nil {
		b = &batch{
			graph: g, seen: makeLines(g.n), next: makeLines(g.n), closed: memory.Make[uint8](g.n),
			active: make([]uint32, g.n+width), spare: make([]uint32, g.n+width), pendingSpace: make([]uint32, g.n),
			trail: make([]uint32, g.n/trailShare), segments: make([]segmentResult, g.n/segment+1),
		}
	}
	for len(b.threads) < threads {
		b.threads = append(b.threads, new(threadSpace))
	}
	b.rules, b.threads = r, b.threads[:threads]
	return b
}

// release offers the batch's memory to later calls. Its last run must have succeeded.
func (b *batch) release() {
	b.rules = nil
	b.batches.Put(b)
}

// run searches from seeds[k] in lane k. Unless delays is nil, the seed is on level
// delays[k].
func (b *batch) run(ctx context.Context, seeds []uint32, delays []uint8, within scope, to sink) error {
	b.start(len(seeds), within)
	pulled, closedSome := false, false
	for level := 1; level <= b.maxDepth && b.live != (line{}) && b.pendingArcs > 0; level++ {
		if b.waiting != (line{}) {
			b.sow(seeds, delays, level-1)
		}
		err := to.begin(uint32(level), &b.live)
		if err != nil {
			return err
		}
		if b.shouldPull(within) {
			err = b.pull(ctx, within, to)
			pulled = true
		} else {
			if pulled {
				b.closeFinished(within)
				pulled, closedSome = false, true
			}
			err = b.push(ctx, to)
		}
		if err != nil {
			return err
		}
		b.endLevel()
	}
	return b.wipe(ctx, seeds, within, closedSome)
}

func (b *batch) start(lanes int, within scope) {
	b.active, b.trail, b.waiting = b.active[:0], b.trail[:0], line{}
	b.pending, b.pendingArcs = nil, within.arcs
	for lane := range lanes {
		setLane(&b.waiting, lane)
	}
	b.live = b.waiting
	for _, v := range b.blocked {
		b.closed[v] = 1
	}
}

// sow starts the lanes whose seeds are on a level.
func (b *batch) sow(seeds []uint32, delays []uint8, level int) {
	for lane, v := range seeds {
		if delays == nil || int(delays[lane]) == level {
			b.waiting[lane/64] &^= 1 << (lane % 64)
			setLane(&b.seen[v], lane)
			b.active = append(b.active, v)
		}
	}
}

func (b *batch) shouldPull(within scope) bool {
	if b.direction != backend.Auto {
		return b.direction == backend.Pull
	}
	vertices := len(b.pending)
	if b.pending == nil {
		vertices = len(within.vertices)
	}
	// Only one thread pushes along arcs.
	arcs := (b.pendingArcs + pulledVertexCost*int64(vertices)) / int64(b.threadsFor(vertices)) / pushedArcCost
	for _, v := range b.active {
		if arcs -= b.out.degree(v) + 1; arcs < 0 {
			return true
		}
	}
	return false
}

// threadsFor gives each thread enough to repay waking it.
func (b *batch) threadsFor(vertices int) int { return min(len(b.threads), 1+vertices/(4*segment)) }

func (b *batch) pull(ctx context.Context, within scope, to sink) error {
	if b.pending == nil {
		b.pending = b.pendingSpace[:copy(b.pendingSpace, within.vertices)]
		if len(b.blocked) > 0 {
			b.pending = slices.DeleteFunc(b.pending, func(v uint32) bool { return b.closed[v] != 0 })
		}
	}
	for _, v := range b.blocked { // a push may have written here
		b.next[v] = line{}
	}
	found := b.active[:len(b.pending)]
	err := parallel.Ranges(ctx, b.threadsFor(len(b.pending)), len(b.pending), segment, func(thread, lo, hi int) {
		b.segments[lo/segment] = b.pullSegment(thread, b.pending[lo:hi], found[lo:hi], to)
	})
	if err != nil {
		return err
	}
	pending := b.pending
	b.active, b.pending, b.pendingArcs = found[:0], pending[:0], 0
	for lo := 0; lo < len(pending); lo += segment {
		s := b.segments[lo/segment]
		b.active = append(b.active, found[lo:lo+s.found]...)
		b.pending = append(b.pending, pending[lo:lo+s.kept]...)
		b.pendingArcs += s.keptArcs
	}
	b.seen, b.next = b.next, b.seen
	return nil
}

func (b *batch) pullSegment(thread int, pending, found []uint32, to sink) (s segmentResult) {
	t := b.threads[thread]
	for part := range slices.Chunk(pending, chunk) {
		gainers := found[s.found:]
		count, kept, arcs := b.kernels.pull(b.in.offsets, b.in.indices, b.seen, b.next, part, gainers, t.fresh[:], &b.live, &t.grew)
		to.take(thread, gainers[:count], t.fresh[:count])
		copy(pending[s.kept:], part[:kept])
		s = segmentResult{s.found + count, s.kept + kept, s.keptArcs + arcs}
	}
	return s
}

// closeFinished closes the vertices that pulls have dropped, whose lines are no
// longer kept current.
func (b *batch) closeFinished(within scope) {
	closed := b.closed
	for _, v := range within.vertices {
		closed[v] = 1
	}
	for _, v := range b.pending {
		closed[v] = 0
	}
}

func (b *batch) push(ctx context.Context, to sink) error {
	touched, count := b.spare[:cap(b.spare)], 0
	for part := range slices.Chunk(b.active, chunk) {
		if err := ctx.Err(); err != nil {
			return err
		}
		count += b.kernels.push(b.out.offsets, b.out.indices, b.seen, b.next, part, b.closed, touched[count:])
	}
	b.active, b.spare = touched[:0], b.active
	if count <= segment { // the many small levels of a deep graph allocate nothing
		b.active = touched[:b.settleSegment(0, touched[:count], to)]
		return nil
	}
	err := parallel.Ranges(ctx, b.threadsFor(count), count, segment, func(thread, lo, hi int) {
		b.segments[lo/segment].found = b.settleSegment(thread, touched[lo:hi], to)
	})
	for lo := 0; lo < count && err == nil; lo += segment {
		b.active = append(b.active, touched[lo:lo+b.segments[lo/segment].found]...)
	}
	return err
}

// settleSegment moves the vertices that gain lanes to the front, and counts them.
func (b *batch) settleSegment(thread int, touched []uint32, to sink) (found int) {
	t := b.threads[thread]
	for part := range slices.Chunk(touched, chunk) {
		part = part[:b.settle(b.seen, b.next, b.closed, part, t.fresh[:], &t.grew)]
		to.take(thread, part, t.fresh[:len(part)])
		found += copy(touched[found:], part)
	}
	return found
}

func (b *batch) endLevel() {
	b.live = b.waiting
	for _, t := range b.threads {
		orInto(&b.live, &t.grew)
		t.grew = line{}
	}
	b.trail = append(b.trail, b.active[:min(len(b.active), cap(b.trail)-len(b.trail))]...)
}

// wipe empties the lines and marks, at a cost in proportion to the run's.
func (b *batch) wipe(ctx context.Context, seeds []uint32, within scope, closedSome bool) error {
	written := within.vertices
	if len(b.trail) < cap(b.trail) && !closedSome {
		written = b.trail
	}
	if len(written) > b.n/2 {
		return parallel.Ranges(ctx, b.threadsFor(b.n), b.n, vertexGrain, func(_, lo, hi int) {
			clear(b.seen[lo:hi])
			clear(b.next[lo:hi])
			clear(b.closed[lo:hi])
		})
	}
	for _, vertices := range [][]uint32{written, seeds, b.blocked} {
		for _, v := range vertices {
			b.seen[v], b.next[v], b.closed[v] = line{}, line{}, 0
		}
	}
	return nil
}
