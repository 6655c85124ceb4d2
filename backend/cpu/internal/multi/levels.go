package multi

import (
	"context"
	"errors"

	"github.com/boolblas/boolblas/internal/parallel"
)

// levelBytes is the memory of a batch for levels, with so many bit planes.
func (c *call) levelBytes(planes int) float64 {
	return float64(wholeBlocks(c.n)) * float64(batchBytes+4*c.expanders()+lineBytes*planes)
}

// planeLimit returns how many bit planes fit the budget.
func (c *call) planeLimit() int {
	planes := maxPlanes
	for planes > 0 && c.levelBytes(planes) > c.room() {
		planes--
	}
	return planes
}

// expanders is the number of threads that turn bit planes into levels.
func (c *call) expanders() int { return min(c.Threads, 1+c.n/verticesToRelay) }

// levelsInBatches serves sources first to end. Levels are owed in order, so it runs one
// batch at a time, on all threads. It returns how far it came, which is less than end if a
// batch was too deep for the bit planes.
func (c *call) levelsInBatches(ctx context.Context, first, end int, landmarks []uint32) (done int, err error) {
	g := c.graphOf(c.Transposed)
	b, sink, arrays := g.takeBatch(c.rules, c.Threads), c.takeLevelSink(), c.newLevelArrays(c.expanders())
	defer arrays.release()
	remoteness, err := c.measureRemoteness(ctx, c.Sources[first:end], landmarks, arrays.of(0)[:c.n])
	if err != nil {
		return first, err
	}
	seeds := make([]uint32, width)
	for done = first; done < end; done += len(seeds) {
		seeds = seeds[:min(width, end-done)]
		for lane := range seeds {
			seeds[lane] = c.Order.New(c.Sources[done+lane])
		}
		delays := startDelays(remoteness[done-first:][:len(seeds)])
		sink.reset()
		err = b.run(ctx, seeds, delays, g.whole, sink)
		if errors.Is(err, errTooDeep) {
			return done, nil
		}
		if err != nil {
			return done, err
		}
		if err := c.deliverLanes(ctx, sink, arrays, done, delays); err != nil {
			return done, err
		}
	}
	b.release()
	c.levelSinks.Put(sink)
	return end, nil
}

// deliverLanes delivers the levels of the batch that began at source first, and empties the sink.
func (c *call) deliverLanes(ctx context.Context, sink *levelSink, arrays levelArrays, first int, delays []uint8) error {
	err := parallel.Ranges(ctx, c.Threads, sink.n, vertexGrain, func(_, lo, hi int) { sink.transpose(lo, hi) })
	if err != nil {
		return err
	}
	return c.relay(ctx, len(arrays.byWorker), first, first+len(delays), func(_ context.Context, worker, k int) ([]int32, error) {
		levels, lane := arrays.of(worker), k-first
		sink.expand(levels, lane, delays[lane])
		levels[c.Sources[k]] = 0 // the sink is not told of the seeds
		return levels[:c.n:c.n], nil
	})
}
