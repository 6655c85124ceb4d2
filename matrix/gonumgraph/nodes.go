package gonumgraph

import "gonum.org/v1/gonum/graph"

// nodes iterates over indices without copying them.
type nodes struct {
	g       *Graph
	indices []uint32 // nil for 0 to n-1
	n, next int
	current graph.Node
}

func newNodes(g *Graph, indices []uint32, n int) graph.Nodes {
	if n == 0 {
		return graph.Empty
	}
	return &nodes{g: g, indices: indices, n: n}
}

func (it *nodes) Len() int         { return it.n - it.next }
func (it *nodes) Node() graph.Node { return it.current }
func (it *nodes) Reset()           { it.next, it.current = 0, nil }

func (it *nodes) Next() bool {
	if it.current = nil; it.next == it.n {
		return false
	}
	i := uint32(it.next)
	if it.indices != nil {
		i = it.indices[i]
	}
	it.current, it.next = it.g.node(i), it.next+1
	return true
}

// NodeSlice returns the remaining nodes, as a graph.NodeSlicer does.
func (it *nodes) NodeSlice() []graph.Node {
	var rest []graph.Node
	for it.Next() {
		rest = append(rest, it.current)
	}
	return rest
}
