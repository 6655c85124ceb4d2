// Package hostscan holds the plain one-thread scans that preparation needs:
// breadth-first search, weak and strong components, and the tests for a deep
// graph and a local numbering. They read a matrix on the host, and never use a backend.
package hostscan

import "github.com/boolblas/boolblas/matrix"

// Rows is one direction of a graph, as compressed sparse rows. Unlike those of
// a [matrix.Matrix], they need not be sorted.
type Rows struct {
	Offsets []int64
	Indices []uint32
}

// RowsOf returns m's own arrays.
func RowsOf(m *matrix.Matrix) Rows {
	offsets, indices := m.CSR()
	return Rows{offsets, indices}
}

// Len returns the number of vertices.
func (r Rows) Len() int { return len(r.Offsets) - 1 }

// Row returns the neighbours of v.
func (r Rows) Row(v uint32) []uint32 { return r.Indices[r.Offsets[v]:r.Offsets[v+1]] }

// Degree returns the number of v's neighbours.
func (r Rows) Degree(v uint32) int64 { return r.Offsets[v+1] - r.Offsets[v] }

// Graph is a square matrix and its transpose. If it is symmetric, they share
// their arrays.
type Graph struct {
	Out, In   Rows
	Symmetric bool
}

// GraphOf returns the graph of the square matrix m. It may build m's transpose,
// which m then keeps.
func GraphOf(m *matrix.Matrix) Graph {
	return Graph{RowsOf(m), RowsOf(m.Transpose()), m.Symmetric()}
}

// Len returns the number of vertices.
func (g Graph) Len() int { return g.Out.Len() }

// Reversed returns g with each arc turned round.
func (g Graph) Reversed() Graph { return Graph{g.In, g.Out, g.Symmetric} }

// BothWays returns Out and, if it differs, In. Following all of them ignores
// the direction of arcs.
func (g Graph) BothWays() []Rows {
	if g.Symmetric {
		return []Rows{g.Out}
	}
	return []Rows{g.Out, g.In}
}
