// Package measure holds the timing and checking that package bench shares with
// the comparison against other libraries.
package measure

import (
	"context"
	"fmt"
	"runtime"
	"time"
)

// Round runs a task from all the sources, checks the results and returns its
// timings. It does its own warming up.
type Round func(context.Context) ([]time.Duration, error)

// Entry is a named Round.
type Entry struct {
	Name  string
	Round Round
}

// Interleave gives the entries turns, at least one each, until duration has
// passed, so that a drift in the machine's speed falls on all alike. It returns
// each entry's timings. Progress may be nil.
func Interleave(ctx context.Context, entries []Entry, duration time.Duration, progress func(round int, name string)) ([][]time.Duration, error) {
	timings := make([][]time.Duration, len(entries))
	runtime.GC() // or the garbage of preparation is collected on the first entry's time
	for round, start := 0, time.Now(); round == 0 || time.Since(start) < duration; round++ {
		for turn := range entries {
			k := (round + turn) % len(entries)
			if progress != nil {
				progress(round+1, entries[k].Name)
			}
			times, err := entries[k].Round(ctx)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", entries[k].Name, err)
			}
			timings[k] = append(timings[k], times...)
		}
	}
	return timings, nil
}

// WarmUpTime lets another library's threads stop spinning, and the system spread
// this one's over the cores.
const WarmUpTime = 20 * time.Millisecond

// WarmUp repeats search for WarmUpTime, and at least once.
func WarmUp(search func() error) error {
	for start := time.Now(); ; {
		if err := search(); err != nil || time.Since(start) >= WarmUpTime {
			return err
		}
	}
}

// Mean returns the mean of times, which must not be empty.
func Mean(times []time.Duration) time.Duration {
	var sum time.Duration
	for _, t := range times {
		sum += t
	}
	return sum / time.Duration(len(times))
}
