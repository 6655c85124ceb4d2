package reduce_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/boolblas/boolblas/internal/reduce"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/tests/testgraph"
)

func undirected(t *testing.T, n int, edges [][2]uint32) *matrix.Matrix {
	t.Helper()
	b := matrix.Builder{Undirected: true}
	for _, e := range edges {
		b.Add(e[0], e[1])
	}
	m, err := b.Build(t.Context(), n, n)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func reduced(t *testing.T, m *matrix.Matrix, rules reduce.Rules, threads int) *reduce.Reduction {
	t.Helper()
	r, err := reduce.New(m).Reduce(t.Context(), rules, threads)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestFoldLeavesOnlyTheCore(t *testing.T) {
	// A ring of 6 with two twins of vertex 0, a path of 3 and a leaf, and a lone vertex.
	m := undirected(t, 13, [][2]uint32{
		{0, 1}, {1, 2}, {2, 3}, {3, 4}, {4, 5}, {5, 0}, {6, 1}, {6, 5}, {7, 1}, {7, 5}, {3, 8}, {8, 9}, {9, 10}, {7, 11},
	})
	for rules, want := range map[reduce.Rules]int{{}: 13, {TreeHeight: 1}: 10, {TreeHeight: 3}: 8, {Twins: true}: 11, reduce.ForSums: 6} {
		if got := reduced(t, m, rules, 1).Core.Rows(); got != want {
			t.Errorf("%+v leaves %d vertices, not %d", rules, got, want)
		}
	}
}

func TestTheCoreIsTheSubgraphOfItsVerticesOnAnyThreads(t *testing.T) {
	for seed := range uint64(100) {
		m := testgraph.Bushy(rand.New(rand.NewPCG(seed, 1)), 30)
		r, again := reduced(t, m, reduce.ForSums, 1), reduced(t, m, reduce.ForSums, 4)
		if !slices.Equal(r.Nodes, again.Nodes) || !r.Core.Equal(again.Core) || !r.Transpose.Equal(r.Core.Transpose()) {
			t.Fatalf("seed %d: the reductions or the transposes differ", seed)
		}
		for x, u := range r.Vertices {
			for y, v := range r.Vertices {
				if r.Core.Has(uint32(x), uint32(y)) != (m.Has(u, v) && u != v) {
					t.Fatalf("seed %d: the core is wrong about the arc from %d to %d", seed, u, v)
				}
			}
		}
	}
}

func TestTheSequenceKeepsComponentsAndNeighboursTogether(t *testing.T) {
	const batch, n = 512, 32 * 512
	var edges [][2]uint32 // two rings: the even vertices and the odd
	for v := range uint32(n) {
		edges = append(edges, [2]uint32{v, (v + 2) % n})
	}
	r, unbroken := reduced(t, undirected(t, n, edges), reduce.ForSums, 1), 0
	for sources := range slices.Chunk(r.Sequence, batch) {
		if slices.ContainsFunc(sources, func(v uint32) bool { return v%2 != sources[0]%2 || r.Components[v] != v%2 }) {
			t.Fatal("a batch has sources in both rings")
		}
		// A ring of even length is bipartite, so a stretch has each second vertex of it.
		oneColour := !slices.ContainsFunc(sources, func(v uint32) bool { return v%4 != sources[0]%4 })
		if oneColour && slices.Max(sources)-slices.Min(sources) < 4*batch {
			unbroken++
		}
	}
	if unbroken < n/batch-8 {
		t.Errorf("only %d batches are unbroken stretches of a ring", unbroken)
	}
}
