package multi

import (
	"math"
	"slices"
	"sync"

	"github.com/boolblas/boolblas/internal/hostscan"
	"github.com/boolblas/boolblas/internal/reuse"
	"github.com/boolblas/boolblas/matrix"
)

// graph is what batches walk, in storage order, with the memory that they leave behind.
type graph struct {
	hostscan.Graph
	n     int
	whole scope
	deep  func() bool
	// colours returns nil unless the graph is bipartite.
	colours func() []uint8

	indexOnce sync.Once
	index     *componentIndex

	batches    reuse.Pool[batch]
	targetSums reuse.Pool[targetSums]
}

// scope is the part of a graph that a batch must pull into and clear: each vertex that
// it may find. None of them is without an arc into it, which the pull kernel relies on.
type scope struct {
	vertices []uint32
	// arcs counts the arcs into them.
	arcs int64
}

func newGraph(arcs hostscan.Graph) *graph {
	g := &graph{Graph: arcs, n: arcs.Len()}
	g.deep = sync.OnceValue(func() bool { return hostscan.Deep(g.BothWays()...) })
	g.colours = sync.OnceValue(func() []uint8 { return hostscan.TwoColours(g.Graph) })
	g.whole = scope{make([]uint32, 0, g.n), int64(len(g.In.Indices))}
	for v := range uint32(g.n) {
		if g.In.Degree(v) > 0 {
			g.whole.vertices = append(g.whole.vertices, v)
		}
	}
	return g
}

// componentIndex gives the scope of any range of weak components.
type componentIndex struct {
	// members lists the whole graph's scope by component.
	members []uint32
	// Component c starts at members[first[c]], and those before it have arcsBefore[c] arcs.
	first      []uint32
	arcsBefore []int64
}

// indexComponents builds the index on the first call. Components is in the caller's numbering.
func (g *graph) indexComponents(components []uint32, order *matrix.Order) *componentIndex {
	g.indexOnce.Do(func() {
		count := int(slices.Max(components)) + 1
		x := &componentIndex{make([]uint32, len(g.whole.vertices)), make([]uint32, count+1), make([]int64, count+1)}
		for _, v := range g.whole.vertices {
			c := components[order.Old(v)]
			x.first[c+1]++
			x.arcsBefore[c+1] += g.In.Degree(v)
		}
		for c := range count {
			x.first[c+1] += x.first[c]
			x.arcsBefore[c+1] += x.arcsBefore[c]
		}
		next := slices.Clone(x.first)
		for _, v := range g.whole.vertices {
			c := components[order.Old(v)]
			x.members[next[c]] = v
			next[c]++
		}
		g.index = x
	})
	return g.index
}

// scope returns the components from the lowest of any source to the highest.
func (x *componentIndex) scope(components, sources []uint32) scope {
	lowest, highest := uint32(math.MaxUint32), uint32(0)
	for _, v := range sources {
		lowest, highest = min(lowest, components[v]), max(highest, components[v])
	}
	return scope{x.members[x.first[lowest]:x.first[highest+1]], x.arcsBefore[highest+1] - x.arcsBefore[lowest]}
}
