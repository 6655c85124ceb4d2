package gonumgraph_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/iterator"
	"gonum.org/v1/gonum/graph/multi"
	"gonum.org/v1/gonum/graph/network"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/testgraph"
	"gonum.org/v1/gonum/mat"

	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/gonumgraph"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// builder converts gonum's test graphs, and with byIndex renumbers them from 0.
func builder(ctx context.Context, byIndex bool) testgraph.Builder {
	return func(nodes []graph.Node, lines []testgraph.WeightedLine, _, _ float64) (graph.Graph, []graph.Node, []testgraph.Edge, float64, float64, bool) {
		source := multi.NewDirectedGraph()
		for _, node := range nodes {
			source.AddNode(node)
		}
		for _, line := range lines {
			source.SetLine(source.NewLine(line.From(), line.To()))
		}
		g, rename := must(gonumgraph.FromGraph(ctx, source)), source.Node
		if named := g; byIndex {
			g = must(gonumgraph.FromMatrix(named.Matrix()))
			rename = func(id int64) graph.Node { i, _ := named.Index(id); return simple.Node(i) }
		}
		var wantNodes []graph.Node
		var wantEdges []testgraph.Edge
		for _, from := range graph.NodesOf(source.Nodes()) {
			wantNodes = append(wantNodes, rename(from.ID()))
			for _, to := range graph.NodesOf(source.From(from.ID())) {
				wantEdges = append(wantEdges, simple.Edge{F: rename(from.ID()), T: rename(to.ID())})
			}
		}
		// The suite also probes ids that it left out, which renumbering would reuse.
		ok := !byIndex || len(wantNodes) == 0 || source.Node(0) != nil && source.Node(int64(len(wantNodes)-1)) != nil
		return g, wantNodes, wantEdges, math.NaN(), math.NaN(), ok
	}
}

func TestGonumSuite(t *testing.T) {
	for name, byIndex := range map[string]bool{"FromGraph": false, "FromMatrix": true} {
		t.Run(name, func(t *testing.T) {
			b := builder(t.Context(), byIndex)
			testgraph.ReturnAllNodes(t, b, true)
			testgraph.ReturnNodeSlice(t, b, true)
			testgraph.NodeExistence(t, b)
			testgraph.ReturnAllEdges(t, b, true)
			testgraph.ReturnEdgeSlice(t, b, true)
			testgraph.EdgeExistence(t, b, true)
			testgraph.ReturnAdjacentNodes(t, b, true, true)
		})
	}
}

func TestClosenessMatchesGonum(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, g := range []interface {
		graph.Graph
		graph.EdgeAdder
	}{simple.NewDirectedGraph(), simple.NewUndirectedGraph()} {
		for range 90 {
			if from, to := r.Int64N(60)<<40-1<<44, r.Int64N(60)<<40-1<<44; from != to {
				g.SetEdge(simple.Edge{F: simple.Node(from), T: simple.Node(to)})
			}
		}
		converted := must(gonumgraph.FromGraph(t.Context(), g))
		want, back := network.Closeness(g, path.DijkstraAllPaths(g)), network.Closeness(converted, path.DijkstraAllPaths(converted))
		for i, got := range must(closeness(t.Context(), converted)) {
			id := converted.ID(uint32(i))
			if got == 0 {
				got = math.Inf(1)
			}
			if got != want[id] || back[id] != want[id] {
				t.Errorf("%T, node %d: got %v and %v, want %v", g, id, got, back[id], want[id])
			}
		}
	}
}

func TestAsMat(t *testing.T) {
	view := gonumgraph.AsMat(must(matrix.FromEdges(2, 3, []matrix.Edge{{From: 0, To: 2}, {From: 1, To: 0}, {From: 1, To: 2}})))
	want := mat.NewDense(2, 3, []float64{0, 0, 1, 1, 0, 1})
	var product mat.Dense
	if product.Mul(view, view.T()); !mat.Equal(view, want) || !mat.Equal(&product, mat.NewDense(2, 2, []float64{1, 1, 1, 2})) {
		t.Errorf("got %v, and the product %v", mat.Formatted(view), mat.Formatted(&product))
	}
	all, rows, cols := mat.NewDense(2, 3, nil), mat.NewDense(2, 3, nil), mat.NewDense(2, 3, nil)
	view.(mat.NonZeroDoer).DoNonZero(all.Set)
	for k := range 3 {
		view.(mat.RowNonZeroDoer).DoRowNonZero(k%2, rows.Set)
		view.(mat.ColNonZeroDoer).DoColNonZero(k, cols.Set)
	}
	if !mat.Equal(all, want) || !mat.Equal(rows, want) || !mat.Equal(cols, want) {
		t.Errorf("the nonzeros are %v, %v and %v", all, rows, cols)
	}
	for _, at := range [][2]int{{-1, 0}, {2, 0}, {0, 3}} {
		if mat.Maybe(func() { view.At(at[0], at[1]) }) == nil {
			t.Errorf("At%v did not panic", at)
		}
	}
}

// listing is a graph that lists other nodes than it has.
type listing struct {
	graph.Graph
	nodes []graph.Node
}

func (l listing) Nodes() graph.Nodes { return iterator.NewOrderedNodes(l.nodes) }

func TestRefusals(t *testing.T) {
	g, one := simple.NewDirectedGraph(), simple.Node(1)
	g.SetEdge(simple.Edge{F: one, T: simple.Node(2)})
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	failure := func(_ *gonumgraph.Graph, err error) error { return err }
	for name, c := range map[string][2]error{
		"nil graph":     {failure(gonumgraph.FromGraph(t.Context(), nil)), matrix.ErrArgument},
		"repeated node": {failure(gonumgraph.FromGraph(t.Context(), listing{g, []graph.Node{one, one}})), matrix.ErrArgument},
		"unlisted node": {failure(gonumgraph.FromGraph(t.Context(), listing{g, []graph.Node{one}})), matrix.ErrIndex},
		"cancelled":     {failure(gonumgraph.FromGraph(cancelled, g)), context.Canceled},
		"nil matrix":    {failure(gonumgraph.FromMatrix(nil)), matrix.ErrArgument},
		"not square":    {failure(gonumgraph.FromMatrix(must(matrix.FromEdges(1, 2, nil)))), matrix.ErrSize},
	} {
		if !errors.Is(c[0], c[1]) {
			t.Errorf("%s: got %v, want %v", name, c[0], c[1])
		}
	}
}
