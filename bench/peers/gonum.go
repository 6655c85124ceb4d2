package main

import (
	"time"

	gonum "gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/traverse"

	"github.com/boolblas/boolblas/bench/internal/measure"
	"github.com/boolblas/boolblas/semiring"
)

// packedGraph lets gonum walk compressed rows without allocating, which is far
// faster than its own graphs of maps, and fits in memory.
type packedGraph struct {
	*graph
	nodes []gonum.Node
	row   []uint32
	at    int
}

func (g *packedGraph) From(id int64) gonum.Nodes {
	g.row, g.at = g.Row(uint32(id)), -1
	return g
}

func (g *packedGraph) Edge(from, to int64) gonum.Edge {
	return simple.Edge{F: g.nodes[from], T: g.nodes[to]}
}

func (g *packedGraph) Next() bool       { g.at++; return g.at < len(g.row) }
func (g *packedGraph) Len() int         { return max(0, len(g.row)-g.at-1) }
func (g *packedGraph) Reset()           { g.at = -1 }
func (g *packedGraph) Node() gonum.Node { return g.nodes[g.row[g.at]] }

// gonumBFS returns the mean time of a search, from as many sources as fit in
// the suite's duration.
func (s *suite) gonumBFS(g *graph, p *measure.Problem) (figure, error) {
	packed, levels := &packedGraph{graph: g, nodes: make([]gonum.Node, g.Rows())}, make([]int32, g.Rows())
	for v := range packed.nodes {
		packed.nodes[v] = simple.Node(v)
	}
	var walk traverse.BreadthFirst
	var times []time.Duration
	for k, began := 0, time.Now(); k == 0 || k < len(p.Sources) && time.Since(began) < s.duration; k++ {
		start := time.Now()
		for v := range levels {
			levels[v] = semiring.Unreached
		}
		walk.Reset()
		walk.Walk(packed, packed.nodes[p.Sources[k]], func(v gonum.Node, depth int) bool {
			levels[v.ID()] = int32(depth)
			return false
		})
		times = append(times, time.Since(start))
		if err := p.CheckLevels(k, levels); err != nil {
			return figure{}, err
		}
	}
	return figure{measure.Mean(times).Seconds(), len(times) < len(p.Sources)}, nil
}
