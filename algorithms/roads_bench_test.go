package algorithms_test

import (
	"fmt"
	"testing"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/semiring"
	"github.com/boolblas/boolblas/tests/testgraph"
)

// BenchmarkRoads times the measures of all vertices on graphs with small separators.
// Loading and all preparation are timed too.
func BenchmarkRoads(b *testing.B) {
	for _, name := range []string{"USA-road-d.NY.gr.gz", "road-luxembourg-osm.mtx", "delaunay_n17.tar.gz"} {
		b.Run(name, func(b *testing.B) {
			m := testgraph.Matrix(b, name)
			run := func(task string, measure func(a *semiring.Matrix) error) {
				b.Run(task, func(b *testing.B) {
					for b.Loop() {
						a, err := semiring.Load(b.Context(), cpu.New(), m)
						if err != nil {
							b.Fatal(err)
						}
						err = measure(a)
						_ = a.Close()
						if err != nil {
							b.Fatal(err)
						}
					}
				})
			}
			closeness := func(task string, o algorithms.ClosenessOptions) {
				run(task, func(a *semiring.Matrix) error { return errorOf(algorithms.Closeness(b.Context(), a, o)) })
			}
			closeness("closeness", algorithms.ClosenessOptions{})
			closeness("harmonic", algorithms.ClosenessOptions{Harmonic: true})
			for _, depth := range []int{20, 100, 400} {
				closeness(fmt.Sprint("depth=", depth), algorithms.ClosenessOptions{MaxDepth: &depth})
			}
			run("eccentricity", func(a *semiring.Matrix) error {
				return errorOf(algorithms.Eccentricity(b.Context(), a, algorithms.EccentricityOptions{}))
			})
		})
	}
}
