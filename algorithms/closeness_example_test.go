package algorithms_test

import (
	"context"
	"fmt"
	"log"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/matrix/gen"
	"github.com/boolblas/boolblas/semiring"
)

func ExampleCloseness() {
	a := loadArcs(cpu.New(), 7, true, 0, 1, 1, 2, 2, 3, 4, 5) // 0-1-2-3, 4-5, and 6 alone
	defer a.Close()
	c, err := algorithms.Closeness(context.Background(), a, algorithms.ClosenessOptions{Harmonic: true})
	if err != nil {
		log.Panic(err)
	}
	scores, err := c.Scores(algorithms.WassermanFaust)
	if err != nil {
		log.Panic(err)
	}
	fmt.Println("reached", c.Reached, "farness", c.Farness)
	fmt.Printf("closeness %.3f\nharmonic %.3f\n", scores, c.Harmonic)
	// Output:
	// reached [3 3 3 3 1 1 0] farness [6 4 4 6 1 1 0]
	// closeness [0.250 0.375 0.375 0.250 0.167 0.167 0.000]
	// harmonic [1.833 2.500 2.500 1.833 1.000 1.000 0.000]
}

// loadSquare loads a grid, in which vertex y·side+x is at (x, y).
func loadSquare(side int) *semiring.Matrix {
	m, err := gen.Grid(context.Background(), side, side)
	if err != nil {
		log.Panic(err)
	}
	a, err := semiring.Load(context.Background(), cpu.New(), m)
	if err != nil {
		log.Panic(err)
	}
	return a
}

func ExampleTopCloseness() {
	a := loadSquare(101)
	defer a.Close()
	top, err := algorithms.TopCloseness(context.Background(), a, 3, algorithms.Ranking{}, algorithms.ClosenessOptions{})
	if err != nil {
		log.Panic(err)
	}
	// The centre, and the lower two of its four equal neighbours.
	fmt.Println(top.Vertices, top.Farness)
	// Output: [5100 4999 5099] [515100 515201 515201]
}

func ExampleEstimateCloseness() {
	a := loadSquare(101)
	defer a.Close()
	e, err := algorithms.EstimateCloseness(context.Background(), a,
		algorithms.Sampling{Samples: 2000, Seed: 1}, algorithms.ClosenessOptions{Vertices: []uint32{0}})
	if err != nil {
		log.Panic(err)
	}
	// The true farness of a corner is 1,020,100.
	fmt.Printf("%d ± %.0f, with confidence %v\n", e.Farness[0], e.FarnessError, e.Confidence)
	// Output: 1020870 ± 216596, with confidence 0.95
}
