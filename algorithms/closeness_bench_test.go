package algorithms_test

import (
	"fmt"
	"testing"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
	"github.com/boolblas/boolblas/tests/testgraph"
)

// BenchmarkTopCloseness compares the top 10 with the full run. The backend's
// set-up for many searches is timed in each; loading is not.
func BenchmarkTopCloseness(b *testing.B) {
	for _, name := range []string{
		"out.douban", "email-Enron.txt.gz", "soc-Slashdot0902.txt.gz", "web-NotreDame.tar.gz",
		"USA-road-d.NY.gr.gz", "rome99.gr", "kron:16", "urand:15",
	} {
		b.Run(name, func(b *testing.B) {
			m := testgraph.Matrix(b, name)
			b.Run("all", func(b *testing.B) { timeCloseness(b, m, cpu.New(), 0, algorithms.ClosenessOptions{}) })
			b.Run("top10", func(b *testing.B) { timeCloseness(b, m, cpu.New(), 10, algorithms.ClosenessOptions{}) })
		})
	}
}

// BenchmarkSweep times all-vertex closeness where the elimination sweep serves it,
// with the sweep's set-up, and as "again" a second time on the same matrix.
func BenchmarkSweep(b *testing.B) {
	for _, name := range []string{
		"USA-road-d.NY.gr.gz", "road-luxembourg-osm.mtx", "rome99.gr", "delaunay_n17.tar.gz", "rgg:17", "grid:400x400",
	} {
		b.Run(name, func(b *testing.B) {
			m := testgraph.Matrix(b, name)
			for _, threads := range []int{1, 2} {
				b.Run(fmt.Sprint("threads=", threads), func(b *testing.B) {
					timeCloseness(b, m, cpu.New(cpu.WithThreads(threads)), 0, algorithms.ClosenessOptions{})
				})
				b.Run(fmt.Sprint("again,threads=", threads), func(b *testing.B) {
					a := loadUntilDone(b, cpu.New(cpu.WithThreads(threads)), m)
					closenessOf(b, a, algorithms.ClosenessOptions{})
					for b.Loop() {
						closenessOf(b, a, algorithms.ClosenessOptions{})
					}
				})
			}
			b.Run("harmonic", func(b *testing.B) { timeCloseness(b, m, cpu.New(), 0, algorithms.ClosenessOptions{Harmonic: true}) })
			b.Run("without", func(b *testing.B) {
				timeCloseness(b, m, cpu.New(cpu.Without(cpu.EliminationSweep)), 0, algorithms.ClosenessOptions{})
			})
		})
	}
}

// timeCloseness times the top k, or for k = 0 all vertices, on a newly loaded m.
func timeCloseness(b *testing.B, m *matrix.Matrix, backend *cpu.Backend, k int, o algorithms.ClosenessOptions) {
	searches := 0
	o.Progress = func(done, _ int) { searches = done }
	for b.Loop() {
		b.StopTimer()
		a, err := semiring.Load(b.Context(), backend, m)
		if err != nil {
			b.Fatal(err)
		}
		b.StartTimer()
		if k == 0 {
			_, err = algorithms.Closeness(b.Context(), a, o)
		} else {
			_, err = algorithms.TopCloseness(b.Context(), a, k, algorithms.Ranking{}, o)
		}
		if a.Close(); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(searches), "searches")
}
