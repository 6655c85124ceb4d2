package cpu

import (
	"context"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/kernel"
	"github.com/boolblas/boolblas/internal/memory"
)

// meeting is the memory of a bidirectional search, which a matrix keeps for the
// next. Such a search seldom sees much of a graph, so it pushes on one thread. It
// stops in the middle of a level, as soon as an edge joins the two ends.
type meeting struct {
	kernels           *kernel.Set
	forward, backward searchEnd
	candidates        [meetEdges + kernel.Slack]uint32
}

// searchEnd is the search from one end. Until the ends meet, no vertex is visited
// by both.
type searchEnd struct {
	along, against *adjacency
	visited        []uint64
	queue          []uint32
	starts         []int // where each level starts in queue
}

// Meet implements [fastpath.Meeter].
func (l *loaded) Meet(ctx context.Context, from, to uint32) (path []uint32, reached int, err error) {
	if from == to {
		return []uint32{from}, 1, nil
	}
	m, _ := l.meetings.Get().(*meeting)
	if m == nil {
		m = l.newMeeting()
	}
	order := l.layout.Rows.Order
	m.forward.start(order.New(from))
	m.backward.start(order.New(to))
	near, far, middle := &m.forward, &m.backward, backend.NoVertex
	for middle == backend.NoVertex && len(near.frontier()) > 0 {
		if len(far.frontier()) < len(near.frontier()) {
			near, far = far, near
		}
		middle, err = m.advance(ctx, near, far)
		if err != nil {
			return nil, 0, err // m is not clean, so it is not kept
		}
	}

	reached = len(near.queue) + len(far.queue)
	if middle != backend.NoVertex {
		path = make([]uint32, 0, len(near.starts)+len(far.starts)-1)
		path = m.forward.retrace(path, middle)
		slices.Reverse(path)
		path = m.backward.retrace(append(path, middle), middle)
		for k, v := range path {
			path[k] = order.Old(v)
		}
	}
	m.forward.clear()
	m.backward.clear()
	l.meetings.Put(m)
	return path, reached, nil
}

func (l *loaded) newMeeting() *meeting {
	l.stored.Symmetric() // so that sides knows
	along, against := l.sides(false)
	words := wordsFor(l.stored.Rows())
	return &meeting{
		kernels:  l.b.kernels,
		forward:  searchEnd{along: along.ready(), against: against, visited: memory.Make[uint64](words)},
		backward: searchEnd{along: against.ready(), against: along, visited: memory.Make[uint64](words)},
	}
}

// advance adds a level to near. It stops at the first vertex that far has visited,
// and returns that, or else [backend.NoVertex]. The vertex is on the last level of
// both ends: from an earlier level, far would have gone on to meet near.
func (m *meeting) advance(ctx context.Context, near, far *searchEnd) (middle uint32, err error) {
	frontier, a := near.frontier(), near.along
	near.starts = append(near.starts, len(near.queue))
	var longRow []uint32 // the rest of a row that does not fit in the buffer
	for len(frontier) > 0 || len(longRow) > 0 {
		if err := ctx.Err(); err != nil {
			return backend.NoVertex, err
		}
		var n int
		if len(longRow) > 0 {
			n = copy(m.candidates[:meetEdges], longRow)
			longRow = longRow[n:]
		} else {
			var used int
			used, n = m.kernels.Expand(frontier, a.offsets, a.indices, m.candidates[:], nil)
			if used == 0 {
				longRow, used = a.row(frontier[0]), 1
			}
			frontier = frontier[used:]
		}
		n = m.kernels.Filter(m.candidates[:n], nil, near.visited, ^uint64(0))
		n = m.kernels.Claim(m.candidates[:n], nil, near.visited)
		near.queue = append(near.queue, m.candidates[:n]...)
		if m.kernels.Filter(m.candidates[:n], nil, far.visited, 0) > 0 {
			return m.candidates[0], nil
		}
	}
	return backend.NoVertex, nil
}

func (e *searchEnd) start(v uint32) {
	e.visited[v/64] |= 1 << (v % 64)
	e.queue = append(e.queue, v)
	e.starts = append(e.starts, 0)
}

func (e *searchEnd) frontier() []uint32 { return e.queue[e.starts[len(e.starts)-1]:] }

// retrace appends the way back to the end's own vertex from v, which is on the last
// level and is left out. It forgets level after level as it goes, so that any
// visited neighbour is one level up.
func (e *searchEnd) retrace(path []uint32, v uint32) []uint32 {
	visited := e.visited
	for level := len(e.starts) - 1; level > 0; level-- {
		start := e.starts[level]
		for _, u := range e.queue[start:] {
			visited[u/64] &^= 1 << (u % 64)
		}
		e.queue = e.queue[:start]
		row := e.against.row(v)
		v = row[slices.IndexFunc(row, func(u uint32) bool { return hasBit(visited, u) })]
		path = append(path, v)
	}
	return path
}

func (e *searchEnd) clear() {
	for _, v := range e.queue {
		e.visited[v/64] = 0
	}
	e.queue, e.starts = e.queue[:0], e.starts[:0]
}
