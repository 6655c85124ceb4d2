package reorder_test

import (
	"context"
	"fmt"
	"log"

	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/reorder"
)

func Example() {
	// The path 0-3-1-4; vertex 2 is isolated.
	m, err := matrix.FromEdges(5, 5, []matrix.Edge{{From: 0, To: 3}, {From: 3, To: 1}, {From: 1, To: 4}})
	if err != nil {
		log.Fatal(err)
	}
	order, err := reorder.RCM(context.Background(), m)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(order.Name(), order.ToOld())
	// Output: rcm [0 3 1 4 2]
}
