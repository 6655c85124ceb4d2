// Package soak_test runs many kinds of search at once on one loaded matrix.
package soak_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/backend/reference"
	"github.com/boolblas/boolblas/semiring"
	"github.com/boolblas/boolblas/tests/testgraph"
)

var duration = flag.Duration("soak", time.Second, "how long the soak test runs")

const (
	goroutines = 64
	sources    = 80
)

// truth holds the reference backend's levels from the vertices below sources.
type truth [][]int32

func (want truth) bfs(ctx context.Context, a *semiring.Matrix, source uint32) error {
	r, err := algorithms.BFS(ctx, a, []uint32{source}, algorithms.BFSOptions{Parents: source%2 == 0})
	if err != nil {
		return err
	}
	for v, parent := range r.Parents {
		if level := want[source][v]; level > 0 && (want[source][parent] != level-1 || !a.Host().Has(parent, uint32(v))) {
			return fmt.Errorf("from %d, %d is no parent of %d", source, parent, v)
		}
	}
	return want.compare(int(source), r.Levels)
}

func (want truth) compare(source int, levels []int32) error {
	if !slices.Equal(levels, want[source]) {
		return fmt.Errorf("wrong levels from %d", source)
	}
	return nil
}

// loop leaves its vectors to the collector, as many programs will.
func (want truth) loop(ctx context.Context, a *semiring.Matrix, source uint32) error {
	frontier, visited := a.NewVector(source), a.NewVector(source)
	levels := slices.Repeat([]int32{semiring.Unreached}, a.Rows().Len())
	for level := int32(0); frontier.Any(); level++ {
		found, err := frontier.Indices()
		for _, v := range found {
			levels[v] = level
		}
		err = errors.Join(err, semiring.VxM(ctx, frontier, frontier, a, semiring.Not(visited).Replace()))
		if err = errors.Join(err, semiring.Or(visited, visited, frontier)); err != nil {
			return err
		}
	}
	return want.compare(int(source), levels)
}

func upTo(last uint32) (vertices []uint32) {
	for v := range last + 1 {
		vertices = append(vertices, v)
	}
	return vertices
}

func (want truth) multiSource(ctx context.Context, a *semiring.Matrix, last uint32) error {
	return algorithms.MultiSourceBFS(ctx, a, upTo(last), algorithms.MultiSourceBFSOptions{}, want.compare)
}

func (want truth) closeness(ctx context.Context, a *semiring.Matrix, last uint32) error {
	c, err := algorithms.Closeness(ctx, a, algorithms.ClosenessOptions{Outward: true, Vertices: upTo(last)})
	if err != nil {
		return err
	}
	var farness uint64
	for _, level := range want[last] {
		farness += uint64(max(level, 0))
	}
	if c.Farness[last] != farness {
		return fmt.Errorf("farness of %d is %d, not %d", last, c.Farness[last], farness)
	}
	return nil
}

func liveBytes() uint64 {
	var stats runtime.MemStats
	for range 4 { // cleanups and pools each hold memory for a cycle
		runtime.GC()
		time.Sleep(5 * time.Millisecond)
	}
	runtime.ReadMemStats(&stats)
	return stats.HeapAlloc
}

func TestSoak(t *testing.T) {
	defer goleak.VerifyNone(t)
	m := testgraph.Matrix(t, "kron:13")
	load := func(b backend.Backend) *semiring.Matrix {
		a, err := semiring.Load(t.Context(), b, m)
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { a.Close() })
		return a
	}
	var want truth
	err := algorithms.MultiSourceBFS(t.Context(), load(reference.New()), upTo(sources-1), algorithms.MultiSourceBFSOptions{},
		func(_ int, levels []int32) error {
			want = append(want, slices.Clone(levels))
			return nil
		})
	if err != nil {
		t.Fatal(err)
	}

	a := load(cpu.New(cpu.WithThreads(4)))
	tasks := []func(context.Context, *semiring.Matrix, uint32) error{want.bfs, want.loop, want.multiSource, want.closeness}
	var finished, cancelled atomic.Int64
	work := func(random *rand.Rand, end time.Time) {
		for first := true; (first || time.Now().Before(end)) && !t.Failed(); first = false {
			patience := time.Hour
			if random.IntN(2) == 0 {
				patience = time.Duration(random.Int64N(1 << random.IntN(24)))
			}
			ctx, cancel := context.WithTimeout(t.Context(), patience)
			switch err := tasks[random.IntN(len(tasks))](ctx, a, random.Uint32N(sources)); {
			case err == nil:
				finished.Add(1)
			case errors.Is(err, context.DeadlineExceeded):
				cancelled.Add(1)
			default:
				t.Error(err)
			}
			cancel()
		}
	}
	const rounds = 4
	var live [rounds]uint64
	for round := range uint64(rounds) {
		var all sync.WaitGroup
		end := time.Now().Add(*duration / rounds)
		for k := range uint64(goroutines) {
			all.Go(func() { work(rand.New(rand.NewPCG(round, k)), end) })
		}
		all.Wait()
		live[round] = liveBytes()
	}
	t.Logf("%d searches finished, %d cancelled; live bytes after each round: %v", finished.Load(), cancelled.Load(), live)
	if finished.Load() == 0 || cancelled.Load() == 0 {
		t.Error("the mix needs both finished and cancelled searches")
	}
	if live[rounds-1] > live[0]+live[0]/2 {
		t.Error("memory grows")
	}
	runtime.KeepAlive(want)
}
