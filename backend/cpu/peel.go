package cpu

import (
	"context"
	"math"
	"slices"

	"github.com/boolblas/boolblas/backend/cpu/internal/kernel"
	"github.com/boolblas/boolblas/internal/fastpath"
	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/parallel"
)

var _ fastpath.Peeler = (*loaded)(nil)

// peeling is the state of [fastpath.Peeler.Peel], on one thread. It keeps no set of live
// vertices: a removed vertex's count goes on falling, and so never meets k again.
type peeling struct {
	kernels *kernel.Set
	rows    *adjacency
	counts  []int32
	// live lists the vertices that remained when k was last raised.
	live []uint32
	// queue lists the removed vertices in order. Those before head have had their
	// edges taken away.
	queue      []uint32
	head       int
	neighbours []uint32
}

// Peel implements [fastpath.Peeler].
func (l *loaded) Peel(ctx context.Context, thresholds []uint32) error {
	n, order := len(thresholds), l.layout.Rows.Order
	if err := memory.Check("peeling", 12*float64(n), l.layout.MaxMemory); err != nil {
		return err
	}
	along, against := l.sides(false)
	p := peeling{
		kernels: l.b.kernels, rows: along.ready(), counts: memory.Make[int32](n), live: memory.Make[uint32](n),
		queue: memory.Make[uint32](n + 1)[:0], neighbours: memory.Make[uint32](blockVertices + kernel.Slack),
	}
	err := p.countEdges(ctx, against.ready(), l.b.threads)
	for k := int32(0); err == nil && len(p.queue) < n; {
		first := len(p.queue)
		least := p.raise(k)
		err = p.spread(ctx, k)
		for _, v := range p.queue[first:] {
			thresholds[order.Old(v)] = uint32(k)
		}
		k++
		if len(p.queue) == first {
			k = least
		}
	}
	return err
}

// countEdges makes each vertex live, and counts the other vertices in its row of in.
func (p *peeling) countEdges(ctx context.Context, in *adjacency, threads int) error {
	const room = blockVertices + kernel.Slack
	buffers := make([][]uint32, threads)
	return parallel.Ranges(ctx, threads, len(p.live), blockVertices, func(worker, lo, hi int) {
		vertices, counts, offsets := p.live[lo:hi], p.counts[lo:hi], in.offsets[lo:hi+1]
		for k := range vertices {
			vertices[k], counts[k] = uint32(lo+k), int32(offsets[k+1]-offsets[k])
		}
		// Long rows are searched for a loop. Short ones are faster read as one list.
		const longRow = 24
		if offsets[hi-lo]-offsets[0] < longRow*int64(hi-lo) {
			if buffers[worker] == nil {
				buffers[worker] = memory.Make[uint32](2 * room)
			}
			vertices = p.discountLoops(in, vertices, buffers[worker][:room], buffers[worker][room:])
		}
		for _, v := range vertices {
			_, loop := slices.BinarySearch(in.row(v), v)
			p.counts[v] -= int32(oneIf(loop))
		}
	})
}

// discountLoops takes the loops off the counts of vertices, until a row does not fit
// the buffers. It returns the vertices that are left.
func (p *peeling) discountLoops(in *adjacency, vertices, ends, owners []uint32) []uint32 {
	for len(vertices) > 0 {
		used, copied := p.kernels.Expand(vertices, in.offsets, in.indices, ends, owners)
		if used == 0 {
			break
		}
		for k, v := range owners[:copied] {
			if ends[k] == v {
				p.counts[v]--
			}
		}
		vertices = vertices[used:]
	}
	return vertices
}

// raise queues the vertices whose count is k, and returns the least count above it. All
// with lower counts are gone already.
func (p *peeling) raise(k int32) (least int32) {
	queue, queued, kept := p.queue[:cap(p.queue)], len(p.queue), 0
	live, counts, above := p.live, p.counts, uint32(math.MaxUint32)
	for _, v := range live {
		count := counts[v]
		queue[queued], live[kept] = v, v
		queued += oneIf(count == k)
		kept += oneIf(count > k)
		above = min(above, uint32(count-k-1))
	}
	p.queue, p.live = queue[:queued], live[:kept]
	return k + 1 + int32(above)
}

// spread takes away the edges of the queued vertices, and queues those whose count
// falls to k.
func (p *peeling) spread(ctx context.Context, k int32) error {
	for polled := p.head; p.head < len(p.queue) && len(p.queue) < len(p.counts); {
		// Copying many rows into one list spares a branch on the length of each.
		used, copied := 0, 0
		if len(p.queue)-p.head > 1 {
			used, copied = p.kernels.Expand(p.queue[p.head:], p.rows.offsets, p.rows.indices, p.neighbours, nil)
		}
		neighbours := p.neighbours[:copied]
		if used == 0 {
			used, neighbours = 1, p.rows.row(p.queue[p.head])
		}
		p.head += used
		p.queue = decrement(p.counts, neighbours, k, p.queue)
		if p.head-polled >= blockVertices {
			if ctx.Err() != nil {
				break
			}
			polled = p.head
		}
	}
	return ctx.Err()
}

// decrement lowers the count of each of vertices, and appends those that fall to k.
func decrement(counts []int32, vertices []uint32, k int32, queue []uint32) []uint32 {
	room, queued := queue[:cap(queue)], len(queue)
	for _, v := range vertices {
		count := counts[v] - 1
		counts[v], room[queued] = count, v
		queued += oneIf(count == k)
	}
	return room[:queued]
}
