// Package reorder computes vertex numberings that make traversals faster.
//
// Each function takes a square matrix, directed or not, and returns the same
// order on any platform and for any number of threads. [matrix.Matrix.Permute]
// applies it.
package reorder

import (
	"context"
	"fmt"

	"github.com/boolblas/boolblas/matrix"
)

// pollEvery is the number of vertices between looks at the context.
const pollEvery = 1 << 12

// Auto returns BLEST's choice for the BVSS layout: [Jaccard] with its default
// window if the graph is [ScaleFree], and otherwise [RCM].
func Auto(ctx context.Context, m *matrix.Matrix) (*matrix.Order, error) {
	if err := check(ctx, m); err != nil {
		return nil, err
	}
	if ScaleFree(m) {
		return Jaccard(ctx, m, JaccardOptions{})
	}
	return RCM(ctx, m)
}

func check(ctx context.Context, m *matrix.Matrix) error {
	if m == nil {
		return fmt.Errorf("%w: the matrix is nil", matrix.ErrArgument)
	}
	if m.Rows() != m.Cols() {
		return fmt.Errorf("%w: reordering needs a square matrix, not %d×%d", matrix.ErrSize, m.Rows(), m.Cols())
	}
	return ctx.Err()
}
