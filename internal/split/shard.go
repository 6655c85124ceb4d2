package split

import (
	"context"

	"golang.org/x/sync/errgroup"

	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/internal/reduce"
)

// Shard returns the sources of shard k of n, in the order in which ranks and chunks should
// divide them. On a deep graph that is by region. Elsewhere it follows the folded core, so that
// no two of them search from the same class, and each gets sources that share work.
//
// The result depends on the matrix alone. The fold stays in the analysis, for the run to use.
func Shard(ctx context.Context, analysis *reduce.Analysis, k, n int) ([]uint32, error) {
	var sources []uint32
	var fold *reduce.Fold
	var both errgroup.Group // each of the two is mostly one thread's work
	both.Go(func() error {
		m := analysis.Matrix()
		if n == 1 && !analysis.Deep() {
			sources = reduce.AllVertices(m.Rows())
			return nil
		}
		order, err := Order(ctx, m)
		sources = Share(order, k, n)
		return err
	})
	if !analysis.Deep() {
		both.Go(func() (err error) {
			fold, err = analysis.Fold(ctx, reduce.ForSums, parallel.Workers())
			return err
		})
	}
	if err := both.Wait(); err != nil || fold == nil {
		return sources, err
	}
	return interleave(fold.ByClass(sources)), nil
}
