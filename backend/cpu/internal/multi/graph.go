package multi

import (
	"context"
	"sync"

	"github.com/boolblas/boolblas/matrix"
)

const (
	// vertexGrain is the number of vertices in one task of a pass over all of
	// them, and between two looks at the context.
	vertexGrain = 4096
	// rowGrain is that for a pass over their arcs, where hubs come together.
	rowGrain = 256
)

// rows is one direction of a graph.
type rows struct {
	offsets []int64
	indices []uint32
}

func rowsOf(m *matrix.Matrix) rows {
	offsets, indices := m.CSR()
	return rows{offsets, indices}
}

func (r rows) row(v uint32) []uint32 { return r.indices[r.offsets[v]:r.offsets[v+1]] }
func (r rows) degree(v uint32) int64 { return r.offsets[v+1] - r.offsets[v] }

// graph is what searches walk, with what has been learnt about it.
type graph struct {
	n         int
	out, in   rows
	symmetric bool
	whole     scope

	survey  lazy[*survey]
	fold    lazy[*fold]
	batches sync.Pool
}

// scope holds each vertex that a batch can reach, and no vertex without an arc
// into it.
type scope struct {
	vertices []uint32
	arcs     int64 // into them
}

func newGraph(out, in rows, symmetric bool) *graph {
	g := &graph{n: len(out.offsets) - 1, out: out, in: in, symmetric: symmetric}
	g.whole = scope{make([]uint32, 0, g.n), int64(len(in.indices))}
	for v := range uint32(g.n) {
		if in.degree(v) > 0 {
			g.whole.vertices = append(g.whole.vertices, v)
		}
	}
	return g
}

// sides lists the directions that differ.
func (g *graph) sides() []rows {
	if g.symmetric {
		return []rows{g.out}
	}
	return []rows{g.out, g.in}
}

// lazy is a value that the first caller builds. Unlike with sync.Once, a build
// that is cancelled is tried again, and those who wait for it can be cancelled.
type lazy[T any] struct {
	start sync.Once
	busy  chan struct{}
	built bool
	value T
}

func (l *lazy[T]) get(ctx context.Context, build func() (T, error)) (value T, err error) {
	l.start.Do(func() { l.busy = make(chan struct{}, 1) })
	select {
	case l.busy <- struct{}{}:
		defer func() { <-l.busy }()
	case <-ctx.Done():
		return value, ctx.Err()
	}
	if !l.built {
		l.value, err = build()
		l.built = err == nil
	}
	return l.value, err
}
