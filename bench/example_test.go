package bench_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/boolblas/boolblas/backend/reference"
	"github.com/boolblas/boolblas/bench"
	"github.com/boolblas/boolblas/matrix/gen"
	"github.com/boolblas/boolblas/matrix/reorder"
)

func Example() {
	ctx := context.Background()
	m, err := gen.Grid(ctx, 10, 10)
	if err != nil {
		log.Fatal(err)
	}
	results, err := bench.Run(ctx, bench.Levels, m, []bench.Contender{
		{Backend: reference.New()},
		{Backend: reference.New(), Order: reorder.RCM},
	}, bench.Options{Duration: 10 * time.Millisecond})
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range results {
		fmt.Println(r.Name, r.Order, r.Reached) // and r.Mean, r.Prepare
	}
	// Output:
	// reference none 100
	// reference rcm 100
}
