// Package scaleout computes a sum over sources in pieces: over several devices,
// over the ranks of a job, and between checkpoints.
//
// A run is a series of rounds. In each, the sources that remain are shared among
// the ranks, each rank's devices take chunks of its share as they come free, and
// the sums move to rank 0, which saves them. So a checkpoint knows nothing of
// ranks or devices, and a slow rank's work moves to the others.
package scaleout

import (
	"context"
	"slices"
	"time"

	"github.com/boolblas/boolblas/cmd/boolblas/internal/partial"
	"github.com/boolblas/boolblas/semiring"
)

// Stopped ends a run on all ranks at once, because one was interrupted or
// failed. The chunks that were finished are in the total, and saved. The other
// ranks may return while rank 0 is still saving, so they must wait for it.
type Stopped struct {
	// Cause is nil on a rank that only followed another.
	Cause error
}

func (s *Stopped) Error() string {
	if s.Cause == nil {
		return "another rank stopped the job"
	}
	return s.Cause.Error()
}

func (s *Stopped) Unwrap() error { return s.Cause }

// Job is one process's view of a run.
type Job struct {
	// Total is added to. It starts empty or, on rank 0, from a checkpoint. Only
	// rank 0 ends with the sums.
	Total partial.Result
	// Sources are all that Total is to hold, in the order of package split.
	Sources []uint32
	// Devices each hold the graph.
	Devices []*semiring.Matrix
	// Grain is the least number of sources that keeps a device busy.
	Grain int
	// Ranks is nil for a process on its own.
	Ranks Ranks
	// Save, if Every is not zero, is called on rank 0 about that often, at the
	// end, and when the run is stopped.
	Save  func() error
	Every time.Duration
	// Progress is told how many of Sources are done. Its calls never overlap.
	Progress func(done, total int)
}

// Copies returns the number of results that a job on so many devices holds at
// once: for each device, a running total and the sums of its current chunk.
func Copies(devices int) int { return 2 * devices }

// Run computes what Total lacks. Each rank calls it, with the same graph and
// options. After an error other than [*Stopped], the other ranks may be left
// waiting, and the caller must end them.
func (j Job) Run(ctx context.Context) error {
	if j.Ranks == nil {
		j.Ranks = alone{}
	}
	if err := agree(j.Ranks, j.Total, j.Sources, j.Every > 0); err != nil {
		return err
	}
	chunks := slices.Repeat([]chunker{{grain: j.Grain}}, len(j.Devices))
	remaining := slices.Clone(j.Sources)
	for {
		remaining = slices.DeleteFunc(remaining, j.Total.Done().Has)
		j.Progress(len(j.Sources)-len(remaining), len(j.Sources))
		if len(remaining) == 0 {
			return nil
		}
		stopped, err := newRound(&j, remaining, chunks).run(ctx)
		if err == nil {
			err = j.keep()
		}
		if err != nil {
			return err
		}
		if stopped != nil {
			return stopped
		}
	}
}

// keep brings a round's sums to rank 0, and saves them.
func (j *Job) keep() error {
	if err := gather(j.Ranks, j.Total); err != nil {
		return err
	}
	if j.Every > 0 && j.Ranks.Rank() == 0 {
		return j.Save()
	}
	return nil
}
