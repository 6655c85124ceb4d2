//go:build linux && (amd64 || arm64)

package cuda

import (
	"fmt"
	"testing"

	"github.com/boolblas/boolblas/backend/backendtest"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
	"github.com/boolblas/boolblas/tests/testgraph"
)

type mode struct {
	name    string
	options Options
	// yields makes each launch last one level.
	yields bool
	// parts are those of the suite that the mode changes; nil is all.
	parts []string
	// slow modes take 128 MMAs for each VSS, and run only their own parts.
	slow bool
}

var (
	singleParts = []string{"known", "loop", "search"}
	batchParts  = []string{"known", "each"}
)

var modes = []mode{
	{name: "default"},
	{name: "integer", options: Options{Updates: Eager, Cores: IntegerCores}},
	{name: "lazy-switching", options: Options{Updates: Lazy, Cores: TensorCores, Switching: Always}, parts: singleParts},
	{name: "lazy-integer", options: Options{Updates: Lazy, Cores: IntegerCores, Switching: Always, Eta: 3}, parts: singleParts},
	{name: "lazy-never", options: Options{Updates: Lazy, Switching: Never}, parts: singleParts},
	{name: "lazy-calibrated", options: Options{Updates: Lazy}, parts: singleParts},
	{name: "lazy-trial", options: Options{Updates: Lazy, Switching: ByTrial}, parts: singleParts},
	{name: "no-reindexing", options: Options{NoReindexing: true, BatchWidth: 7}, parts: batchParts},
	{name: "no-tracking", options: Options{NoSetTracking: true, Cores: IntegerCores, BatchWidth: 130}, parts: batchParts},
	{name: "no-tracking-tensor", options: Options{NoSetTracking: true, NoReindexing: true, Cores: TensorCores, BatchWidth: 64}, parts: batchParts, slow: true},
	{name: "tensor", options: Options{Cores: TensorCores, NoFolding: true}, parts: []string{"known", "batch", "each"}},
	{name: "yielding", options: Options{Updates: Eager}, yields: true, parts: []string{"search", "each"}},
	{name: "yielding-lazy", options: Options{Updates: Lazy, Switching: Always}, yields: true, parts: singleParts},
}

func (m mode) check(t *testing.T, on schedule, o backendtest.Options) {
	t.Run(fmt.Sprintf("%s/schedule%d", m.name, on.seed), func(t *testing.T) {
		useDevice(t, on)
		b := open(t, m.options)
		if m.yields {
			b.timeSlice = 0
		}
		must(t, backendtest.Check(t.Context(), b, o))
	})
}

func TestConformance(t *testing.T) {
	for k, m := range modes {
		o := backendtest.Options{Seed: uint64(k), Effort: 0.05, Only: m.parts}
		if m.parts == nil {
			o.Only = []string{"known", "storage", "vector", "batch", "extras", "numbers", "lanes", "loop", "search", "each", "cancel", "concurrent"}
		}
		if k == 0 || k == 2 || !testing.Short() && !m.slow {
			m.check(t, schedules[k%2], o)
		}
	}
}

// Each mode runs the whole suite once, and then its own parts under the other
// schedules with other cases.
func TestConformanceLong(t *testing.T) {
	if !long {
		t.Skip("set BOOLBLAS_CUDA_LONG=1")
	}
	modes[0].check(t, schedules[0], backendtest.Options{})
	for k, m := range modes {
		for s, on := range schedules {
			o := backendtest.Options{Seed: uint64(100*k + s + 1), Effort: 0.1, Only: m.parts}
			if s == k%2 && !m.slow {
				o.Only = nil
			}
			m.check(t, on, o)
		}
	}
}

func TestRealGraphs(t *testing.T) {
	if !long {
		t.Skip("set BOOLBLAS_CUDA_LONG=1")
	}
	for _, file := range []string{"wiki-Vote.txt.gz", "Lederberg.tar.gz", "astro-ph.graph", "rome99.gr"} {
		g := testgraph.Read(t, file)
		expected := testgraph.ReadExpected(t, file, g)
		for k, m := range modes[:4] {
			t.Run(file+"/"+m.name, func(t *testing.T) {
				useDevice(t, schedules[k%3])
				a := load(t, open(t, m.options), g.Matrix)
				expected.CheckBFS(t, a)
				if m.parts == nil {
					expected.CheckMultiSourceBFS(t, a)
					expected.CheckCloseness(t, a, file == "rome99.gr" || file == "wiki-Vote.txt.gz" && m.options.Cores == IntegerCores)
				}
			})
		}
	}
}

func load(tb testing.TB, b *Backend, m *matrix.Matrix, options ...semiring.LoadOption) *semiring.Matrix {
	tb.Helper()
	a, err := semiring.Load(tb.Context(), b, m, options...)
	must(tb, err)
	tb.Cleanup(func() { must(tb, a.Close()) })
	return a
}
