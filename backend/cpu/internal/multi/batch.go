package multi

import (
	"context"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/parallel"
)

// batchBytes is a batch's memory for each vertex: two lines, a mark, three lists and the trail.
const batchBytes = 2*lineBytes + 1 + 3*4 + (4+trailShare-1)/trailShare

// sink receives what a batch finds.
type sink interface {
	// begin announces a level, from 1, and the lanes that may find something on it or
	// later. An error ends the batch.
	begin(level uint32, live *line) error
	// take receives vertices, each at most once on a level, and their fresh lanes, which
	// may be none. Calls for different threads overlap.
	take(thread int, found []uint32, fresh []line)
}

// rules are what all batches of one call share.
type rules struct {
	kernels   *kernels
	blocked   []uint32
	maxDepth  int
	direction backend.Direction
}

// batch is the memory in which up to width searches run. Between runs its marks are all
// zero, and so are its lines from dirtyLines on.
type batch struct {
	*graph
	*rules

	// A step reads seen and writes next. A push then merges next into seen, and a pull swaps
	// the two arrays.
	//
	// A vertex is finished once a pull finds that it has all live lanes, and drops it from
	// pending. Later pulls do not write it, so a swap may bring back an older line. Reading
	// that is harmless, as its neighbours have its lanes already. Pushing into it would count
	// lanes twice, which closeFinished prevents.
	seen, next []line
	// closed is 1 for a vertex that a push must not list. It is blocked, or on this push's list
	// already, or finished. The last is marked only when a push follows a pull.
	closed []uint8

	// active lists the vertices that gained lanes on the last level. A push builds the
	// next such list in spare.
	active, spare []uint32
	// pending lists the vertices that lacked a live lane after the last pull, and pendingArcs
	// counts the arcs into them. Pushes update neither. The list is nil until the first pull,
	// which builds it in pendingSpace.
	pending, pendingSpace []uint32
	pendingArcs           int64
	// trail lists the active vertices of each level so far, with repeats, until it is full.
	trail []uint32

	// waiting has the lanes that start on a later level. Live includes them.
	waiting, live line
	threads       []*threadSpace
	segments      []segmentResult

	// band is nil until runBand needs it.
	band *band
	// dirtyLines is the number of lines that bands have used and not cleared.
	dirtyLines int
}

// threadSpace is where one thread's kernels put their results.
type threadSpace struct {
	fresh [chunk]line
	// grew has the lanes that found a vertex on this level.
	grew line
	// common is for the pullBand kernel.
	common line
}

// segmentResult tells what one task of a step left at the front of its part of the lists.
type segmentResult struct {
	// found counts the vertices that gained lanes, and kept those that are still pending.
	found, kept int
	keptArcs    int64
}

// takeBatch returns a batch for a number of threads.
func (g *graph) takeBatch(r *rules, threads int) *batch {
	b := g.batches.Get()
	if b == nil {
		b = &batch{
			graph: g, seen: makeLines(g.n + group), next: makeLines(g.n + group), closed: memory.Make[uint8](g.n),
			active: memory.Make[uint32](g.n + width), spare: memory.Make[uint32](g.n + width),
			pendingSpace: memory.Make[uint32](g.n), trail: memory.Make[uint32](g.n / trailShare),
			segments: make([]segmentResult, g.n/segment+1),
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

// run searches from seeds[k] in lane k. That seed is on level delays[k], or on level 0
// if delays is nil.
func (b *batch) run(ctx context.Context, seeds []uint32, delays []uint8, within scope, to sink) error {
	b.start(len(seeds), within)
	lastWasPull, closedFinished := false, false
	for level := 1; level <= b.maxDepth && b.live != (line{}) && b.pendingArcs > 0; level++ {
		if b.waiting != (line{}) {
			b.startLanes(seeds, delays, level-1)
		}
		err := to.begin(uint32(level), &b.live)
		if err != nil {
			return err
		}
		pulling := b.shouldPull(within)
		if lastWasPull && !pulling {
			b.closeFinished(within)
			closedFinished = true
		}
		if pulling {
			err = b.pull(ctx, within, to)
		} else {
			err = b.push(ctx, to)
		}
		if err != nil {
			return err
		}
		lastWasPull = pulling
		b.endLevel()
	}
	written := within.vertices
	if len(b.trail) < cap(b.trail) && !closedFinished {
		written = b.trail
	}
	return b.clear(ctx, written, seeds)
}

func (b *batch) start(lanes int, within scope) {
	clear(b.seen[:b.dirtyLines])
	clear(b.next[:b.dirtyLines])
	b.dirtyLines = 0
	b.active, b.trail = b.active[:0], b.trail[:0]
	b.pending, b.pendingArcs = nil, within.arcs
	b.waiting = line{}
	for lane := range lanes {
		setLane(&b.waiting, lane)
	}
	b.live = b.waiting
	for _, v := range b.blocked {
		b.closed[v] = 1
	}
}

// startLanes makes active the seeds that are on a level.
func (b *batch) startLanes(seeds []uint32, delays []uint8, level int) {
	for lane, v := range seeds {
		if delays == nil || int(delays[lane]) == level {
			clearLane(&b.waiting, lane)
			setLane(&b.seen[v], lane)
			b.active = append(b.active, v)
		}
	}
}

// shouldPull reports whether a pull would take less time than a push.
func (b *batch) shouldPull(within scope) bool {
	if b.direction != backend.Auto {
		return b.direction == backend.Pull
	}
	vertices := len(b.pending)
	if b.pending == nil {
		vertices = len(within.vertices)
	}
	// A pull uses all threads, but only one follows the arcs of a push.
	pullCost := (b.pendingArcs + pulledVertexCost*int64(vertices)) / int64(b.threadsFor(vertices))
	var pushCost int64
	for _, v := range b.active {
		pushCost += pushedArcCost * (b.Out.Degree(v) + 1)
		if pushCost > pullCost {
			return true
		}
	}
	return false
}

func (b *batch) threadsFor(vertices int) int {
	return min(len(b.threads), 1+vertices/verticesPerThread)
}

func (b *batch) endLevel() {
	b.live = b.waiting
	for _, t := range b.threads {
		orInto(&b.live, &t.grew)
		t.grew = line{}
	}
	room := cap(b.trail) - len(b.trail)
	b.trail = append(b.trail, b.active[:min(len(b.active), room)]...)
}

// clear zeroes the lines and marks after a run that wrote only to the given vertices,
// its seeds and the blocked ones.
func (b *batch) clear(ctx context.Context, written, seeds []uint32) error {
	if len(written) > b.n/2 { // clearing whole arrays is then faster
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
