package multi

import (
	"context"
	"slices"

	"github.com/boolblas/boolblas/internal/parallel"
)

// pull finds a level bottom-up. Each task takes a segment of the pending list, and leaves
// its results at the front of that segment. They are then joined.
func (b *batch) pull(ctx context.Context, within scope, to sink) error {
	if b.pending == nil {
		b.pending = b.pendingSpace[:len(within.vertices)]
		copy(b.pending, within.vertices)
		if len(b.blocked) > 0 {
			b.pending = slices.DeleteFunc(b.pending, func(v uint32) bool { return b.closed[v] != 0 })
		}
	}
	for _, v := range b.blocked { // a push may have written here, and next is about to become seen
		b.next[v] = line{}
	}
	pending, found := b.pending, b.active[:len(b.pending)]
	err := parallel.Ranges(ctx, b.threadsFor(len(pending)), len(pending), segment, func(thread, lo, hi int) {
		b.segments[lo/segment] = b.pullSegment(thread, pending[lo:hi], found[lo:hi], to)
	})
	if err != nil {
		return err
	}
	b.active, b.pending, b.pendingArcs = found[:0], pending[:0], 0
	for lo := 0; lo < len(pending); lo += segment {
		result := b.segments[lo/segment]
		b.active = append(b.active, found[lo:lo+result.found]...)
		b.pending = append(b.pending, pending[lo:lo+result.kept]...)
		b.pendingArcs += result.keptArcs
	}
	b.seen, b.next = b.next, b.seen
	return nil
}

func (b *batch) pullSegment(thread int, pending, found []uint32, to sink) (result segmentResult) {
	t := b.threads[thread]
	for part := range slices.Chunk(pending, chunk) {
		gainers := found[result.found:]
		count, kept, arcs := b.kernels.pull(b.In.Offsets, b.In.Indices, b.seen, b.next, part, gainers, t.fresh[:], &b.live, &t.grew)
		to.take(thread, gainers[:count], t.fresh[:count])
		copy(pending[result.kept:], part[:kept])
		result.found += count
		result.kept += kept
		result.keptArcs += arcs
	}
	return result
}
