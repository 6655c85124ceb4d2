package matrix

import (
	"context"
	"fmt"
	"slices"

	"github.com/boolblas/boolblas/internal/memory"
)

// Edge is the entry in row From and column To.
type Edge struct{ From, To uint32 }

// Builder collects edges, in any order and with repeats, for one matrix. The
// zero value is empty. It is not safe for concurrent use.
type Builder struct {
	// Undirected adds the reverse of each edge.
	Undirected bool
	// DropLoops leaves out the diagonal.
	DropLoops bool
	// MaxMemory bounds the bytes that Build allocates. Zero means three
	// quarters of the machine's or container's memory.
	MaxMemory int64

	chunks [][]Edge
	open   []Edge
}

// chunkEdges keeps growth from copying, and is the grain of the parallel build.
const chunkEdges = 1 << 16

// Add adds one edge.
func (b *Builder) Add(from, to uint32) {
	if len(b.open) == chunkEdges {
		b.chunks = append(b.chunks, b.open)
		b.open = make([]Edge, 0, chunkEdges)
	}
	b.open = append(b.open, Edge{from, to})
}

// AddEdges adds edges without copying them. They must stay unchanged until
// Build returns.
func (b *Builder) AddEdges(edges []Edge) {
	for len(edges) > 0 {
		n := min(len(edges), chunkEdges)
		b.chunks, edges = append(b.chunks, edges[:n]), edges[n:]
	}
}

// Build returns the rows×cols matrix of the edges added so far. The builder
// keeps them.
func (b *Builder) Build(ctx context.Context, rows, cols int) (*Matrix, error) {
	if err := checkShape(rows, cols); err != nil {
		return nil, err
	}
	if b.Undirected && rows != cols {
		return nil, fmt.Errorf("%w: an undirected graph needs a square matrix, not %d×%d", ErrSize, rows, cols)
	}
	chunks := append(slices.Clip(b.chunks), b.open)
	s := edgeStream{
		rows: rows, cols: cols, mirror: b.Undirected, dropLoops: b.DropLoops, chunks: len(chunks),
		chunk: func(k int, _ *[]Edge) []Edge { return chunks[k] },
	}
	for _, chunk := range chunks {
		s.arcs += int64(len(chunk))
	}
	if b.Undirected {
		s.arcs *= 2
	}
	what := fmt.Sprintf("a %d×%d matrix with %d entries", rows, cols, s.arcs)
	if err := memory.Check(what, 8*float64(rows)+6*float64(s.arcs), b.MaxMemory); err != nil {
		return nil, err
	}
	m, err := s.assemble(ctx)
	if err == nil && b.Undirected {
		m.setSymmetric(true)
	}
	return m, err
}

// FromEdges returns the rows×cols matrix with the given entries, which may
// come in any order and repeat. A [Builder] has more options.
func FromEdges(rows, cols int, edges []Edge) (*Matrix, error) {
	var b Builder
	b.AddEdges(edges)
	return b.Build(context.Background(), rows, cols)
}
