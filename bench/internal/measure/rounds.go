package measure

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/semiring"
)

// Subject is a matrix on a backend.
type Subject struct {
	Load      func(context.Context) (*semiring.Matrix, error)
	Direction semiring.Direction

	// Matrix is what the last Prepare loaded, and Prepared how long that took.
	Matrix   *semiring.Matrix
	Prepared time.Duration

	// KernelClock, if not nil, reads how long a device has run kernels. KernelTime
	// adds up what it gains during the timed runs.
	KernelClock func() (time.Duration, error)
	KernelTime  time.Duration
}

// timed returns how long work takes.
func (s *Subject) timed(work func() error) (time.Duration, error) {
	clock := s.KernelClock
	if clock == nil {
		clock = func() (time.Duration, error) { return 0, nil }
	}
	before, err := clock()
	if err != nil {
		return 0, err
	}
	start := time.Now()
	if err := work(); err != nil {
		return 0, err
	}
	elapsed := time.Since(start)
	after, err := clock()
	s.KernelTime += after - before
	return elapsed, err
}

// Prepare loads the matrix anew.
func (s *Subject) Prepare(ctx context.Context) error {
	err := s.Close()
	if err == nil {
		start := time.Now()
		s.Matrix, err = s.Load(ctx)
		s.Prepared = time.Since(start)
	}
	return err
}

// Settle searches twice from source, and counts as preparation whatever longer
// the first search takes: a backend may put off work until then.
func (s *Subject) Settle(ctx context.Context, source uint32) error {
	search := semiring.Search{Sources: []uint32{source}, Direction: s.Direction}
	var times [2]time.Duration
	for k := range times {
		start := time.Now()
		if _, err := semiring.FixedPoint(ctx, s.Matrix, search); err != nil {
			return err
		}
		times[k] = time.Since(start)
	}
	s.Prepared += max(0, times[0]-times[1])
	return nil
}

// Close frees the matrix, if one is loaded.
func (s *Subject) Close() error {
	a := s.Matrix
	if s.Matrix = nil; a == nil {
		return nil
	}
	return a.Close()
}

// burst returns how many searches run back to back before they are checked:
// a check between two would empty the caches and let a backend's threads sleep.
func (p *Problem) burst() int {
	const most, keptBytes = 16, 256 << 20
	return max(1, min(most, len(p.Sources), keptBytes/(4*p.matrix.Rows())))
}

// eachSource times search from each source. After each, keep saves the result
// in a slot below burst, for check. A warm-up opens each burst.
func (p *Problem) eachSource(s *Subject, search func(ctx context.Context, k int) error, keep func(slot int), check func(k, slot int) error) Round {
	return func(ctx context.Context) (times []time.Duration, err error) {
		for first := 0; first < len(p.Sources); first += p.burst() {
			size := min(p.burst(), len(p.Sources)-first)
			if err := WarmUp(func() error { return search(ctx, first+size-1) }); err != nil {
				return nil, err
			}
			for slot := range size {
				elapsed, err := s.timed(func() error { return search(ctx, first+slot) })
				if err != nil {
					return nil, err
				}
				times = append(times, elapsed)
				keep(slot)
			}
			faults := make([]error, size)
			err := parallel.For(ctx, parallel.Workers(), size, func(_, slot int) { faults[slot] = check(first+slot, slot) })
			if err = cmp.Or(err, cmp.Or(faults...)); err != nil {
				return nil, err
			}
		}
		return times, nil
	}
}

// fused times the fixed point with one sink, which all the searches reuse.
func fused[T int32 | uint32](p *Problem, s *Subject, sink func([]T) semiring.Search, check func(k int, result []T) error) Round {
	n := p.matrix.Rows()
	result, kept := make([]T, n), make([]T, p.burst()*n)
	return p.eachSource(s, func(ctx context.Context, k int) error {
		search := sink(result)
		search.Sources, search.Direction = p.Sources[k:k+1], s.Direction
		_, err := semiring.FixedPoint(ctx, s.Matrix, search)
		return err
	}, func(slot int) { copy(kept[slot*n:], result) }, func(k, slot int) error { return check(k, kept[slot*n:][:n]) })
}

// Levels times searches that give levels.
func (p *Problem) Levels(s *Subject) Round {
	return fused(p, s, func(levels []int32) semiring.Search { return semiring.Search{Levels: levels} }, p.CheckLevels)
}

// Parents times searches that give a tree.
func (p *Problem) Parents(s *Subject) Round {
	return fused(p, s, func(parents []uint32) semiring.Search { return semiring.Search{Parents: parents} }, p.checkParents)
}

// Loop times the README's loop, which writes its own levels, up to reading them.
func (p *Problem) Loop(s *Subject) Round {
	n := p.matrix.Rows()
	result, kept := make([]int32, n), make([]int32, p.burst()*n)
	search := func(ctx context.Context, k int) error {
		a := s.Matrix
		frontier, visited := a.NewVector(p.Sources[k]), a.NewVector()
		levels := semiring.NewNumbers(a.Rows(), 1, semiring.Unreached)
		options := []semiring.Option{semiring.Not(visited).Replace()}
		if s.Direction != semiring.Auto {
			options = append(options, semiring.Force(s.Direction))
		}
		loop := semiring.NewLoop(ctx)
		for d := 0; d <= n && loop.Any(frontier); d++ { // a faulty backend must not loop for ever
			loop.Put(levels, semiring.Const(d), semiring.Mask(frontier))
			loop.Or(visited, visited, frontier)
			loop.VxM(frontier, frontier, a, options...)
		}
		loop.Check(levels.ReadInto(0, result))
		return errors.Join(loop.Err(), frontier.Close(), visited.Close(), levels.Close())
	}
	keep := func(slot int) { copy(kept[slot*n:], result) }
	return p.eachSource(s, search, keep, func(k, slot int) error { return p.CheckLevels(k, kept[slot*n:][:n]) })
}

// MultiSource times one call for all the sources. To check all levels inside
// the call would take longer than to find them, so only the warm-up is checked
// in full, and timed runs must repeat it at a few vertices.
func (p *Problem) MultiSource(s *Subject) Round {
	run := func(ctx context.Context, check func(k int, levels []int32) error) (probes [][8]int32, err error) {
		probes = make([][8]int32, len(p.Sources))
		delivered := 0
		err = semiring.FixedPointEach(ctx, s.Matrix, semiring.Searches{
			Sources: p.Sources, Direction: s.Direction,
			Levels: func(k int, levels []int32) error {
				for i := range probes[k] {
					probes[k][i] = levels[weight(uint32(8*k+i))>>32%uint64(len(levels))]
				}
				delivered++
				return check(k, levels)
			},
		})
		if err == nil && delivered != len(p.Sources) {
			err = fmt.Errorf("%w: %d searches for %d sources", ErrWrong, delivered, len(p.Sources))
		}
		return probes, err
	}
	var checked [][8]int32
	return func(ctx context.Context) (_ []time.Duration, err error) {
		if checked == nil {
			if checked, err = run(ctx, p.CheckLevels); err != nil {
				return nil, err
			}
		}
		var probes [][8]int32
		elapsed, err := s.timed(func() (err error) {
			probes, err = run(ctx, func(int, []int32) error { return nil })
			return err
		})
		if err == nil && !slices.Equal(probes, checked) {
			err = fmt.Errorf("%w: the levels differ from those of the run before", ErrWrong)
		}
		return []time.Duration{elapsed}, err
	}
}

type closenessSums struct {
	reached []uint32
	farness []uint64
}

// Closeness times the inward closeness of all vertices, so the problem's matrix
// must be the transpose of the subject's. Each run has a newly loaded matrix,
// so that nothing a backend keeps from an earlier one is left out of its time.
func (p *Problem) Closeness(s *Subject) Round {
	return func(ctx context.Context) ([]time.Duration, error) {
		if s.Matrix != nil && p.agreed.reached == nil {
			if _, err := algorithms.Closeness(ctx, s.Matrix, algorithms.ClosenessOptions{Vertices: p.Sources}); err != nil {
				return nil, err
			}
		}
		if err := s.Prepare(ctx); err != nil {
			return nil, err
		}
		var c *algorithms.Centrality
		elapsed, err := s.timed(func() (err error) {
			c, err = algorithms.Closeness(ctx, s.Matrix, algorithms.ClosenessOptions{})
			return err
		})
		if err != nil {
			return nil, err
		}
		return []time.Duration{elapsed}, p.CheckSums(c.Reached, c.Farness)
	}
}

// CheckSums checks all vertices' closeness sums: at the sources against the
// answers, and everywhere against the first sums that passed.
func (p *Problem) CheckSums(reached []uint32, farness []uint64) error {
	for k, v := range p.Sources {
		if want := p.Answers[k]; int(reached[v]) != want.Reached-1 || farness[v] != want.Farness {
			return p.wrong(k, fmt.Sprintf("reach %d and farness %d, not %d and %d", reached[v], farness[v], want.Reached-1, want.Farness))
		}
	}
	if p.agreed.reached == nil {
		p.agreed = closenessSums{reached, farness}
	}
	if !slices.Equal(reached, p.agreed.reached) || !slices.Equal(farness, p.agreed.farness) {
		return fmt.Errorf("%w: the closeness of some vertex differs from that of the first run", ErrWrong)
	}
	return nil
}

// Sums returns the closeness sums that all runs so far have agreed on.
func (p *Problem) Sums() (reached []uint32, farness []uint64) {
	return p.agreed.reached, p.agreed.farness
}
