package split

import (
	"context"

	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/internal/reduce"
)

// Shard returns the sources of shard k of n, in the order in which ranks and chunks should
// divide them. On a deep graph that is by region. Elsewhere it follows the folded core, so that
// no two of them search from the same class, and each gets sources that share work.
//
// The result depends on the matrix alone. The fold stays in the analysis, for the run to use.
func Shard(ctx context.Context, analysis *reduce.Analysis, k, n int) ([]uint32, error) {
	m := analysis.Matrix()
	var sources []uint32
	if n == 1 && !analysis.Deep() {
		sources = reduce.AllVertices(m.Rows())
	} else {
		order, err := Order(ctx, m)
		if err != nil {
			return nil, err
		}
		sources = Share(order, k, n)
	}
	if analysis.Deep() {
		return sources, nil
	}
	fold, err := analysis.Fold(ctx, reduce.ForSums, parallel.Workers())
	if err != nil {
		return nil, err
	}
	return interleave(fold.ByClass(sources)), nil
}
