package cpu

import (
	"context"

	"github.com/boolblas/boolblas/backend"
)

// sweepState is what a matrix keeps between sweeps.
type sweepState struct{}

// sweepSums serves s by an elimination sweep, or returns backend.ErrSkip.
func (*loaded) sweepSums(context.Context, backend.Searches) error { return backend.ErrSkip }
