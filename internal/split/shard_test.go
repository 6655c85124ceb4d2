package split_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/boolblas/boolblas/internal/reduce"
	"github.com/boolblas/boolblas/internal/split"
	"github.com/boolblas/boolblas/tests/testgraph"
)

func TestAShardIsItsShareListedClassByClass(t *testing.T) {
	for seed := range uint64(30) {
		m := testgraph.Bushy(rand.New(rand.NewPCG(seed, 3)), 200)
		analysis := reduce.New(m)
		for _, shards := range []int{1, 3} {
			sources, err := split.Shard(t.Context(), analysis, shards-1, shards)
			order, errOrder := split.Order(t.Context(), m)
			if err != nil || errOrder != nil {
				t.Fatal(err, errOrder)
			}
			share := split.Share(order, shards-1, shards)
			if !slices.Equal(slices.Sorted(slices.Values(sources)), slices.Sorted(slices.Values(share))) {
				t.Fatalf("seed %d: shard %d is not its share", seed, shards)
			}
			fold, err := analysis.Fold(t.Context(), reduce.ForSums, 1)
			if err != nil {
				t.Fatal(err)
			}
			if analysis.Deep() || fold.Nodes == nil {
				continue
			}
			var classes []uint32
			for _, v := range sources {
				for fold.Nodes[v].Hangs {
					v = fold.Nodes[v].Parent
				}
				if fold.Nodes[v].Core != reduce.None {
					classes = append(classes, fold.Nodes[v].Core)
				}
			}
			classes = slices.Compact(classes)
			if len(slices.Compact(slices.Sorted(slices.Values(classes)))) != len(classes) {
				t.Fatalf("seed %d: a class is not in one piece", seed)
			}
		}
	}
}
