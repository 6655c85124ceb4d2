package scaleout

import (
	"context"
	"errors"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/boolblas/boolblas/cmd/boolblas/internal/partial"
	"github.com/boolblas/boolblas/internal/split"
	"github.com/boolblas/boolblas/semiring"
)

const (
	// chunksPerRound bounds what a signal loses: the chunks that are running.
	chunksPerRound = 4
	// maxGrowth keeps a stretch of cheap sources from inflating the next chunk.
	maxGrowth = 8
	// pollEvery is how long a rank may work on after another was told to stop.
	pollEvery = time.Second
)

// round is one rank's work between two checkpoints.
type round struct {
	job    *Job
	chunks []chunker // one for each device
	end    time.Time
	before int // sources that were done when it began

	mu    sync.Mutex
	queue []uint32
	done  int
}

func newRound(j *Job, remaining []uint32, chunks []chunker) *round {
	return &round{
		job: j, chunks: chunks, end: time.Now().Add(j.Every), before: len(j.Sources) - len(remaining),
		queue: split.Share(remaining, j.Ranks.Rank(), j.Ranks.Size()),
	}
}

// run adds this rank's chunks to the job's total, and returns once all ranks are
// idle. The devices work on other goroutines, as only this one may call MPI.
func (r *round) run(ctx context.Context) (*Stopped, error) {
	working, cancel := context.WithCancel(ctx)
	defer cancel()
	ended := make(chan error, 1)
	go func() { ended <- r.runDevices(working) }()

	var stopped *Stopped
	var failure error
	for busy := true; ; {
		if busy {
			select {
			case failure = <-ended:
				busy = false
			case <-time.After(pollEvery):
			}
		}
		anyBusy, anyStop, err := poll(r.job.Ranks, busy, failure != nil)
		if err != nil {
			return nil, err
		}
		if anyStop && stopped == nil {
			stopped = &Stopped{Cause: failure}
			cancel()
		}
		if anyBusy {
			continue
		}
		if stopped != nil && stopped.Cause == nil {
			stopped.Cause = ctx.Err() // this rank may have been interrupted as well
		}
		return stopped, nil
	}
}

// runDevices lets the first device add to the total itself, which saves a copy.
func (r *round) runDevices(ctx context.Context) error {
	sums := []partial.Result{r.job.Total}
	for range r.job.Devices[1:] {
		sums = append(sums, r.job.Total.Empty())
	}
	devices, ctx := errgroup.WithContext(ctx)
	for d, a := range r.job.Devices {
		devices.Go(func() error { return r.work(ctx, a, &r.chunks[d], sums[d]) })
	}
	err := devices.Wait()
	for _, more := range sums[1:] {
		err = errors.Join(err, r.job.Total.Merge(more))
	}
	return err
}

// work takes at least one chunk, so that a round of any length gets ahead.
func (r *round) work(ctx context.Context, a *semiring.Matrix, c *chunker, sums partial.Result) error {
	for first := true; first || r.job.Every == 0 || time.Now().Before(r.end); first = false {
		sources := r.take(c)
		if len(sources) == 0 {
			break
		}
		start, reported := time.Now(), 0
		err := sums.Add(ctx, a, sources, func(done, _ int) {
			r.report(done - reported)
			reported = done
		})
		if err != nil {
			return err
		}
		c.record(len(sources), time.Since(start))
	}
	return nil
}

// take returns the next chunk. It is as large as the checkpoints and an even
// finish allow, because a backend saves more work on more sources at once.
func (r *round) take(c *chunker) []uint32 {
	r.mu.Lock()
	defer r.mu.Unlock()
	size := len(r.queue)
	if devices := len(r.job.Devices); devices > 1 {
		size = c.whole(size / (2 * devices))
	}
	if r.job.Every > 0 {
		size = min(size, c.fitting(min(r.job.Every/chunksPerRound, time.Until(r.end))))
	}
	sources := r.queue[:min(size, len(r.queue))]
	r.queue = r.queue[len(sources):]
	return sources
}

// report takes the other ranks to be as fast as this one.
func (r *round) report(more int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.done += more
	total := len(r.job.Sources)
	r.job.Progress(min(r.before+r.done*r.job.Ranks.Size(), total), total)
}

// chunker sizes one device's chunks from the pace of its last one.
type chunker struct {
	grain, largest int
	perSecond      float64
}

func (c *chunker) record(size int, took time.Duration) {
	c.largest, c.perSecond = max(c.largest, size), float64(size)/max(took, time.Microsecond).Seconds()
}

func (c *chunker) fitting(available time.Duration) int {
	return c.whole(int(min(c.perSecond*available.Seconds(), float64(maxGrowth*c.largest))))
}

func (c *chunker) whole(size int) int { return max(1, (size+c.grain/2)/c.grain) * c.grain }
