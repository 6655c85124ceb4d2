package bvss_test

import (
	"context"
	"fmt"
	"log"

	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/bvss"
)

func Example() {
	m, err := matrix.FromEdges(8, 8, []matrix.Edge{{From: 0, To: 5}, {From: 2, To: 5}, {From: 1, To: 7}})
	if err != nil {
		log.Fatal(err)
	}
	b, err := bvss.Build(context.Background(), m, nil, bvss.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d %03b %g\n", b.Arrays().RowIDs, b.Arrays().Masks, b.CompressionRatio())
	// Output: [5 7 0 0] [101 010 000 000] 0.1875
}
