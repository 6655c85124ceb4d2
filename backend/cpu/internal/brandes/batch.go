package brandes

import (
	"context"
	"errors"
	"slices"
	"unsafe"

	"github.com/boolblas/boolblas/internal/dependency"
	"github.com/boolblas/boolblas/internal/memory"
)

// batch is one thread's memory. Between runs, counts, seen, next and below are zero.
type batch struct {
	kernels
	offsets []int64
	indices []uint32

	vertices []vertex
	// counts has a vertex's paths on the way down, and its shares on the way back.
	counts []line
	// seen has the lanes that have reached each vertex, and next those that are reaching it.
	seen, next []uint8
	// A visit is a vertex and the lanes that reach it on one level. They are in level order.
	visited []uint32
	lanes   []uint8
	trail   trail

	// These hold one chunk.
	ends, tags     []uint32
	had            []uint8
	carried, below []line

	weights  line
	weightOf [1 << width]float64
}

// batchBytes is the most memory that a batch takes for each vertex, besides its arcs. At
// worst each lane visits it on a level of its own, and there is a chunk for each level.
const batchBytes = 32 + 64 + 2 + 5*width + 2*chunkBytes

func newBatch(n, longestChunk int) *batch {
	return &batch{
		vertices: makeFloats[vertex](n), counts: makeFloats[line](n),
		seen: memory.Make[uint8](n), next: memory.Make[uint8](n + slack),
		visited: memory.Make[uint32](width*n + slack)[:0], lanes: memory.Make[uint8](width * n)[:0],
		ends: memory.Make[uint32](longestChunk + slack), tags: memory.Make[uint32](longestChunk + slack),
		had: memory.Make[uint8](longestChunk + slack), carried: makeFloats[line](chunkVisits), below: makeFloats[line](chunkVisits),
	}
}

// makeFloats is memory.Make for a type that consists of floats.
func makeFloats[T vertex | line](n int) []T {
	var element T
	floats := memory.Make[float64](n * int(unsafe.Sizeof(element)) / 8)
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(floats))), n)
}

// start is where and when the search of a lane starts.
type start struct {
	source uint32
	level  int
	weight float64
}

// errLongTrail says that a batch's arcs do not fit the budget. No sink has been fed.
var errLongTrail = errors.New("brandes: the trail is too long")

// run does up to width searches, as far as level maxDepth. It returns what each has reached, and the lanes
// whose counts passed the range of a float. Those have fed no sink.
func (b *batch) run(ctx context.Context, starts []start, maxDepth int) (reach line, overflowed uint8, err error) {
	defer b.wipe()
	most, err := b.countPaths(ctx, starts, maxDepth)
	if err != nil {
		return reach, 0, err
	}
	for lane, paths := range most {
		if paths > dependency.MostPaths {
			overflowed |= 1 << lane
		}
	}
	if overflowed != 0 {
		for k := range b.lanes {
			b.lanes[k] &^= overflowed
		}
	}
	var weights line
	for lane, s := range starts {
		weights[lane] = s.weight
	}
	b.setWeights(weights)
	reach, err = b.addDependencies(ctx)
	return reach, overflowed, err
}

// countPaths goes down the levels, and returns the greatest count of each lane. It leaves
// the visit that starts a search without lanes, so that it feeds no sink.
func (b *batch) countPaths(ctx context.Context, starts []start, maxDepth int) (most line, _ error) {
	const lastStart = 2 * mostDelay
	for depth, first := 0, 0; first < len(b.visited) || depth <= lastStart; depth++ {
		b.closeLevel()
		found := len(b.visited)
		for lane, s := range starts {
			if s.level == depth {
				b.begin(lane, s.source)
			}
		}
		end := len(b.visited)
		for first < end {
			visits, err := b.advance(first, min(first+chunkVisits, end), depth < maxDepth, &most)
			if err == nil {
				err = ctx.Err()
			}
			if err != nil {
				return most, err
			}
			first += visits
		}
		clear(b.lanes[found:end])
	}
	return most, nil
}

// begin adds the first visit of a search to the level in hand.
func (b *batch) begin(lane int, source uint32) {
	b.visited, b.lanes = append(b.visited, source), append(b.lanes, 1<<lane)
	b.seen[source] |= 1 << lane
	b.counts[source][lane] = dependency.OnePath / b.vertices[source].copies
}

// closeLevel moves the lanes of the newest visits from next to seen.
func (b *batch) closeLevel() {
	first := len(b.lanes)
	level := b.visited[first:]
	if len(level) > len(b.counts)/sortedShare {
		b.list(b.next[:len(b.counts)], level[:len(level)+slack])
	}
	b.lanes = b.lanes[:len(b.visited)]
	b.close(level, b.lanes[first:], b.seen, b.next)
}

// advance makes a chunk of some visits from lo up to hi, and returns how many it took.
// If onward is set, it passes their paths on to the next level.
func (b *batch) advance(lo, hi int, onward bool, most *line) (visits int, _ error) {
	visits, arcs := hi-lo, 0
	if onward {
		visits, arcs = b.expand(b.offsets, b.indices, b.visited[lo:hi], b.lanes[lo:hi], b.ends, b.tags, chunkArcs)
	}
	room, fits := b.trail.room(arcs)
	if !fits {
		return 0, errLongTrail
	}
	*(*[slack]uint32)(b.ends[arcs:]), *(*[slack]uint32)(b.tags[arcs:]) = [slack]uint32{}, [slack]uint32{}
	kept := b.filter(b.ends[:arcs], b.tags[:arcs], b.seen, b.had, room.to, room.tags)
	b.trail.add(visits, kept)
	b.weigh(b.visited[lo:lo+visits], b.counts, b.vertices, b.carried, most)
	end := len(b.visited)
	found := b.spread(room.to[:kept], room.tags[:kept], b.carried, b.counts, b.next, b.had, b.visited[end:cap(b.visited)])
	b.visited = b.visited[:end+found]
	return visits, nil
}

func (b *batch) setWeights(weights line) {
	if weights == b.weights {
		return
	}
	b.weights = weights
	for lane, weight := range weights {
		for lower := range 1 << lane {
			b.weightOf[1<<lane+lower] = b.weightOf[lower] + weight
		}
	}
}

// addDependencies goes back along the trail.
func (b *batch) addDependencies(ctx context.Context) (reach line, _ error) {
	end := len(b.visited)
	for _, c := range slices.Backward(b.trail.chunks) {
		if ctx.Err() != nil {
			break
		}
		arcs, first := b.trail.arcsOf(c), end-int(c.visits)
		b.collect(arcs.to, arcs.tags, b.counts, b.below)
		b.settle(b.visited[first:end], b.lanes[first:end], b.counts, b.vertices, b.below, &b.weights, &b.weightOf, &reach)
		end = first
	}
	return reach, ctx.Err()
}

// wipe costs by what was reached.
func (b *batch) wipe() {
	if len(b.visited) > len(b.counts)/2 {
		clear(b.counts)
		clear(b.seen)
		clear(b.next)
	} else {
		for _, v := range b.visited {
			b.counts[v], b.seen[v], b.next[v] = line{}, 0, 0
		}
	}
	b.visited, b.lanes = b.visited[:0], b.lanes[:0]
	b.trail.reset()
}
