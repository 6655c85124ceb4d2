package matrix_test

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/boolblas/boolblas/matrix"
)

func entries(m *matrix.Matrix) (edges []matrix.Edge) {
	for i, j := range m.All() {
		edges = append(edges, matrix.Edge{From: i, To: j})
	}
	return edges
}

func canonical(edges []matrix.Edge, change func(matrix.Edge) matrix.Edge) []matrix.Edge {
	out := make([]matrix.Edge, len(edges))
	for k, e := range edges {
		out[k] = change(e)
	}
	slices.SortFunc(out, func(a, b matrix.Edge) int { return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To)) })
	return slices.Compact(out)
}

func same(e matrix.Edge) matrix.Edge     { return e }
func reversed(e matrix.Edge) matrix.Edge { return matrix.Edge{From: e.To, To: e.From} }

func randomOrder(t rapid.TB, random *rand.Rand, n int) *matrix.Order {
	toNew := make([]uint32, n)
	for i, place := range random.Perm(n) {
		toNew[i] = uint32(place)
	}
	order, err := matrix.NewOrder("random", toNew)
	if err != nil {
		t.Fatal(err)
	}
	return order
}

func checkAgainstSorting(t rapid.TB, random *rand.Rand, rows, cols, count int, undirected bool) {
	b := matrix.Builder{Undirected: undirected, DropLoops: random.IntN(2) == 0}
	var edges []matrix.Edge
	for range min(count, rows*cols*4) {
		e := matrix.Edge{From: random.Uint32N(uint32(rows)), To: random.Uint32N(uint32(cols))}
		if b.Add(e.From, e.To); b.DropLoops && e.From == e.To {
			continue
		}
		if edges = append(edges, e); undirected {
			edges = append(edges, reversed(e))
		}
	}
	m, err := b.Build(context.Background(), rows, cols)
	if err != nil {
		t.Fatal(err)
	}
	expect := func(what string, got *matrix.Matrix, change func(matrix.Edge) matrix.Edge) {
		if !slices.Equal(entries(got), canonical(edges, change)) {
			t.Fatalf("%s of a %v is wrong", what, m)
		}
	}
	expect("the build", m, same)
	expect("the transpose", m.Transpose(), reversed)
	byRow, byCol := randomOrder(t, random, rows), randomOrder(t, random, cols)
	permuted, err := m.Permute(context.Background(), byRow, byCol)
	if err != nil {
		t.Fatal(err)
	}
	expect("a permutation", permuted, func(e matrix.Edge) matrix.Edge { return matrix.Edge{From: byRow.New(e.From), To: byCol.New(e.To)} })

	// A copy knows nothing of symmetry, and one with an entry less mostly has none.
	for drop := range min(2, m.Count()+1) {
		kept := entries(m)
		if drop == 1 {
			k := random.IntN(len(kept))
			kept = slices.Delete(kept, k, k+1)
		}
		fresh, err := matrix.FromEdges(rows, cols, kept)
		if want := rows == cols && slices.Equal(kept, canonical(kept, reversed)); err != nil || fresh.Symmetric() != want {
			t.Fatalf("%v: symmetric should be %v: %v", fresh, want, err)
		}
	}
}

func TestSmallMatrices(t *testing.T) {
	size := rapid.SampledFrom([]int{0, 1, 2, 3, 5, 63, 64, 65, 513})
	rapid.Check(t, func(t *rapid.T) {
		rows, cols, undirected := size.Draw(t, "rows"), size.Draw(t, "cols"), rapid.Bool().Draw(t, "undirected")
		if undirected {
			cols = rows
		}
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		checkAgainstSorting(t, random, rows, cols, rapid.IntRange(0, 1500).Draw(t, "edges"), undirected)
	})
}

func TestMatricesOfManyBlocks(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	checkAgainstSorting(t, random, 70_000, 70_000, 70_000, true)
	checkAgainstSorting(t, random, 3, 1_000_000, 70_000, false)
}

// A matrix this wide is transposed by blocks, and the others by a counting sort.
func TestWideMatrix(t *testing.T) {
	checkAgainstSorting(t, rand.New(rand.NewPCG(1, 0)), 300, 4_300_000, 70_000, false)
}

func TestFromCSRSortsRowsAndLeavesItsInput(t *testing.T) {
	indices := []uint32{2, 0, 2, 1}
	m, err := matrix.FromCSR(3, 3, []int64{0, 3, 3, 4}, indices)
	if err != nil {
		t.Fatal(err)
	}
	if want := []matrix.Edge{{From: 0, To: 0}, {From: 0, To: 2}, {From: 2, To: 1}}; !slices.Equal(entries(m), want) || !slices.Equal(indices, []uint32{2, 0, 2, 1}) {
		t.Errorf("got %v from %v", entries(m), indices)
	}
	if !m.Has(2, 1) || m.Has(1, 2) || m.Has(9, 0) {
		t.Error("Has disagrees with the entries")
	}
}

func TestBadInput(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	fault := func(_ any, err error) error { return err }
	square, _ := matrix.FromEdges(2, 2, nil)
	three, _ := matrix.NewOrder("three", []uint32{2, 1, 0})
	for name, c := range map[string]struct{ got, want error }{
		"negative size":     {fault(matrix.FromEdges(-1, 1, nil)), matrix.ErrSize},
		"huge size":         {fault(matrix.FromEdges(1, 1<<31, nil)), matrix.ErrSize},
		"row out of range":  {fault(matrix.FromEdges(2, 9, []matrix.Edge{{From: 2, To: 0}})), matrix.ErrIndex},
		"col out of range":  {fault(matrix.FromEdges(9, 2, []matrix.Edge{{From: 0, To: 2}})), matrix.ErrIndex},
		"undirected oblong": {fault((&matrix.Builder{Undirected: true}).Build(t.Context(), 2, 3)), matrix.ErrSize},
		"over budget":       {fault((&matrix.Builder{MaxMemory: 1000}).Build(t.Context(), 1e9, 1)), matrix.ErrMemory},
		"cancelled":         {fault(new(matrix.Builder).Build(cancelled, 2, 2)), context.Canceled},
		"few offsets":       {fault(matrix.FromCSR(2, 2, []int64{0, 0}, nil)), matrix.ErrSize},
		"short indices":     {fault(matrix.FromCSR(1, 2, []int64{0, 2}, []uint32{0})), matrix.ErrSize},
		"falling offsets":   {fault(matrix.FromCSR(2, 2, []int64{0, 2, 1}, []uint32{0})), matrix.ErrArgument},
		"index in CSR":      {fault(matrix.FromCSR(1, 2, []int64{0, 1}, []uint32{2})), matrix.ErrIndex},
		"order repeats":     {fault(matrix.NewOrder("", []uint32{1, 1})), matrix.ErrArgument},
		"order too high":    {fault(matrix.NewOrder("", []uint32{0, 2})), matrix.ErrIndex},
		"order too long":    {fault(square.Permute(t.Context(), three, nil)), matrix.ErrSize},
	} {
		if !errors.Is(c.got, c.want) {
			t.Errorf("%s: got %v, want %v", name, c.got, c.want)
		}
	}
}

func TestKnownSymmetric(t *testing.T) {
	b := matrix.Builder{Undirected: true}
	b.Add(0, 1)
	undirected, err := b.Build(t.Context(), 2, 2)
	if err != nil || !undirected.KnownSymmetric() {
		t.Errorf("an undirected graph is not known to be symmetric: %v", err)
	}
	for _, edges := range [][]matrix.Edge{{{From: 0, To: 1}}, {{From: 0, To: 1}, {From: 1, To: 0}}} {
		m, err := matrix.FromEdges(2, 2, edges)
		if err != nil || m.KnownSymmetric() {
			t.Fatalf("%v is known to be symmetric before anyone looked: %v", edges, err)
		}
		if want := len(edges) == 2; m.Symmetric() != want || m.KnownSymmetric() != want {
			t.Errorf("%v: want %v from both, once looked at", edges, want)
		}
	}
}
