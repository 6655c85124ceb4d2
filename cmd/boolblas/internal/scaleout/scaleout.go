// Package scaleout runs all-vertex closeness in pieces: over several devices,
// over the ranks of a job, and between checkpoints.
//
// A run is a series of rounds. In each, the sources that remain are shared among
// the ranks, each rank's devices take chunks of its share as they come free, and
// the sums are reduced to rank 0, which saves them. So a checkpoint knows nothing
// of ranks or devices, and a slow rank's work moves to the others.
package scaleout

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/internal/split"
	"github.com/boolblas/boolblas/semiring"
)

const (
	// chunksPerRound bounds what a signal loses: the chunks that are running.
	chunksPerRound = 4
	// maxGrowth keeps a stretch of cheap sources from inflating the next chunk.
	maxGrowth = 8
)

// The least chunks that keep a backend busy: two batches for each CPU thread,
// or one for a GPU.
const (
	GrainPerThread = 1024
	GrainPerGPU    = 256
)

// ErrStopped ends a run whose progress was saved after another rank was told to
// stop.
var ErrStopped = errors.New("another rank was interrupted")

// Job is one process's view of a run.
type Job struct {
	// Total is added to. It starts empty or from a checkpoint, and matters only
	// on rank 0.
	Total *algorithms.PartialCloseness
	// Sources are all that Total is to hold, in the order of package split.
	Sources []uint32
	// Devices each hold the graph.
	Devices []*semiring.Matrix
	// Grain is the least number of sources that keeps a device busy.
	Grain int
	// Ranks is nil for a process on its own.
	Ranks Ranks
	// Save, if Every is not zero, is called on rank 0 about that often, at the
	// end, and when the context ends.
	Save  func() error
	Every time.Duration
	// Progress is told how many of Sources are done. Its calls never overlap.
	Progress func(done, total int)
}

// Run computes what Total lacks. Each rank calls it, with the same graph and
// options. After an error other than the context's or ErrStopped, the other ranks
// may be left waiting, and the caller must end them.
func (j Job) Run(ctx context.Context) error {
	if j.Ranks == nil {
		j.Ranks = alone{}
	}
	if err := agree(j.Ranks, j.Total, j.Sources, j.Every > 0); err != nil {
		return err
	}
	chunks := slices.Repeat([]chunker{{grain: j.Grain}}, len(j.Devices))
	for remaining := slices.Clone(j.Sources); ; {
		remaining = slices.DeleteFunc(remaining, j.Total.Sources.Has)
		j.Progress(len(j.Sources)-len(remaining), len(j.Sources))
		if len(remaining) == 0 {
			return nil
		}
		r := round{
			job: &j, queue: split.Share(remaining, j.Ranks.Rank(), j.Ranks.Size()), sums: j.Total.Empty(),
			before: len(j.Sources) - len(remaining), end: time.Now().Add(j.Every),
		}
		failure := r.run(ctx, chunks)
		// What was finished is worth saving, unless waiting for the other ranks
		// would hold up the news of a failure.
		if failure != nil && (j.Every == 0 || ctx.Err() == nil && j.Ranks.Size() > 1) {
			return failure
		}
		if err := j.finishRound(r.sums, failure); err != nil {
			return err
		}
	}
}

func (j *Job) finishRound(sums *algorithms.PartialCloseness, failure error) error {
	stopped, err := reduce(j.Ranks, sums, failure != nil)
	if err == nil {
		err = j.Total.Merge(sums)
	}
	if err == nil && j.Every > 0 && j.Ranks.Rank() == 0 {
		err = j.Save()
	}
	switch {
	case err != nil:
		return err
	case failure == nil && stopped:
		return ErrStopped
	}
	return failure
}

// round is one rank's work between two reductions.
type round struct {
	job    *Job
	end    time.Time
	before int // sources that were done when it began

	mu    sync.Mutex
	queue []uint32
	sums  *algorithms.PartialCloseness
	done  int
}

func (r *round) run(ctx context.Context, chunks []chunker) error {
	devices, ctx := errgroup.WithContext(ctx)
	for d, a := range r.job.Devices {
		devices.Go(func() error { return r.work(ctx, a, &chunks[d]) })
	}
	return devices.Wait()
}

// work takes at least one chunk, so that a round of any length gets ahead.
func (r *round) work(ctx context.Context, a *semiring.Matrix, c *chunker) error {
	for first := true; first || r.job.Every == 0 || time.Now().Before(r.end); first = false {
		sources := r.take(c)
		if len(sources) == 0 {
			break
		}
		start, reported, sums := time.Now(), 0, r.job.Total.Empty()
		err := sums.Add(ctx, a, sources, func(done, _ int) {
			r.report(done - reported)
			reported = done
		})
		if err != nil {
			return err
		}
		c.record(len(sources), time.Since(start))
		r.mu.Lock()
		err = r.sums.Merge(sums)
		r.mu.Unlock()
		if err != nil {
			return err
		}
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
