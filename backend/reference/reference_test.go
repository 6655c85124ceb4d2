package reference_test

import (
	"context"
	"fmt"
	"log"
	"testing"

	"github.com/boolblas/boolblas/backend/backendtest"
	"github.com/boolblas/boolblas/backend/reference"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

func TestConformance(t *testing.T) {
	effort := 0.25
	if testing.Short() {
		effort = 0.05
	}
	if err := backendtest.Check(t.Context(), reference.New(), backendtest.Options{Effort: effort}); err != nil {
		t.Fatal(err)
	}
}

func Example() {
	ctx := context.Background()
	m, _ := matrix.FromEdges(3, 3, []matrix.Edge{{From: 0, To: 1}, {From: 0, To: 2}})
	a, err := semiring.Load(ctx, reference.New(), m)
	if err != nil {
		log.Fatal(err)
	}
	defer a.Close()
	w := a.NewVector(0)
	fmt.Println(semiring.VxM(ctx, w, w, a))
	fmt.Println(w.Indices())
	// Output:
	// <nil>
	// [1 2] <nil>
}
