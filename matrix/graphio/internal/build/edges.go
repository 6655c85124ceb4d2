package build

import (
	"fmt"
	"iter"
	"slices"
	"unsafe"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/naming"
)

const (
	minSlabEdges = 1 << 8
	maxSlabEdges = 1 << 22
	edgeGrain    = 1 << 16
)

// Edges collects a file's edges. It grows with what is read, never by what
// a header claims, and does not copy as it grows.
type Edges struct {
	*input.Source
	slabs  [][]matrix.Edge
	Count  int64
	Mirror bool // each edge runs both ways

	zeros, firstZero int64 // a count and a line
}

// NewEdges returns an empty store. With symmetric, each edge will run both ways.
func NewEdges(s *input.Source, symmetric bool) *Edges {
	return &Edges{Source: s, Mirror: symmetric || s.Undirected}
}

// need returns the bytes held while a matrix is built.
func (e *Edges) need(vertices, edges float64) float64 {
	const perVertex, perEdge, perArc = 8, 8, 6
	if e.Mirror {
		return perVertex*vertices + (perEdge+2*perArc)*edges
	}
	return perVertex*vertices + (perEdge+perArc)*edges
}

// Expect refuses a header whose graph could not be built.
func (e *Edges) Expect(vertices, edges uint64) error {
	what := fmt.Sprintf("a graph of %d vertices and %d edges", vertices, edges)
	if err := e.Afford(e.Line, what, e.need(float64(vertices), float64(edges))); err != nil {
		return err
	}
	return e.CheckVertexCount(vertices)
}

// Extend adds up to n edges, and returns them for the caller to fill.
func (e *Edges) Extend(n int) ([]matrix.Edge, error) {
	last := len(e.slabs) - 1
	if last < 0 || len(e.slabs[last]) == cap(e.slabs[last]) {
		if err := e.Afford(e.Line, "the graph up to this line", e.need(0, float64(e.Count+1))); err != nil {
			return nil, err
		}
		size := int(min(max(e.Count, minSlabEdges), maxSlabEdges))
		words := memory.Make[uint64](size) // for its huge pages
		e.slabs, last = append(e.slabs, unsafe.Slice((*matrix.Edge)(unsafe.Pointer(&words[0])), size)[:0]), last+1
	}
	slab := e.slabs[last]
	n = min(n, cap(slab)-len(slab))
	e.slabs[last], e.Count = slab[:len(slab)+n], e.Count+int64(n)
	return slab[len(slab) : len(slab)+n], nil
}

// Add adds one edge.
func (e *Edges) Add(from, to uint32) error {
	room, err := e.Extend(1)
	if err == nil {
		room[0] = matrix.Edge{From: from, To: to}
	}
	return err
}

// AddPairs adds an edge for each two numbers, less first.
func (e *Edges) AddPairs(numbers []uint64, first uint64) error {
	for len(numbers) > 0 {
		room, err := e.Extend(len(numbers) / 2)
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

// Each passes do all the edges, in pieces, on many threads.
func (e *Edges) Each(do func(edges []matrix.Edge)) error {
	for _, slab := range e.slabs {
		if err := parallel.Ranges(e.Ctx, parallel.Workers(), len(slab), edgeGrain, func(_, lo, hi int) { do(slab[lo:hi]) }); err != nil {
			return err
		}
	}
	return nil
}

// Rewrite replaces each end of each edge, in the order of the file.
func (e *Edges) Rewrite(replace func(uint32) (uint32, error)) (err error) {
	for _, slab := range e.slabs {
		if err = e.Ctx.Err(); err != nil {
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

// Build makes the graph, once the edges hold indices into names.
func (e *Edges) Build(format input.Format, names *naming.Names) (*Graph, error) {
	if err := e.CheckVertexCount(uint64(names.Len())); err != nil {
		return nil, err
	}
	what := fmt.Sprintf("a graph of %d vertices and %d edges", names.Len(), e.Count)
	if err := e.Afford(0, what, e.need(float64(names.Len()), float64(e.Count))+float64(names.Bytes())); err != nil {
		return nil, err
	}
	e.noticeZeros()
	b := matrix.Builder{Undirected: e.Mirror, MaxMemory: e.MaxMemory}
	for _, slab := range e.slabs {
		b.AddEdges(slab)
	}
	m, err := b.Build(e.Ctx, names.Len(), names.Len())
	if err != nil {
		return nil, e.ErrorAt(0, "%w", err)
	}
	return &Graph{Matrix: m, Names: names, Format: format}, nil
}

// All yields the edges in the order of the file, each with its place.
func (e *Edges) All() iter.Seq2[uint, matrix.Edge] {
	slabs := slices.Clone(e.slabs) // the caller may add more
	return func(yield func(uint, matrix.Edge) bool) {
		place := uint(0)
		for _, slab := range slabs {
			for _, edge := range slab {
				if !yield(place, edge) {
					return
				}
				place++
			}
		}
	}
}

// Remove drops the edges for which unwanted is true, given their places.
func (e *Edges) Remove(unwanted func(place uint, edge matrix.Edge) bool) {
	place := uint(0)
	for k, slab := range e.slabs {
		kept := slab[:0]
		for _, edge := range slab {
			if !unwanted(place, edge) {
				kept = append(kept, edge)
			}
			place++
		}
		e.slabs[k] = kept
		e.Count -= int64(len(slab) - len(kept))
	}
}

// AddValued adds an edge of a matrix that stores its zeros, and counts those.
func (e *Edges) AddValued(from, to uint32, zero bool) error {
	if zero {
		e.zeros++
		if e.zeros == 1 {
			e.firstZero = e.Line
		}
		if e.DropZeros {
			return nil
		}
	}
	return e.Add(from, to)
}

func (e *Edges) noticeZeros() {
	where := ", from this line on"
	if e.firstZero == 0 {
		where = ""
	}
	switch {
	case e.zeros > 0 && e.DropZeros:
		e.NoticeAt(e.firstZero, "left out the entries that store a zero: %d%s", e.zeros, where)
	case e.zeros > 0:
		e.NoticeAt(e.firstZero, "entries that store a zero are edges: %d%s (leave them out with Options.DropZeros)", e.zeros, where)
	}
}
