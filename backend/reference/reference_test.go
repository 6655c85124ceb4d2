package reference_test

import (
	"testing"

	"github.com/boolblas/boolblas/backend/backendtest"
	"github.com/boolblas/boolblas/backend/reference"
)

func TestConformance(t *testing.T) {
	effort := 0.5
	if testing.Short() {
		effort = 0.05
	}
	if err := backendtest.Check(t.Context(), reference.New(), backendtest.Options{Effort: effort}); err != nil {
		t.Fatal(err)
	}
}
