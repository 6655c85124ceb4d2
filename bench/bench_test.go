package bench_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/reference"
	"github.com/boolblas/boolblas/bench"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

var allTasks = []bench.Task{bench.Levels, bench.Parents, bench.Loop, bench.MultiSource, bench.Closeness}

// ring is the directed cycle of 0 to 5 with extra edges. Vertex 6 is a dead
// end, 7 has only a loop and 8 is isolated.
func ring(t *testing.T, extra ...matrix.Edge) *matrix.Matrix {
	t.Helper()
	b := matrix.Builder{}
	for v := range uint32(6) {
		b.Add(v, (v+1)%6)
	}
	b.Add(2, 6)
	b.Add(7, 7)
	b.AddEdges(extra)
	m, err := b.Build(t.Context(), 9, 9)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestRunReportsEachTask(t *testing.T) {
	for _, task := range allTasks {
		var turns []string
		results, err := bench.Run(t.Context(), task, ring(t),
			[]bench.Contender{{Backend: reference.New()}, {Name: "other", Backend: reference.New()}},
			bench.Options{Duration: time.Nanosecond, Trace: true, Progress: func(round int, name string) {
				turns = append(turns, fmt.Sprint(round, name))
			}})
		if err != nil {
			t.Fatalf("%s: %v", task, err)
		}
		if len(results) != 2 || !slices.Equal(turns[:2], []string{"1reference", "1other"}) {
			t.Fatalf("%s: %d results from turns %v", task, len(results), turns)
		}
		sources, reached := 6, 7.0
		if task == bench.Closeness {
			sources, reached = 7, (6*6+7)/7.0
		}
		for _, r := range results {
			if r.Sources != sources || r.Reached != reached || r.Runs == 0 || r.Min > r.Median || r.Mean > r.Max {
				t.Errorf("%s: %+v", task, r)
			}
			if task != bench.Closeness && (len(r.Trace) < 5 || r.Trace[4].Level != 5) {
				t.Errorf("%s: trace %v", task, r.Trace)
			}
		}
	}
}

// mistaken computes on another graph than the one that it is given.
type mistaken struct {
	backend.Backend
	other *matrix.Matrix
}

func (b mistaken) Load(ctx context.Context, _ *matrix.Matrix, layout backend.Layout) (backend.Matrix, error) {
	return b.Backend.Load(ctx, b.other, layout)
}

func TestAWrongResultFailsTheRun(t *testing.T) {
	plain, shortcut, wider := ring(t), ring(t, matrix.Edge{From: 0, To: 3}), ring(t, matrix.Edge{From: 1, To: 8})
	for name, c := range map[string][2]*matrix.Matrix{
		"too short": {plain, shortcut}, "too long": {shortcut, plain}, "too many": {plain, wider}, "too few": {wider, plain},
	} {
		for _, task := range allTasks {
			_, err := bench.Run(t.Context(), task, c[0], []bench.Contender{
				{Backend: reference.New()}, {Name: "faulty", Backend: mistaken{reference.New(), c[1]}},
			}, bench.Options{Sources: []uint32{0}, Duration: time.Nanosecond})
			if !errors.Is(err, bench.ErrWrong) || !strings.HasPrefix(err.Error(), "faulty: ") {
				t.Errorf("%s, %s: %v", task, name, err)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	m, one := ring(t), []bench.Contender{{Backend: reference.New()}}
	wide, _ := matrix.FromEdges(2, 3, nil)
	edgeless, _ := matrix.FromEdges(3, 3, nil)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	run := func(task bench.Task, m *matrix.Matrix, contenders []bench.Contender, o bench.Options) error {
		_, err := bench.Run(t.Context(), task, m, contenders, o)
		return err
	}
	_, stopped := bench.Run(cancelled, bench.Levels, m, one, bench.Options{})
	for name, c := range map[string][2]error{
		"task":         {run("dfs", m, one, bench.Options{}), matrix.ErrArgument},
		"no matrix":    {run(bench.Levels, nil, one, bench.Options{}), matrix.ErrArgument},
		"no contender": {run(bench.Levels, m, nil, bench.Options{}), matrix.ErrArgument},
		"no backend":   {run(bench.Levels, m, []bench.Contender{{}}, bench.Options{}), matrix.ErrArgument},
		"no edges":     {run(bench.Levels, edgeless, one, bench.Options{}), matrix.ErrArgument},
		"count":        {run(bench.Levels, m, one, bench.Options{Count: -1}), matrix.ErrArgument},
		"forced":       {run(bench.Closeness, m, []bench.Contender{{Backend: reference.New(), Direction: semiring.Pull}}, bench.Options{}), matrix.ErrArgument},
		"rectangular":  {run(bench.Levels, wide, one, bench.Options{}), matrix.ErrSize},
		"source":       {run(bench.Levels, m, one, bench.Options{Sources: []uint32{9}}), matrix.ErrIndex},
		"cancelled":    {stopped, context.Canceled},
	} {
		if !errors.Is(c[0], c[1]) {
			t.Errorf("%s: %v, want %v", name, c[0], c[1])
		}
	}
}
