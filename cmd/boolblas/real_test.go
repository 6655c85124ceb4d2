package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/boolblas/boolblas/tests/testgraph"
)

// wiki-Vote is directed, and its names have gaps.
func TestRealGraphWholeAndInShards(t *testing.T) {
	const file = "wiki-Vote.txt.gz"
	g := testgraph.Read(t, file)
	expected := testgraph.ReadExpected(t, file, g)
	for direction, want := range map[string][]testgraph.Distances{"in": expected.In, "out": expected.Out} {
		args, parts := "closeness "+file+" --direction "+direction, t.TempDir()
		whole, _ := succeed(t, boolblas(t, testgraph.Dir(t), args))
		rows := strings.Split(whole, "\n")[1:]
		for k, v := range expected.Vertices {
			if !strings.HasPrefix(rows[v], g.Names.Name(v)+"\t") || !strings.HasSuffix(rows[v], fmt.Sprintf("\t%d\t%d", want[k].Farness, want[k].Reached)) {
				t.Errorf("%s: got %q, want %+v", direction, rows[v], want[k])
			}
		}
		for shard := 1; shard <= 3; shard++ {
			succeed(t, boolblas(t, testgraph.Dir(t), fmt.Sprintf("%s --shard %d/3 -o %s/%[2]d", args, shard, parts)))
		}
		if merged, _ := succeed(t, boolblas(t, parts, "merge 3 1 2")); merged != whole {
			t.Errorf("%s: the merged shards differ from the whole", direction)
		}
	}
}
