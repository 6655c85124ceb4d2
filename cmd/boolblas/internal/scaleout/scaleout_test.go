package scaleout

import (
	"bytes"
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/internal/split"
	"github.com/boolblas/boolblas/semiring"
	"github.com/boolblas/boolblas/tests/testgraph"
)

// rank is one of several goroutines that reduce through rank 0, as MPI's
// processes would. The tests of the command use MPI itself.
type rank struct {
	number int
	links  []chan []uint64
}

func (r rank) Rank() int { return r.number }
func (r rank) Size() int { return len(r.links) }

func (r rank) gather(values []uint64, combine func(a, b uint64) uint64) {
	if r.number > 0 {
		r.links[r.number] <- slices.Clone(values)
		return
	}
	for _, link := range r.links[1:] {
		for k, v := range <-link {
			values[k] = combine(values[k], v)
		}
	}
}

func (r rank) Sum(values []uint64) error {
	r.gather(values, func(a, b uint64) uint64 { return a + b })
	return nil
}

func (r rank) Or(words []uint64) error {
	if r.gather(words, func(a, b uint64) uint64 { return a | b }); r.number > 0 {
		copy(words, <-r.links[r.number])
		return nil
	}
	for _, link := range r.links[1:] {
		link <- slices.Clone(words)
	}
	return nil
}

func runRanks(size int, do func(Ranks) error) []error {
	links, results := make([]chan []uint64, size), make([]error, size)
	for k := range links {
		links[k] = make(chan []uint64)
	}
	var all sync.WaitGroup
	for k := range links {
		all.Go(func() { results[k] = do(rank{k, links}) })
	}
	all.Wait()
	return results
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func newJob(tb testing.TB, graph string, devices int) Job {
	m := testgraph.Matrix(tb, graph)
	j := Job{
		Total:   must(algorithms.NewPartialCloseness(tb.Context(), m, algorithms.ClosenessOptions{Harmonic: true})),
		Sources: must(split.Order(tb.Context(), m)), Grain: 16, Progress: func(int, int) {},
	}
	for range devices {
		a := must(semiring.Load(tb.Context(), cpu.New(), m))
		tb.Cleanup(func() { a.Close() })
		j.Devices = append(j.Devices, a)
	}
	return j
}

func stored(p *algorithms.PartialCloseness) []byte {
	var b bytes.Buffer
	must(p.WriteTo(&b))
	return b.Bytes()
}

func inOneCall(t *testing.T, j Job) []byte {
	whole := j.Total.Empty()
	if err := whole.Add(t.Context(), j.Devices[0], j.Sources, nil); err != nil {
		t.Fatal(err)
	}
	return stored(whole)
}

func TestAnyDivisionGivesTheSameSums(t *testing.T) {
	for devices := 1; devices <= 2; devices++ {
		base := newJob(t, "kron:8", devices)
		want := inOneCall(t, base)
		for size := 1; size <= 3; size++ {
			for _, every := range []time.Duration{0, time.Nanosecond, time.Hour} {
				var saved, got []byte
				last := 0
				err := errors.Join(runRanks(size, func(ranks Ranks) error {
					j := base
					j.Total, j.Ranks, j.Every = base.Total.Empty(), ranks, every
					if ranks.Rank() == 0 {
						j.Save = func() error { saved = stored(j.Total); return nil }
						j.Progress = func(done, _ int) { last = done }
						defer func() { got = stored(j.Total) }()
					}
					return j.Run(t.Context())
				})...)
				if err != nil || !bytes.Equal(got, want) || every > 0 && !bytes.Equal(saved, want) || last != len(base.Sources) {
					t.Errorf("%d devices, %d ranks, saving every %v: wrong sums, or progress to %d, or %v", devices, size, every, last, err)
				}
			}
		}
	}
}

func TestOneRankStopsAllAndFewerResume(t *testing.T) {
	base := newJob(t, "grid:20x20", 1)
	var saved []byte
	ending, stop := context.WithCancel(t.Context())
	defer stop()
	attempt := func(ranks Ranks) error {
		j, ctx := base, t.Context()
		j.Total, j.Ranks, j.Every = base.Total.Empty(), ranks, time.Nanosecond
		j.Save = func() error { saved = stored(j.Total); return nil }
		if ranks.Rank() == 0 && saved != nil {
			j.Total = must(algorithms.ReadPartialCloseness(bytes.NewReader(saved)))
		}
		if ranks.Rank() == 2 {
			ctx, j.Progress = ending, func(done, _ int) {
				if done > 100 {
					stop()
				}
			}
		}
		return j.Run(ctx)
	}
	results := runRanks(3, attempt)
	if !errors.Is(results[0], ErrStopped) || !errors.Is(results[1], ErrStopped) || !errors.Is(results[2], context.Canceled) {
		t.Fatalf("the ranks ended with %v", results)
	}
	if done := must(algorithms.ReadPartialCloseness(bytes.NewReader(saved))).Sources.Count(); done < 90 || done > 200 {
		t.Errorf("%d sources were saved", done)
	}
	if err := errors.Join(runRanks(2, attempt)...); err != nil || !bytes.Equal(saved, inOneCall(t, base)) {
		t.Errorf("wrong sums after resuming, or %v", err)
	}
}

func TestRanksMustHoldOneGraph(t *testing.T) {
	jobs := []Job{newJob(t, "grid:3x2", 1), newJob(t, "grid:3x2", 1), newJob(t, "grid:2x3", 1)}
	for k, err := range runRanks(3, func(ranks Ranks) error {
		j := jobs[ranks.Rank()]
		j.Ranks = ranks
		return j.Run(t.Context())
	}) {
		if err == nil || !strings.Contains(err.Error(), "same graph") {
			t.Errorf("rank %d: %v", k, err)
		}
	}
}

func TestFailedSaveEndsTheRun(t *testing.T) {
	j, full := newJob(t, "grid:10x10", 1), errors.New("full")
	j.Every, j.Save = time.Nanosecond, func() error { return full }
	if err := j.Run(t.Context()); !errors.Is(err, full) || j.Total.Sources.Count() != j.Grain {
		t.Errorf("%v after %d sources", err, j.Total.Sources.Count())
	}
}

func TestReductionCarriesAcrossPieces(t *testing.T) {
	const ranks = 3
	blank := newJob(t, "grid:262145x1", 0).Total // one vertex more than a piece
	h := semiring.Harmonic{Whole: 1 << 29, Fraction: math.MaxUint64}
	runRanks(ranks, func(r Ranks) error {
		p := blank.Empty()
		for _, v := range []int{piece - 1, piece} {
			p.Sums.Reached[v], p.Sums.Farness[v], p.Sums.Harmonic[v] = 1<<29+1, 1<<60, h
		}
		must(reduce(r, p, false))
		for _, v := range []int{piece - 1, piece} {
			if s := p.Sums; r.Rank() == 0 && (s.Reached[v] != ranks*(1<<29+1) || s.Farness[v] != ranks<<60 || s.Harmonic[v] != h.Times(ranks)) {
				t.Errorf("vertex %d sums to %d, %d, %v", v, s.Reached[v], s.Farness[v], s.Harmonic[v])
			}
		}
		return nil
	})
}
