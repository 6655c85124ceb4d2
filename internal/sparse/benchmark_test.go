package sparse_test

import (
	"testing"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/internal/sparse"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/tests/testgraph"
)

// BenchmarkDirections shows whether Auto takes the faster kernel: for C⟨A⟩ = A·A,
// and for the sum that counts triangles.
func BenchmarkDirections(b *testing.B) {
	for _, name := range []string{"email-Enron.txt.gz", "soc-Slashdot0902.txt.gz", "delaunay_n17.tar.gz", "kron:15"} {
		m := testgraph.Matrix(b, name)
		run := func() *sparse.Run { return sparse.NewRun(b.Context(), parallel.Workers(), 0) }
		up, err := run().Select(m, func(i, j uint32) bool {
			return len(m.Row(i)) < len(m.Row(j)) || len(m.Row(i)) == len(m.Row(j)) && i < j
		})
		if err != nil {
			b.Fatal(err)
		}
		for direction, label := range []string{"auto", "push", "pull"} {
			squared := func(a *matrix.Matrix) sparse.Product {
				return sparse.Product{A: a, B: a, Mask: sparse.Mask{Matrix: a}, Direction: backend.Direction(direction)}
			}
			b.Run(name+"/product/"+label, func(b *testing.B) {
				for b.Loop() {
					if _, _, err := run().Multiply(squared(m)); err != nil {
						b.Fatal(err)
					}
				}
			})
			b.Run(name+"/sum/"+label, func(b *testing.B) {
				for b.Loop() {
					if _, err := run().Sum(squared(up)); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
