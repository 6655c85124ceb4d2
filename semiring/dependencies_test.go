package semiring_test

import (
	"context"
	"testing"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/backendtest"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/matrix"
)

// singleSteps is a backend whose matrices have no optional ability.
type singleSteps struct{ backend.Backend }

func (b singleSteps) Load(ctx context.Context, m *matrix.Matrix, layout backend.Layout) (backend.Matrix, error) {
	loaded, err := b.Backend.Load(ctx, m, layout)
	return struct{ backend.Matrix }{loaded}, err
}

func TestDependenciesAndPeelBySteps(t *testing.T) {
	if err := backendtest.Check(t.Context(), singleSteps{cpu.New()}, backendtest.Options{Only: []string{"paths", "peel"}}); err != nil {
		t.Fatal(err)
	}
}
