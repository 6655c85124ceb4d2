package backendtest

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/boolblas/boolblas/semiring"
)

func checkEach(t *trial) {
	var budget int64
	if t.oneIn(6) { // several batches, or a refusal
		budget = pick[int64](t, 64<<10, 256<<10)
		t.setting = fmt.Sprintf("[MaxMemory(%d)] ", budget)
	}
	a := t.traversable(semiring.WithMaxMemory(budget))
	n := a.Rows().Len()
	all := t.permutation(n)
	if !t.oneIn(4) {
		slices.Sort(all)
	}
	rounds := [][]uint32{t.indices(1+t.IntN(9), n), all, t.indices(pick(t, widths...), n)}
	if n > 257 { // these cost most, as levels times lanes times vertices
		rounds = rounds[:pick(t, 1, 1, 2, 3)]
	}
	for round, sources := range rounds {
		w := t.walk(a, round == 1 && !t.oneIn(4) || t.oneIn(3))
		if round == 0 {
			sources[0] = w.farEnd(sources[0])
		}
		if err := t.each(t.ctx, a, w, sources); budget == 0 || !errors.Is(err, semiring.ErrMemory) {
			t.must(err)
		}
	}
}

// sums returns the chosen sinks, with something in them to add to, and a copy.
func (t *trial) sums(chosen, n int) (got, want semiring.Sums) {
	if chosen&1 != 0 {
		got.Reached = slices.Repeat([]uint32{t.Uint32N(3)}, n)
	}
	if chosen&2 != 0 {
		got.Farness = slices.Repeat([]uint64{pick[uint64](t, 0, 1<<32-1)}, n)
	}
	if chosen&4 != 0 {
		got.Harmonic = slices.Repeat([]semiring.Harmonic{{Whole: 1, Fraction: t.Uint64()}}, n)
	}
	if chosen&8 != 0 {
		got.Eccentricity = slices.Repeat([]uint32{pick[uint32](t, 0, 0, 3)}, n)
	}
	return got, semiring.Sums{
		Reached: slices.Clone(got.Reached), Farness: slices.Clone(got.Farness),
		Harmonic: slices.Clone(got.Harmonic), Eccentricity: slices.Clone(got.Eccentricity),
	}
}

func (t *trial) expectSums(name string, got, want semiring.Sums) {
	expectEqual(t, name+".Reached", got.Reached, want.Reached)
	expectEqual(t, name+".Farness", got.Farness, want.Farness)
	expectEqual(t, name+".Harmonic", got.Harmonic, want.Harmonic)
	expectEqual(t, name+".Eccentricity", got.Eccentricity, want.Eccentricity)
}

// callback watches calls that must not overlap, on whatever goroutine they come.
type callback struct {
	running, mu sync.Mutex
	fault       error
	last        int
}

// call runs check, which may use last.
func (c *callback) call(name string, check func() error) error {
	err := errors.New("calls overlap")
	if c.running.TryLock() {
		err = check()
		c.running.Unlock()
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.fault == nil && err != nil {
		c.fault = fmt.Errorf("%s: %w", name, err)
	}
	return c.fault
}

// each runs many fixed points with random sinks, and checks them unless it
// returns an error.
func (t *trial) each(ctx context.Context, a *semiring.Matrix, w walk, sources []uint32) error {
	s := semiring.Searches{
		Sources: slices.Clone(sources), Blocked: w.blockedVector(),
		Transposed: w.transposed, MaxDepth: w.maxDepth, Direction: w.direction,
	}
	bySourceSinks, byTargetSinks := pick(t, 0, 0, 3, 15, t.IntN(16)), pick(t, 0, 3, 7, 15, t.IntN(16))
	var bySource, byTarget semiring.Sums
	s.BySource, bySource = t.sums(bySourceSinks, len(sources))
	s.ByTarget, byTarget = t.sums(byTargetSinks, a.Rows().Len())
	want := make([][]int32, len(sources))
	for k, source := range sources {
		want[k] = w.levels(nil, source)
		for v, level := range want[k] {
			if level > 0 {
				bySource.Add(k, uint32(level), 1)
				byTarget.Add(v, uint32(level), 1)
			}
		}
	}
	var levels, progress callback
	if t.oneIn(4) || bySourceSinks|byTargetSinks == 0 {
		s.Levels = func(k int, got []int32) error {
			return levels.call("Levels", func() error {
				if levels.last++; k != levels.last-1 || k >= len(want) {
					return fmt.Errorf("call %d is for source %d of %d", levels.last, k, len(want))
				}
				return caught(func() error { expectEqual(t, fmt.Sprintf("search %d", k), got, want[k]); return nil })
			})
		}
	}
	if t.oneIn(2) {
		s.Progress = func(done int) {
			_ = progress.call("Progress", func() (err error) { // kept in progress.fault
				if done < progress.last {
					err = fmt.Errorf("%d comes after %d", done, progress.last)
				}
				progress.last = done
				return err
			})
		}
	}
	t.step("FixedPointEach(%d sources from %d, %v, Levels %t; Eccentricity, Harmonic, Farness and Reached: BySource %04b, ByTarget %04b)",
		len(sources), sources[0], w, s.Levels != nil, bySourceSinks, byTargetSinks)
	err := semiring.FixedPointEach(ctx, a, s)
	if t.must(errors.Join(levels.fault, progress.fault)); err != nil {
		return err
	}
	if s.Levels != nil && levels.last != len(sources) {
		t.failf("Levels was called %d times for %d sources", levels.last, len(sources))
	}
	if s.Progress != nil && progress.last != len(sources) {
		t.failf("Progress ended at %d of %d", progress.last, len(sources))
	}
	expectEqual(t, "Sources", s.Sources, sources)
	t.expectSums("BySource", s.BySource, bySource)
	t.expectSums("ByTarget", s.ByTarget, byTarget)
	if w.blocked != nil {
		t.verify(w.blocked)
	}
	return nil
}
