package multi

import (
	"context"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/memory"
)

// singleBytes is the memory of one single search, with its levels.
func (c *call) singleBytes() float64 { return 4*float64(c.n) + float64(c.SearchBytes) }

// probeResult is what the first searches of a call show.
type probeResult struct {
	// done counts them, and depth is that of the deepest.
	done, depth int
	// typical tells that the last of them reached a good part of the graph.
	typical   bool
	landmarks []uint32
}

// probe serves the first sources singly, until it meets a typical search.
func (c *call) probe(ctx context.Context) (p probeResult, err error) {
	arrays := c.newLevelArrays(1)
	defer arrays.release()
	levels := arrays.of(0)[:c.n:c.n]
	for !p.typical && p.done < min(maxProbes, len(c.Sources)) {
		summary, err := c.search(ctx, c.Sources[p.done], false, c.Threads, levels)
		if err != nil {
			return p, err
		}
		if err := c.deliver(p.done, levels); err != nil {
			return p, err
		}
		p.done++
		p.depth = max(p.depth, summary.Depth)
		p.typical = summary.Reached > c.n/typicalShare
		if p.typical {
			p.landmarks = c.chooseLandmarks(levels, summary)
		}
	}
	return p, nil
}

// runSingly serves the sources from first on, with a search on each thread.
func (c *call) runSingly(ctx context.Context, first int) error {
	workers := min(c.Threads, len(c.Sources)-first, int(float64(c.Budget)/c.singleBytes()))
	arrays := c.newLevelArrays(workers)
	defer arrays.release()
	return c.relay(ctx, workers, first, len(c.Sources), func(ctx context.Context, worker, k int) ([]int32, error) {
		levels := arrays.of(worker)[:c.n:c.n]
		_, err := c.search(ctx, c.Sources[k], false, threadsOf(worker, workers, c.Threads), levels)
		return levels, err
	})
}

// levelArrays lends each worker an array for one search's levels.
type levelArrays struct {
	call     *call
	byWorker []*[]int32
}

func (c *call) newLevelArrays(workers int) levelArrays {
	return levelArrays{c, make([]*[]int32, workers)}
}

// of returns a worker's array, whose length is rounded up to whole blocks.
func (a levelArrays) of(worker int) []int32 {
	if a.byWorker[worker] == nil {
		a.byWorker[worker] = a.call.levelArrays.Get()
	}
	if a.byWorker[worker] == nil {
		a.byWorker[worker] = new(memory.Make[int32](wholeBlocks(a.call.n)))
	}
	return *a.byWorker[worker]
}

func (a levelArrays) release() {
	for _, array := range a.byWorker {
		if array != nil {
			a.call.levelArrays.Put(array)
		}
	}
}

// deliver adds the levels of source number k to the caller's sums, and passes them to c.Levels.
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

// sumLevels adds the distances in levels to element i of sums.
func sumLevels(levels []int32, sums backend.Sums, i int) {
	counts := make([]uint32, 64) // element d+1 counts level d, so that Unreached needs no test
	for _, d := range levels {
		if int(d)+1 >= len(counts) {
			counts = append(counts, make([]uint32, d)...)
		}
		counts[d+1]++
	}
	for d := 1; d+1 < len(counts); d++ {
		sums.Add(i, uint32(d), counts[d+1])
	}
}
