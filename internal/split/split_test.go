package split

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/gen"
)

func orderOf(t *testing.T, m *matrix.Matrix, err error) []uint32 {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	order, err := Order(t.Context(), m)
	if err != nil {
		t.Fatal(err)
	}
	return order
}

func TestSharesHoldEachVertexOnceOnAnyThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	random := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{0, 1, 2, 3, 100, 30_000} {
		for _, undirected := range []bool{false, true} {
			b := matrix.Builder{Undirected: undirected}
			for range n { // sparse enough for trees, small components and isolated vertices
				b.Add(random.Uint32N(uint32(n)), random.Uint32N(uint32(n)))
			}
			m, err := b.Build(t.Context(), n, n)
			runtime.GOMAXPROCS(1)
			order := orderOf(t, m, err)
			if runtime.GOMAXPROCS(5); !slices.Equal(order, orderOf(t, m, err)) {
				t.Errorf("the order of %d vertices depends on the threads", n)
			}
			for _, shares := range []int{1, 2, 3, 7, 200} {
				var all []uint32
				for k := range shares {
					share := Share(order, k, shares)
					if all = append(all, share...); len(share) > n/shares+maxRuns {
						t.Errorf("share %d of %d has %d of %d vertices", k, shares, len(share), n)
					}
				}
				if slices.Sort(all); len(slices.Compact(all)) != n || n > 0 && all[n-1] != uint32(n-1) {
					t.Errorf("%d shares do not hold each of %d vertices once", shares, n)
				}
			}
		}
	}
}

func TestRunsAreCompactInAShuffledGrid(t *testing.T) {
	const side = 256
	grid, err := gen.Grid(t.Context(), side, side)
	if err != nil {
		t.Fatal(err)
	}
	toNew := make([]uint32, side*side)
	for old, place := range rand.New(rand.NewPCG(3, 4)).Perm(side * side) {
		toNew[old] = uint32(place)
	}
	shuffle, err := matrix.NewOrder("shuffle", toNew)
	if err != nil {
		t.Fatal(err)
	}
	m, err := grid.Permute(t.Context(), shuffle, shuffle)
	runOf := make([]int, side*side)
	for place, v := range orderOf(t, m, err) {
		runOf[v] = place / regionSize
	}
	cut := 0
	for v, w := range m.All() {
		if runOf[v] != runOf[w] {
			cut++
		}
	}
	// Squares would cut 2% of the edges, the rings of one search 9%, and no order 97%.
	if share := float64(cut) / float64(m.Count()); share > 0.05 {
		t.Errorf("runs cut %.1f%% of the edges", 100*share)
	}
}

func TestTreesFollowTheirRoots(t *testing.T) {
	const ring = 3 * regionSize
	var b matrix.Builder
	for v := range uint32(ring) {
		b.Add(v, (v+1)%ring)
		b.Add(ring+v, v)
		b.Add(ring+v, 2*ring+v)
		b.Add(2*ring+v, ring+v)
	}
	m, err := b.Build(t.Context(), 3*ring, 3*ring)
	for tree := range slices.Chunk(orderOf(t, m, err), 3) {
		if tree[1] != tree[0]+ring || tree[2] != tree[1]+ring {
			t.Fatalf("%v is not a root with its tree", tree)
		}
	}
}

// The hashes are those of release a0031b5. Its parts merge with new ones only while they hold.
func TestSharesAreThoseOfTheRelease(t *testing.T) {
	for spec, want := range map[string]uint64{
		"kron:14": 2369354885555319714, "grid:300x50": 5426487015841742852, "rgg:14": 11392336304254752242,
	} {
		m, err := gen.FromSpec(t.Context(), spec, gen.Options{})
		order, hash := orderOf(t, m, err), uint64(0)
		for k := range 3 {
			for _, v := range Share(order, k, 3) {
				hash = hash*1099511628211 + uint64(v)
			}
		}
		if hash != want {
			t.Errorf("the shares of %s have changed", spec)
		}
	}
}
