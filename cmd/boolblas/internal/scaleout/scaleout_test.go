package scaleout

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/cmd/boolblas/internal/partial"
	"github.com/boolblas/boolblas/internal/split"
	"github.com/boolblas/boolblas/matrix"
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

func (r rank) SumFloats(values []float64) error {
	words := make([]uint64, len(values))
	for k, v := range values {
		words[k] = math.Float64bits(v)
	}
	r.gather(words, func(a, b uint64) uint64 { return math.Float64bits(math.Float64frombits(a) + math.Float64frombits(b)) })
	for k, word := range words {
		values[k] = math.Float64frombits(word)
	}
	return nil
}

func (r rank) Or(words []uint64) error {
	r.gather(words, func(a, b uint64) uint64 { return a | b })
	if r.number > 0 {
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

func closenessOf(tb testing.TB, m *matrix.Matrix, o algorithms.ClosenessOptions) partial.Result {
	return partial.Closeness{PartialCloseness: must(algorithms.NewPartialCloseness(tb.Context(), m, o))}
}

func restored(data []byte) partial.Result {
	return must(partial.Read(bufio.NewReader(bytes.NewReader(data))))
}

func newJob(tb testing.TB, graph string, devices int) Job {
	m := testgraph.Matrix(tb, graph)
	j := Job{
		Total:   closenessOf(tb, m, algorithms.ClosenessOptions{Harmonic: true}),
		Sources: must(split.Order(tb.Context(), m)), Grain: 16, Progress: func(int, int) {},
	}
	for range devices {
		a := must(semiring.Load(tb.Context(), cpu.New(), m))
		tb.Cleanup(func() { a.Close() })
		j.Devices = append(j.Devices, a)
	}
	return j
}

func stored(p partial.Result) []byte {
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

func TestAnyDivisionGivesTheSameBetweenness(t *testing.T) {
	base := newJob(t, "kron:8", 2)
	want := must(algorithms.Betweenness(t.Context(), base.Devices[0], algorithms.BetweennessOptions{}))
	blank := must(algorithms.NewPartialBetweenness(t.Context(), base.Devices[0].Host(), algorithms.BetweennessOptions{}))
	for size := 1; size <= 3; size++ {
		var saved []byte
		err := errors.Join(runRanks(size, func(ranks Ranks) error {
			j := base
			j.Total, j.Ranks, j.Every = partial.Betweenness{PartialBetweenness: blank.Empty()}, ranks, time.Nanosecond
			j.Save = func() error { saved = stored(j.Total); return nil }
			return j.Run(t.Context())
		})...)
		if err != nil {
			t.Fatal(err)
		}
		got := must(restored(saved).(partial.Betweenness).Result())
		if diff := cmp.Diff(want.Scores, got.Scores, cmpopts.EquateApprox(1e-9, 0)); diff != "" {
			t.Errorf("%d ranks: %s", size, diff)
		}
	}
}

func follows(err error) bool {
	var stopped *Stopped
	return errors.As(err, &stopped) && stopped.Cause == nil
}

// stuck finishes one chunk, and then only waits to be cancelled.
type stuck struct {
	partial.Result
	waiting *sync.WaitGroup
}

func (s stuck) Add(ctx context.Context, a *semiring.Matrix, sources []uint32, progress func(done, total int)) error {
	if s.Done().Count() == 0 {
		return s.Result.Add(ctx, a, sources, progress)
	}
	s.waiting.Done()
	<-ctx.Done()
	return ctx.Err()
}

func TestOneRankEndsALongRoundAndAllFinishedChunksAreSaved(t *testing.T) {
	const size = 3
	base := newJob(t, "grid:20x20", 1)
	ending, stop := context.WithCancel(t.Context())
	var waiting sync.WaitGroup
	waiting.Add(size)
	go func() { waiting.Wait(); stop() }()
	saved := 0
	results := runRanks(size, func(ranks Ranks) error {
		j := base
		j.Total, j.Ranks, j.Every = stuck{base.Total.Empty(), &waiting}, ranks, time.Hour
		j.Save = func() error { saved = j.Total.Done().Count(); return nil }
		if ranks.Rank() == 1 {
			return j.Run(ending)
		}
		return j.Run(t.Context())
	})
	if saved != size*base.Grain || !follows(results[0]) || !errors.Is(results[1], context.Canceled) || !follows(results[2]) {
		t.Errorf("%d sources were saved, and the ranks ended with %v", saved, results)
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
			j.Total = restored(saved)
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
	if !follows(results[0]) || !follows(results[1]) || !errors.Is(results[2], context.Canceled) {
		t.Fatalf("the ranks ended with %v", results)
	}
	if done := restored(saved).Done().Count(); done < 90 || done > 200 {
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
	if err := j.Run(t.Context()); !errors.Is(err, full) || j.Total.Done().Count() != j.Grain {
		t.Errorf("%v after %d sources", err, j.Total.Done().Count())
	}
}

func TestReductionCarriesAcrossPieces(t *testing.T) {
	const ranks, piece = 3, 1 << 18
	blank := newJob(t, "grid:262145x1", 0).Total // one vertex more than a piece
	h := semiring.Harmonic{Whole: 1 << 29, Fraction: math.MaxUint64}
	runRanks(ranks, func(r Ranks) error {
		p := blank.Empty().(partial.Closeness)
		for _, v := range []int{piece - 1, piece} {
			p.Sums.Reached[v], p.Sums.Farness[v], p.Sums.Harmonic[v] = 1<<29+1, 1<<60, h
		}
		if err := gather(r, p); err != nil {
			t.Error(err)
		}
		for _, v := range []int{piece - 1, piece} {
			if s := p.Sums; r.Rank() == 0 && (s.Reached[v] != ranks*(1<<29+1) || s.Farness[v] != ranks<<60 || s.Harmonic[v] != h.Times(ranks)) {
				t.Errorf("vertex %d sums to %d, %d, %v", v, s.Reached[v], s.Farness[v], s.Harmonic[v])
			}
		}
		return nil
	})
}
