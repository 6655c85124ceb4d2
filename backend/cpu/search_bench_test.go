package cpu_test

import (
	"testing"

	"github.com/boolblas/boolblas/semiring"
	"github.com/boolblas/boolblas/tests/testgraph"
)

var suite = []string{
	"kron:22", "urand:22", "rgg:22", "USA-road-d.NY.gr.gz", "road-luxembourg-osm.mtx", "delaunay_n17.tar.gz",
	"web-NotreDame.tar.gz", "soc-Slashdot0902.txt.gz", "email-Enron.txt.gz", "out.douban",
}

// BenchmarkSearch times one search: fused, with each sink, and as a user's loop.
func BenchmarkSearch(b *testing.B) {
	for _, name := range suite {
		b.Run(name, func(b *testing.B) {
			a := loadWith(b, testgraph.Matrix(b, name))
			m := a.Host()
			sources := randomSources(m, 16)
			each := func(name string, search func(b *testing.B, source []uint32) error) {
				b.Run(name, func(b *testing.B) {
					for k := 0; b.Loop(); k = (k + 1) % len(sources) {
						if err := search(b, sources[k:k+1]); err != nil {
							b.Fatal(err)
						}
					}
				})
			}
			fused := func(s semiring.Search) func(*testing.B, []uint32) error {
				return func(b *testing.B, source []uint32) error {
					s.Sources = source
					_, err := semiring.FixedPoint(b.Context(), a, s)
					return err
				}
			}
			each("levels", fused(semiring.Search{Levels: make([]int32, m.Rows())}))
			each("parents", fused(semiring.Search{Parents: make([]uint32, m.Rows())}))
			each("loop", func(b *testing.B, source []uint32) error { return loop(b.Context(), a, source[0]) })
		})
	}
}
