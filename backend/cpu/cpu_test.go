package cpu

import (
	"errors"
	"fmt"
	"testing"

	"go.uber.org/goleak"

	"github.com/boolblas/boolblas/backend/backendtest"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// withCosts bends the cost model, so that small graphs take the paths of large ones.
func withCosts(change func(*costs)) Option { return func(b *Backend) { change(&b.costs) } }

var bentCosts = []struct {
	name    string
	storage Storage
	change  func(*costs)
}{
	{"measured", AutoStorage, func(*costs) {}},
	{"atomic", CSR, allAtomic},
	{"lazy", CSR, allLazy},
	{"atomic slices", BVSS, allAtomic},
	{"lazy slices", BVSS, allLazy},
	{"tiles", AutoStorage, allTiles},
	{"tiles in partitions", AutoStorage, func(c *costs) { allTiles(c); c.partitionVertices = 1 }},
	{"tiles for small levels", AutoStorage, func(c *costs) { allTiles(c); c.tileVertex = c.share * c.contention / 8 }},
	{"layouts in mid-search", AutoStorage, func(c *costs) { c.patience, c.haloPerEdge = 0.1, 1 }},
}

func allAtomic(c *costs) {
	c.claimingThreads = 2
	c.share, c.lazyEdgesPerWord, c.probeFill, c.fewEdges, c.patience = 0, 1e18, 1, -1, 0
}

func allLazy(c *costs) {
	c.share, c.lazyEdgesPerWord, c.probeFill, c.fewEdges, c.patience = 0, 0, 65, -1, 0
}

func allTiles(c *costs) { c.haloPerEdge, c.tileVertex, c.fewEdges, c.patience = 4, 0, -1, 0 }

func TestConformance(t *testing.T) {
	run := 0
	for _, set := range Available() {
		for _, bent := range bentCosts {
			threads := run%8 + 1
			run++
			options := backendtest.Options{Seed: uint64(run), Effort: 0.3}
			if testing.Short() {
				if set != PureGo && bent.name != "measured" {
					continue // the race detector sees only into the twins
				}
				options.Effort = 0.05
			}
			t.Run(fmt.Sprintf("%s/%s/%dthreads", set, bent.name, threads), func(t *testing.T) {
				b := New(WithInstructions(set), WithThreads(threads), withCosts(bent.change), WithStorage(bent.storage))
				if err := backendtest.Check(t.Context(), b, options); err != nil {
					t.Fatal(err)
				}
			})
		}
	}
}

func TestLongPath(t *testing.T) {
	if err := backendtest.Check(t.Context(), New(), backendtest.Options{Only: []string{"long"}}); err != nil {
		t.Fatal(err)
	}
}

func TestWrongOptionsFailAtLoad(t *testing.T) {
	m, err := matrix.FromEdges(2, 2, []matrix.Edge{{From: 0, To: 1}})
	if err != nil {
		t.Fatal(err)
	}
	for name, option := range map[string]Option{
		"negative threads": WithThreads(-1), "absurd threads": WithThreads(1 << 30), "unknown set": WithInstructions("mmx"),
		"unknown storage": WithStorage("tape"),
	} {
		if _, err := semiring.Load(t.Context(), New(option), m); !errors.Is(err, semiring.ErrArgument) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
