package graphio

import (
	"fmt"
	"unsafe"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/vector"
)

const (
	minSlabEdges = 1 << 8
	maxSlabEdges = 1 << 22
	edgeGrain    = 1 << 16
)

// edgeStore collects a file's edges. It grows with what is read, never by what
// a header claims, and does not copy as it grows.
type edgeStore struct {
	*text
	slabs  [][]matrix.Edge
	count  int64
	mirror bool
}

func newEdgeStore(t *text, symmetric bool) *edgeStore {
	return &edgeStore{text: t, mirror: symmetric || t.Undirected}
}

// need returns the bytes held while a matrix is built.
func (e *edgeStore) need(vertices, edges float64) float64 {
	const perVertex, perEdge, perArc = 8, 8, 6
	if e.mirror {
		return perVertex*vertices + (perEdge+2*perArc)*edges
	}
	return perVertex*vertices + (perEdge+perArc)*edges
}

// expect refuses a header whose graph could not be built.
func (e *edgeStore) expect(vertices, edges uint64) error {
	what := fmt.Sprintf("a graph of %d vertices and %d edges", vertices, edges)
	if err := e.afford(e.line, what, e.need(float64(vertices), float64(edges))); err != nil {
		return err
	}
	return e.checkVertexCount(vertices)
}

func (t *text) checkVertexCount(n uint64) error {
	if n > vector.MaxLen {
		return t.errorf("%w: %d vertices, and the limit is %d", matrix.ErrSize, n, vector.MaxLen)
	}
	return nil
}

// extend adds up to n edges, and returns them for the caller to fill.
func (e *edgeStore) extend(n int) ([]matrix.Edge, error) {
	last := len(e.slabs) - 1
	if last < 0 || len(e.slabs[last]) == cap(e.slabs[last]) {
		if err := e.afford(e.line, "the graph up to this line", e.need(0, float64(e.count+1))); err != nil {
			return nil, err
		}
		size := int(min(max(e.count, minSlabEdges), maxSlabEdges))
		words := memory.Make[uint64](size) // for its huge pages
		e.slabs, last = append(e.slabs, unsafe.Slice((*matrix.Edge)(unsafe.Pointer(&words[0])), size)[:0]), last+1
	}
	slab := e.slabs[last]
	n = min(n, cap(slab)-len(slab))
	e.slabs[last], e.count = slab[:len(slab)+n], e.count+int64(n)
	return slab[len(slab) : len(slab)+n], nil
}

func (e *edgeStore) add(from, to uint32) error {
	room, err := e.extend(1)
	if err == nil {
		room[0] = matrix.Edge{From: from, To: to}
	}
	return err
}

// addPairs adds an edge for each two numbers, less first.
func (e *edgeStore) addPairs(numbers []uint64, first uint64) error {
	for len(numbers) > 0 {
		room, err := e.extend(len(numbers) / 2)
		if err != nil {
			return err
		}
		for k := range room {
			pair := numbers[2*k : 2*k+2]
			room[k] = matrix.Edge{From: uint32(pair[0] - first), To: uint32(pair[1] - first)}
		}
		numbers = numbers[2*len(room):]
	}
	return nil
}

// each passes do all the edges, in pieces, on many threads.
func (e *edgeStore) each(do func(edges []matrix.Edge)) error {
	for _, slab := range e.slabs {
		if err := parallel.Ranges(e.ctx, parallel.Workers(), len(slab), edgeGrain, func(_, lo, hi int) { do(slab[lo:hi]) }); err != nil {
			return err
		}
	}
	return nil
}

// rewrite replaces each end of each edge, in the order of the file.
func (e *edgeStore) rewrite(replace func(uint32) (uint32, error)) (err error) {
	for _, slab := range e.slabs {
		if err = e.ctx.Err(); err != nil {
			return err
		}
		for k := range slab {
			for _, end := range [2]*uint32{&slab[k].From, &slab[k].To} {
				if *end, err = replace(*end); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// build makes the graph, once the edges hold indices into names.
func (e *edgeStore) build(format Format, names *Names) (*Graph, error) {
	if err := e.checkVertexCount(uint64(names.n)); err != nil {
		return nil, err
	}
	what := fmt.Sprintf("a graph of %d vertices and %d edges", names.n, e.count)
	if err := e.afford(0, what, e.need(float64(names.n), float64(e.count))+float64(names.bytes())); err != nil {
		return nil, err
	}
	b := matrix.Builder{Undirected: e.mirror, MaxMemory: e.MaxMemory}
	for _, slab := range e.slabs {
		b.AddEdges(slab)
	}
	m, err := b.Build(e.ctx, names.n, names.n)
	if err != nil {
		return nil, e.errorAt(0, "%w", err)
	}
	return &Graph{Matrix: m, Names: names, Format: format}, nil
}

// declared checks a body against the count in its header.
type declared struct {
	what        string // a plural
	line        int64
	want, found uint64
}

// admit counts n more, unless that is too many.
func (d *declared) admit(n int) bool {
	if d.found+uint64(n) > d.want {
		return false
	}
	d.found += uint64(n)
	return true
}

func (d *declared) excess(t *text) error {
	return t.errorf("more %s than the %d declared on line %d", d.what, d.want, d.line)
}

func (d *declared) shortfall(t *text) error {
	if d.found == d.want {
		return nil
	}
	return t.errorf("the file ends early: %d %s declared, %d found", d.want, d.what, d.found)
}
