package matrix_test

import (
	"context"
	"fmt"
	"log"

	"github.com/boolblas/boolblas/matrix"
)

func ExampleBuilder() {
	b := matrix.Builder{Undirected: true}
	b.Add(0, 1)
	b.Add(2, 1)
	b.Add(1, 0) // a repeat changes nothing
	m, err := b.Build(context.Background(), 3, 3)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(m, m.Row(1))
	// Output: 3×3 matrix with 4 entries [0 2]
}
