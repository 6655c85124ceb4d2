package algorithms_test

import (
	"context"
	"fmt"
	"log"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

// kite loads a triangle with a tail from 2 to 4, and 5 alone.
func kite(ctx context.Context) *semiring.Matrix {
	b := matrix.Builder{Undirected: true}
	b.AddEdges([]matrix.Edge{{From: 0, To: 1}, {From: 1, To: 2}, {From: 2, To: 0}, {From: 2, To: 3}, {From: 3, To: 4}})
	m, err := b.Build(ctx, 6, 6)
	if err != nil {
		log.Fatal(err)
	}
	a, err := semiring.Load(ctx, cpu.New(), m)
	if err != nil {
		log.Fatal(err)
	}
	return a
}

func ExampleReachable() {
	ctx := context.Background()
	a := kite(ctx)
	defer a.Close()
	fmt.Println(algorithms.Reachable(ctx, a, []uint32{4}, algorithms.ReachableOptions{MaxDepth: new(2)}))
	// Output: [2 3 4] <nil>
}

func ExampleShortestPath() {
	ctx := context.Background()
	a := kite(ctx)
	defer a.Close()
	fmt.Println(algorithms.ShortestPath(ctx, a, 0, 4))
	// Output: [0 2 3 4] <nil>
}

func ExampleComponents() {
	ctx := context.Background()
	a := kite(ctx)
	defer a.Close()
	p, err := algorithms.Components(ctx, a)
	if err != nil {
		log.Print(err)
		return
	}
	fmt.Println(p.Count, p.Labels)
	// Output: 2 [0 0 0 0 0 5]
}

func ExampleEccentricity() {
	ctx := context.Background()
	a := kite(ctx)
	defer a.Close()
	fmt.Println(algorithms.Eccentricity(ctx, a, algorithms.EccentricityOptions{}))
	// Output: [3 3 2 2 3 0] <nil>
}

func ExampleCoreNumbers() {
	ctx := context.Background()
	a := kite(ctx)
	defer a.Close()
	fmt.Println(algorithms.CoreNumbers(ctx, a))
	// Output: [2 2 2 1 1 0] <nil>
}

func ExampleBetweenness() {
	ctx := context.Background()
	a := kite(ctx)
	defer a.Close()
	r, err := algorithms.Betweenness(ctx, a, algorithms.BetweennessOptions{})
	if err != nil {
		log.Print(err)
		return
	}
	fmt.Println(r.Scores, r.Normalized())
	// Output: [0 0 4 3 0 0] [0 0 0.4 0.3 0 0]
}
