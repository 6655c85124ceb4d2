package scaleout

import (
	"errors"
	"runtime"
	"testing"
	"time"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/internal/reduce"
	"github.com/boolblas/boolblas/internal/split"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
	"github.com/boolblas/boolblas/tests/testgraph"
)

// BenchmarkPieces gives the cost of cutting a run up, as a multiple of the plain
// run's time. Each way loads the matrix anew, and only saving is left out.
func BenchmarkPieces(b *testing.B) {
	const shards = 4
	for _, graph := range []string{"kron:18", "rgg:18", "out.douban", "web-NotreDame.tar.gz", "USA-road-d.NY.gr.gz"} {
		b.Run(graph, func(b *testing.B) {
			m := testgraph.Matrix(b, graph)
			var plain, chunked, sharded time.Duration
			for b.Loop() {
				plain += timed(b, m, func(a *semiring.Matrix) error {
					_, err := algorithms.Closeness(b.Context(), a, algorithms.ClosenessOptions{})
					return err
				})
				chunked += timed(b, m, func(a *semiring.Matrix) error { return runShard(b, a, 0, 1, 5*time.Minute) })
				for k := range shards {
					sharded += timed(b, m, func(a *semiring.Matrix) error { return runShard(b, a, k, shards, 0) })
				}
			}
			b.ReportMetric(plain.Seconds()/float64(b.N), "s/plain")
			b.ReportMetric(float64(chunked)/float64(plain), "checkpointed/plain")
			b.ReportMetric(float64(sharded)/float64(plain), "four-shards/plain")
		})
	}
}

func timed(b *testing.B, m *matrix.Matrix, do func(*semiring.Matrix) error) time.Duration {
	start := time.Now()
	a := must(semiring.Load(b.Context(), cpu.New(), m))
	if err := errors.Join(do(a), a.Close()); err != nil {
		b.Fatal(err)
	}
	return time.Since(start)
}

func runShard(b *testing.B, a *semiring.Matrix, k, shards int, every time.Duration) error {
	return Job{
		Total:   closenessOf(b, a.Host(), algorithms.ClosenessOptions{}),
		Sources: must(split.Shard(b.Context(), reduce.Of(a), k, shards)),
		Devices: []*semiring.Matrix{a}, Grain: 1024 * runtime.GOMAXPROCS(0),
		Every: every, Save: func() error { return nil }, Progress: func(int, int) {},
	}.Run(b.Context())
}
