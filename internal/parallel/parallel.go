// Package parallel spreads coarse work over goroutines.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// Workers returns the default number of workers.
func Workers() int { return runtime.GOMAXPROCS(0) }

// For calls do for each task in [0, tasks), on at most workers goroutines
// that take tasks in rising order as they come free. Calls with the same
// worker number never overlap. Once ctx ends, For starts no further task and
// returns the context's error.
func For(ctx context.Context, workers, tasks int, do func(worker, task int)) error {
	var next atomic.Int64
	work := func(worker int) {
		for ctx.Err() == nil {
			task := int(next.Add(1) - 1)
			if task >= tasks {
				return
			}
			do(worker, task)
		}
	}
	var others sync.WaitGroup
	for worker := 1; worker < min(workers, tasks); worker++ {
		others.Go(func() { work(worker) })
	}
	work(0)
	others.Wait()
	return ctx.Err()
}

// Ranges is For over [0, n) cut into pieces of grain.
func Ranges(ctx context.Context, workers, n, grain int, do func(worker, lo, hi int)) error {
	return For(ctx, workers, (n+grain-1)/grain, func(worker, task int) {
		do(worker, task*grain, min(n, (task+1)*grain))
	})
}
