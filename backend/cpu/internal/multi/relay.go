package multi

import (
	"context"
	"sync"
)

// relay has workers produce the levels of sources first to end in rotation, and deliver them
// in order. Each delivers its own, while they are still in its cache.
//
// The right to deliver, the turn, passes from each worker to the next. It carries the first
// error, so that all levels before that error are delivered and none after it.
func (c *call) relay(ctx context.Context, workers, first, end int,
	produce func(ctx context.Context, worker, k int) ([]int32, error),
) error {
	if first == end {
		return nil
	}
	producing, stopProducing := context.WithCancel(ctx)
	defer stopProducing()
	turns := make([]chan error, workers)
	for worker := range turns {
		turns[worker] = make(chan error, 1)
	}
	var outcome error // only the worker that has the turn writes it
	work := func(worker int) {
		next := turns[(worker+1)%workers]
		for k := first + worker; k < end; k += workers {
			levels, err := produce(producing, worker, k)
			if earlier := <-turns[worker]; earlier != nil {
				next <- earlier
				return
			}
			if err == nil {
				err = ctx.Err()
			}
			if err == nil {
				err = c.deliver(k, levels)
			}
			outcome = err
			next <- err
			if err != nil {
				stopProducing()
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
