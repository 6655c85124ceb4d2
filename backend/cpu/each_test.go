package cpu

import (
	"fmt"
	"testing"

	"github.com/boolblas/boolblas/backend/backendtest"
)

func TestBatchesConform(t *testing.T) {
	for k, set := range Available() {
		for _, threads := range []int{1 + k, 4 + 2*k} {
			options := backendtest.Options{Seed: uint64(threads), Effort: 0.15, Only: []string{"batch", "each"}}
			if testing.Short() {
				options.Effort = 0.03
			}
			t.Run(fmt.Sprintf("%s/%dthreads", set, threads), func(t *testing.T) {
				b := New(WithInstructions(set), WithThreads(threads), withCosts(func(c *costs) { c.share = 0 }))
				if err := backendtest.Check(t.Context(), b, options); err != nil {
					t.Fatal(err)
				}
			})
		}
	}
}
