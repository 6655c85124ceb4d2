package cuda_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu"
	cuda "github.com/boolblas/boolblas/backend_cuda"
	"github.com/boolblas/boolblas/matrix/gen"
	"github.com/boolblas/boolblas/semiring"
)

// A program that may do without a GPU says so itself.
func Example() {
	var b backend.Backend
	switch gpu, err := cuda.Open(0, cuda.Options{}); {
	case errors.Is(err, cuda.ErrUnavailable):
		b = cpu.New()
	case err != nil:
		log.Fatal(err)
	default:
		defer gpu.Close()
		b = gpu
	}

	ctx := context.Background()
	grid, _ := gen.Grid(ctx, 3, 2)
	a, err := semiring.Load(ctx, b, grid)
	if err != nil {
		log.Panic(err)
	}
	defer a.Close()
	found, err := algorithms.BFS(ctx, a, []uint32{0}, algorithms.BFSOptions{})
	if err != nil {
		log.Panic(err)
	}
	fmt.Println(found.Levels)
	// Output: [0 1 2 1 2 3]
}
