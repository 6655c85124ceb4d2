// Package gonumgraph converts between matrices and gonum's types.
//
// [FromGraph] turns any gonum graph into a matrix, and keeps its nodes.
// [FromMatrix] lets gonum's graph algorithms run on a matrix, and [AsMat] its
// linear algebra; neither copies it.
package gonumgraph

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/iterator"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/boolblas/boolblas/matrix"
)

// Graph is a square matrix with a gonum node for each index. It is a
// [graph.Directed], in which an undirected edge is two. It is immutable and
// safe for use by many goroutines.
type Graph struct {
	m     *matrix.Matrix
	nodes []graph.Node // nil if each id is its index
	ids   []int64      // rising
}

var _ graph.Directed = (*Graph)(nil)

// FromGraph copies g, which may be directed or not, weighted or a multigraph.
// Indices follow rising node ids. Weights are ignored, and parallel edges count
// once.
func FromGraph(ctx context.Context, g graph.Graph) (*Graph, error) {
	if g == nil {
		return nil, fmt.Errorf("%w: the graph is nil", matrix.ErrArgument)
	}
	c := &Graph{nodes: slices.Clone(graph.NodesOf(g.Nodes()))} // NodesOf may return g's own slice
	slices.SortFunc(c.nodes, func(a, b graph.Node) int { return cmp.Compare(a.ID(), b.ID()) })
	c.ids = make([]int64, len(c.nodes))
	for i, node := range c.nodes {
		if c.ids[i] = node.ID(); i > 0 && c.ids[i] == c.ids[i-1] {
			return nil, fmt.Errorf("%w: two nodes have the id %d", matrix.ErrArgument, c.ids[i])
		}
	}
	var b matrix.Builder
	for i, id := range c.ids {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for targets := g.From(id); targets.Next(); {
			j, ok := c.Index(targets.Node().ID())
			if !ok {
				return nil, fmt.Errorf("%w: node %d has an edge to %d, which is not a node", matrix.ErrIndex, id, targets.Node().ID())
			}
			b.Add(uint32(i), j)
		}
	}
	var err error
	if c.m, err = b.Build(ctx, len(c.ids), len(c.ids)); err != nil {
		return nil, err
	}
	return c, nil
}

// FromMatrix returns the graph of a square matrix, whose node ids are its indices.
func FromMatrix(m *matrix.Matrix) (*Graph, error) {
	if m == nil {
		return nil, fmt.Errorf("%w: the matrix is nil", matrix.ErrArgument)
	}
	if m.Rows() != m.Cols() {
		return nil, fmt.Errorf("%w: a graph needs a square matrix, not a %v", matrix.ErrSize, m)
	}
	return &Graph{m: m}, nil
}

// Matrix returns the adjacency matrix.
func (g *Graph) Matrix() *matrix.Matrix { return g.m }

// ID returns the id of the node at index i, which must be in range.
func (g *Graph) ID(i uint32) int64 {
	if g.ids == nil {
		return int64(i)
	}
	return g.ids[i]
}

// Index returns the index of the node with an id, if there is one.
func (g *Graph) Index(id int64) (uint32, bool) {
	if g.ids == nil && id >= 0 && id < int64(g.m.Rows()) || uint64(id) < uint64(len(g.ids)) && g.ids[id] == id {
		return uint32(id), true
	}
	if i, found := slices.BinarySearch(g.ids, id); found {
		return uint32(i), true
	}
	return 0, false
}

func (g *Graph) node(i uint32) graph.Node {
	if g.nodes == nil {
		return simple.Node(i)
	}
	return g.nodes[i]
}

// Node returns the node with an id, or nil.
func (g *Graph) Node(id int64) graph.Node {
	if i, ok := g.Index(id); ok {
		return g.node(i)
	}
	return nil
}

// Nodes returns all nodes, by rising id.
func (g *Graph) Nodes() graph.Nodes { return newNodes(g, nil, g.m.Rows()) }

// From returns the nodes that id has an edge to.
func (g *Graph) From(id int64) graph.Nodes { return g.row(g.m, id) }

// To returns the nodes that have an edge to id. Its first call builds the
// transpose, unless the matrix is symmetric.
func (g *Graph) To(id int64) graph.Nodes { return g.row(g.m.Transpose(), id) }

func (g *Graph) row(m *matrix.Matrix, id int64) graph.Nodes {
	i, ok := g.Index(id)
	if !ok {
		return graph.Empty
	}
	return newNodes(g, m.Row(i), len(m.Row(i)))
}

// HasEdgeFromTo reports whether there is an edge from uid to vid.
func (g *Graph) HasEdgeFromTo(uid, vid int64) bool {
	i, hasU := g.Index(uid)
	j, hasV := g.Index(vid)
	return hasU && hasV && g.m.Has(i, j)
}

// HasEdgeBetween reports whether there is an edge in either direction.
func (g *Graph) HasEdgeBetween(xid, yid int64) bool {
	return g.HasEdgeFromTo(xid, yid) || g.HasEdgeFromTo(yid, xid)
}

// Edge returns the edge from uid to vid, or nil.
func (g *Graph) Edge(uid, vid int64) graph.Edge {
	if !g.HasEdgeFromTo(uid, vid) {
		return nil
	}
	return simple.Edge{F: g.Node(uid), T: g.Node(vid)}
}

// Edges returns all edges. Unlike the other methods, it makes a value for each.
func (g *Graph) Edges() graph.Edges {
	if g.m.Count() == 0 {
		return graph.Empty
	}
	edges := make([]graph.Edge, 0, g.m.Count())
	for i, j := range g.m.All() {
		edges = append(edges, simple.Edge{F: g.node(i), T: g.node(j)})
	}
	return iterator.NewOrderedEdges(edges)
}
