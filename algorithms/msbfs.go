package algorithms

import (
	"context"

	"github.com/boolblas/boolblas/semiring"
)

// MultiSourceBFSOptions are the options of [MultiSourceBFS].
type MultiSourceBFSOptions struct {
	// Transposed follows edges backwards.
	Transposed bool
	// MaxDepth ends each search after that level.
	MaxDepth *int
	// Progress is told how many searches are done, of how many.
	Progress func(done, total int)

	_ [0]func()
}

// MultiSourceBFS runs a breadth-first search from each of sources, a batch at a
// time, so that memory is bounded however many there are.
//
// It calls visit with the levels from sources[k], for each k in order and never
// concurrently; a vertex that was not reached has [semiring.Unreached]. visit
// must not change or keep the slice. Its error ends the run and is returned.
func MultiSourceBFS(ctx context.Context, a *semiring.Matrix, sources []uint32, o MultiSourceBFSOptions,
	visit func(k int, levels []int32) error,
) error {
	return semiring.FixedPointEach(ctx, a, semiring.Searches{
		Sources: sources, Transposed: o.Transposed, MaxDepth: o.MaxDepth,
		Levels: visit, Progress: outOf(o.Progress, len(sources)),
	})
}

// outOf adds the total to each report of progress.
func outOf(progress func(done, total int), total int) func(done int) {
	if progress == nil {
		return nil
	}
	return func(done int) { progress(done, total) }
}
