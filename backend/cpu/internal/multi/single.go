package multi

import (
	"context"
	"sync"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/memory"
)

// maxProbes is the most searches that look for a typical one.
const maxProbes = 8

func (c *call) singleBytes() float64 { return 4*float64(c.n) + float64(c.SearchBytes) }

// findings are what the first searches of a call show.
type findings struct {
	// done counts them, and depth is that of the deepest.
	done, depth int
	landmarks   []uint32
}

// probe serves the first sources singly until one reaches a good part of the graph.
func (c *call) probe(ctx context.Context) (f findings, err error) {
	levels := memory.Make[int32](c.n)
	for f.done < min(maxProbes, len(c.Sources)) {
		summary, err := c.search(ctx, c.Sources[f.done], false, c.Threads, levels)
		if err == nil {
			err = c.deliver(f.done, levels)
		}
		if err != nil {
			return f, err
		}
		if f.done, f.depth = f.done+1, max(f.depth, summary.Depth); summary.Reached > c.n/8 {
			f.landmarks = c.chooseLandmarks(levels, summary)
			break
		}
	}
	return f, nil
}

// singly serves the sources from first on, a search on each thread.
func (c *call) singly(ctx context.Context, first int) error {
	levels := make([][]int32, min(c.Threads, len(c.Sources)-first, int(float64(c.Budget)/c.singleBytes())))
	return c.relay(ctx, len(levels), first, len(c.Sources), func(ctx context.Context, worker, k int) ([]int32, error) {
		if levels[worker] == nil {
			levels[worker] = memory.Make[int32](c.n)
		}
		_, err := c.search(ctx, c.Sources[k], false, (c.Threads+worker)/len(levels), levels[worker])
		return levels[worker], err
	})
}

// relay has workers produce the levels of sources first to end in rotation, and
// deliver them in order, each while they are still in its cache.
func (c *call) relay(ctx context.Context, workers, first, end int,
	produce func(ctx context.Context, worker, k int) ([]int32, error),
) error {
	if first == end {
		return nil
	}
	inner, stop := context.WithCancel(ctx)
	defer stop()
	turns := make([]chan error, workers)
	for worker := range turns {
		turns[worker] = make(chan error, 1)
	}
	// The turn carries the first error, so that all earlier levels are delivered.
	var outcome error
	work := func(worker int) {
		for k := first + worker; k < end; k += workers {
			levels, failure := produce(inner, worker, k)
			if earlier := <-turns[worker]; earlier != nil {
				turns[(worker+1)%workers] <- earlier
				return
			}
			if failure == nil {
				failure = ctx.Err()
			}
			if failure == nil {
				failure = c.deliver(k, levels)
			}
			outcome = failure
			turns[(worker+1)%workers] <- failure
			if failure != nil {
				stop()
				return
			}
		}
	}
	turns[0] <- nil
	var others sync.WaitGroup
	for worker := 1; worker < workers; worker++ {
		others.Go(func() { work(worker) })
	}
	work(0)
	others.Wait()
	return outcome
}

// deliver feeds the levels of source number k to each sink.
func (c *call) deliver(k int, levels []int32) error {
	if c.ByTarget.Wanted() {
		for v, d := range levels {
			if d > 0 {
				c.ByTarget.Add(v, uint32(d), 1)
			}
		}
	}
	if c.BySource.Wanted() {
		sumLevels(levels, c.BySource, k)
	}
	if c.Levels != nil {
		if err := c.Levels(k, levels); err != nil {
			return err
		}
	}
	c.report(k + 1)
	return nil
}

func sumLevels(levels []int32, sums backend.Sums, i int) {
	counts := make([]uint32, 64) // by 1 more than the level
	for _, d := range levels {
		if int(d)+1 >= len(counts) {
			counts = append(counts, make([]uint32, d)...)
		}
		counts[d+1]++
	}
	for d, count := range counts[2:] {
		sums.Add(i, uint32(d)+1, count)
	}
}
