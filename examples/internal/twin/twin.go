// Package twin tests and times an example beside its twin: the same algorithm as
// a plain Go loop over the CSR arrays, on one thread, with its buffers reused.
package twin

import (
	"context"
	"flag"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/backend/reference"
	"github.com/boolblas/boolblas/examples/program"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
	"github.com/boolblas/boolblas/tests/testgraph"
)

// Query is two vertices, of which an example takes what it needs.
type Query struct{ From, To uint32 }

// Pair is an example and its twin. Each prepares for a graph, and returns a
// function that answers a query. An answer may share memory with the next.
type Pair[Answer any] struct {
	Ours  func(ctx context.Context, a *semiring.Matrix) func(Query) (Answer, error)
	Plain func(m *matrix.Matrix) func(Query) Answer
	// Agree compares two answers. Nil asks for the same.
	Agree func(m *matrix.Matrix, got, want Answer) bool
	// Undirected is as in program.Needs.
	Undirected bool
	// Queries is how many one timing takes; zero means one.
	Queries int
	// Graphs replaces the graphs that are timed.
	Graphs []string
}

// Test compares the two on small graphs, on the CPU and reference backends.
func (p Pair[Answer]) Test(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	graphs := []*matrix.Matrix{testgraph.Matrix(t, "kron:11"), testgraph.Matrix(t, "grid:40x30")}
	for n := 1; n < 700; n += 1 + n/2 {
		edges := make([]matrix.Edge, random.IntN(4*n))
		for k := range edges {
			edges[k] = matrix.Edge{From: random.Uint32N(uint32(n)), To: random.Uint32N(uint32(n))}
		}
		graphs = append(graphs, Must(matrix.FromEdges(n, n, edges)))
	}
	for _, b := range []backend.Backend{cpu.New(), reference.New()} {
		for _, m := range graphs {
			if b.Name() == "cpu" || m.Rows() < 300 {
				p.prepare(t, b, m, min(max(p.Queries, 2), 20))
			}
		}
	}
}

// prepare checks the answers to some queries, and returns functions that repeat them.
func (p Pair[Answer]) prepare(tb testing.TB, b backend.Backend, m *matrix.Matrix, count int) (runOurs, runPlain func(), first Query) {
	if p.Undirected {
		m = Must(program.Undirected(tb.Context(), m))
	}
	a := Must(semiring.Load(tb.Context(), b, m))
	tb.Cleanup(func() { _ = a.Close() })
	ours, plain, queries := p.Ours(tb.Context(), a), p.Plain(m), drawQueries(m, count)
	for _, q := range queries {
		got, want := Must(ours(q)), plain(q)
		if p.Agree == nil && !reflect.DeepEqual(got, want) || p.Agree != nil && !p.Agree(m, got, want) {
			tb.Fatalf("%v on %s, query %v: the example and its twin disagree", m, b.Name(), q)
		}
	}
	runOurs = func() {
		for _, q := range queries {
			Must(ours(q))
		}
	}
	runPlain = func() {
		for _, q := range queries {
			plain(q)
		}
	}
	return runOurs, runPlain, queries[0]
}

// drawQueries prefers vertices that have an edge out.
func drawQueries(m *matrix.Matrix, count int) []Query {
	random := rand.New(rand.NewPCG(3, 4))
	vertex := func() (v uint32) {
		for range 100 {
			if v = random.Uint32N(uint32(m.Rows())); len(m.Row(v)) > 0 {
				break
			}
		}
		return v
	}
	queries := make([]Query, count)
	for k := range queries {
		queries[k] = Query{vertex(), vertex()}
	}
	return queries
}

var graphs = flag.String("graphs", "soc-Slashdot0902.txt.gz,web-NotreDame.tar.gz,USA-road-d.NY.gr.gz,kron:20", "the graphs to time")

var alone = flag.Bool("alone", false, "time the example without its twin")

// Benchmark gives the two turns, and reports the median time of each for one query.
func (p Pair[Answer]) Benchmark(b *testing.B) {
	if p.Graphs == nil {
		p.Graphs = strings.Split(*graphs, ",")
	}
	for _, name := range p.Graphs {
		b.Run(name, func(b *testing.B) {
			count := max(p.Queries, 1)
			runOurs, runPlain, first := p.prepare(b, cpu.New(), testgraph.Matrix(b, name), count)
			runOurs() // the backend builds its layouts once they are in demand
			var ours, plain []float64
			for b.Loop() {
				ours = append(ours, microseconds(runOurs)/float64(count))
				if !*alone {
					plain = append(plain, microseconds(runPlain)/float64(count))
				}
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(median(ours), "ours-µs")
			if *alone { // for the caller that times another library
				b.ReportMetric(float64(first.From), "first-source")
				return
			}
			b.ReportMetric(median(plain), "twin-µs")
			b.ReportMetric(median(plain)/median(ours), "speed-up")
		})
	}
}

func microseconds(run func()) float64 {
	start := time.Now()
	run()
	return time.Since(start).Seconds() * 1e6
}

func median(times []float64) float64 { return slices.Sorted(slices.Values(times))[len(times)/2] }

// Must panics on an error, which fails the test.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// SameSet is an Agree for lists of vertices in any order.
func SameSet(_ *matrix.Matrix, got, want []uint32) bool {
	return slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want)))
}

// Fill sets each element of s.
func Fill[T any](s []T, value T) {
	for i := range s {
		s[i] = value
	}
}
