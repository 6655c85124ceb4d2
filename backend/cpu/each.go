package cpu

import (
	"context"

	"github.com/boolblas/boolblas/backend"
)

// eachState is what a matrix keeps between calls of FixedPointEach.
type eachState struct{}

func (l *loaded) FixedPointEach(ctx context.Context, s backend.Searches) error {
	return l.sweepSums(ctx, s)
}
