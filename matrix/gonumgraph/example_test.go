package gonumgraph_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/graph/network"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/matrix/gonumgraph"
	"github.com/boolblas/boolblas/semiring"
)

// closeness replaces network.Closeness on a graph without weights, and needs no
// table of all distances.
func closeness(ctx context.Context, g *gonumgraph.Graph) ([]float64, error) {
	a, err := semiring.Load(ctx, cpu.New(), g.Matrix())
	if err != nil {
		return nil, err
	}
	defer a.Close()
	c, err := algorithms.Closeness(ctx, a, algorithms.ClosenessOptions{})
	if err != nil {
		return nil, err
	}
	return c.Scores(algorithms.InverseSum) // gonum's formula, but 0 where it gives +Inf
}

func Example() {
	g := simple.NewDirectedGraph()
	for _, e := range [][2]int64{{10, 20}, {20, 30}, {30, 10}, {30, -7}, {-7, 20}} {
		g.SetEdge(simple.Edge{F: simple.Node(e[0]), T: simple.Node(e[1])})
	}
	theirs := network.Closeness(g, path.DijkstraAllPaths(g))

	ctx := context.Background()
	converted, err := gonumgraph.FromGraph(ctx, g)
	if err != nil {
		log.Fatal(err)
	}
	ours, err := closeness(ctx, converted)
	if err != nil {
		log.Fatal(err)
	}
	for i, score := range ours {
		id := converted.ID(uint32(i))
		fmt.Printf("%d %.4f %.4f\n", id, score, theirs[id])
	}
	// Output:
	// -7 0.1667 0.1667
	// 10 0.1667 0.1667
	// 20 0.2500 0.2500
	// 30 0.2000 0.2000
}
