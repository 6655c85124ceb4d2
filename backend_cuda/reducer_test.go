//go:build linux && (amd64 || arm64)

package cuda

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/distsum"
	"github.com/boolblas/boolblas/semiring"
	"github.com/boolblas/boolblas/tests/testgraph"
)

func TestFoldingChangesNoSum(t *testing.T) {
	useDevice(t, schedules[0])
	graphs := 12
	if long {
		graphs = 100
	}
	plain := open(t, Options{NoFolding: true})
	folding := []*Backend{
		open(t, Options{}), open(t, Options{BatchWidth: 40, NoReindexing: true}), open(t, Options{BatchWidth: 100, Cores: IntegerCores}),
	}
	all := backend.Sums{Reached: []uint32{}, Farness: []uint64{}, Harmonic: []backend.Harmonic{}, Eccentricity: []uint32{}}
	random := rand.New(rand.NewPCG(1, 2))
	folded := 0
	for k := range graphs {
		m := testgraph.Bushy(random, 40+random.IntN(120))
		n := m.Rows()
		searches := semiring.Searches{Transposed: random.IntN(2) == 0}
		for v := range uint32(n) {
			searches.Sources = append(searches.Sources, v)
		}
		if k%4 == 3 {
			searches.MaxDepth = new(1 + random.IntN(6))
		}
		sums := func(b *Backend) (backend.Sums, bool) {
			s, sums := searches, distsum.Like(all, n)
			if k%5 == 4 {
				s.BySource = sums
			} else {
				s.ByTarget = sums
			}
			a := load(t, b, m, asNumbered)
			before := len(b.orders)
			must(t, semiring.FixedPointEach(t.Context(), a, s))
			return sums, len(b.orders) > before // a core has an order of its own
		}
		want, hasCore := sums(plain)
		equal(t, "a core without folding", hasCore, false)
		got, hasCore := sums(folding[k%len(folding)])
		equal(t, fmt.Sprint("the sums of graph ", k), got, want)
		if hasCore {
			folded++
		}
	}
	if folded < graphs/2 {
		t.Errorf("only %d of %d graphs were folded", folded, graphs)
	}
}
