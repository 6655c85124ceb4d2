package backendtest

import (
	"slices"

	"github.com/boolblas/boolblas/semiring"
)

func checkPeel(t *trial) {
	a := t.loadSquare(t.graph(inTurn(t, families...), pick(t, sizes...)))
	m, n := a.Host(), a.Rows().Len()
	got := slices.Repeat([]uint32{semiring.NoVertex}, n)
	if t.oneIn(2) { // a backend may put off its order until a product
		t.must(semiring.ReduceRows(t.ctx, a.NewVector(), a))
	}
	t.step("Peel")
	t.must(semiring.Peel(t.ctx, a, got))

	want, counts := slices.Repeat([]uint32{semiring.NoVertex}, n), make([]int, n)
	for i, j := range m.All() {
		if i != j {
			counts[j]++
		}
	}
	for k, left := 0, n; left > 0; {
		before := left
		for v := range uint32(n) {
			if want[v] == semiring.NoVertex && counts[v] <= k {
				want[v], left = uint32(k), left-1
				for _, u := range m.Row(v) {
					counts[u]--
				}
			}
		}
		if left == before {
			k++
		}
	}
	expectEqual(t, "the thresholds", got, want)
}
