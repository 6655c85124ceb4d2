package multi

import (
	"context"
	"slices"

	"github.com/boolblas/boolblas/internal/parallel"
)

// push finds a level top-down. One thread sends the active lines along the arcs, and lists
// the vertices that it touches. All threads then settle those: they find what each gained.
func (b *batch) push(ctx context.Context, to sink) error {
	touched, count := b.spare[:cap(b.spare)], 0
	for part := range slices.Chunk(b.active, chunk) {
		if err := ctx.Err(); err != nil {
			return err
		}
		count += b.kernels.push(b.Out.Offsets, b.Out.Indices, b.seen, b.next, part, b.closed, touched[count:])
	}
	b.active, b.spare = touched[:0], b.active
	if count <= segment { // so that the many small levels of a deep graph allocate nothing
		found := b.settleSegment(0, touched[:count], to)
		b.active = touched[:found]
		return nil
	}
	err := parallel.Ranges(ctx, b.threadsFor(count), count, segment, func(thread, lo, hi int) {
		b.segments[lo/segment].found = b.settleSegment(thread, touched[lo:hi], to)
	})
	if err != nil {
		return err
	}
	for lo := 0; lo < count; lo += segment {
		b.active = append(b.active, touched[lo:lo+b.segments[lo/segment].found]...)
	}
	return nil
}

// settleSegment moves the vertices that gain lanes to the front, and counts them.
func (b *batch) settleSegment(thread int, touched []uint32, to sink) (found int) {
	t := b.threads[thread]
	for part := range slices.Chunk(touched, chunk) {
		count := b.kernels.settle(b.seen, b.next, b.closed, part, t.fresh[:], &t.grew)
		to.take(thread, part[:count], t.fresh[:count])
		found += copy(touched[found:], part[:count])
	}
	return found
}

// closeFinished closes the vertices that pulls have dropped from the pending list. Their
// lines may lack lanes, which a push would take for fresh ones.
func (b *batch) closeFinished(within scope) {
	closed := b.closed
	for _, v := range within.vertices {
		closed[v] = 1
	}
	for _, v := range b.pending {
		closed[v] = 0
	}
}
