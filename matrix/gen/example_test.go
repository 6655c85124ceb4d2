package gen_test

import (
	"context"
	"fmt"
	"log"

	"github.com/boolblas/boolblas/matrix/gen"
)

func Example() {
	m, err := gen.FromSpec(context.Background(), "grid:4x3", gen.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(m)
	fmt.Println(m.Row(5))
	// Output:
	// 12×12 matrix with 34 entries
	// [1 4 6 9]
}
