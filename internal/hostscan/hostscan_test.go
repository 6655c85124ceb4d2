package hostscan_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/boolblas/boolblas/internal/hostscan"
	"github.com/boolblas/boolblas/matrix"
)

func graphOf(t *testing.T, rows [][]uint32) hostscan.Graph {
	t.Helper()
	offsets := []int64{0}
	for _, row := range rows {
		offsets = append(offsets, offsets[len(offsets)-1]+int64(len(row)))
	}
	m, err := matrix.FromCSR(len(rows), len(rows), offsets, slices.Concat(rows...))
	if err != nil {
		t.Fatal(err)
	}
	return hostscan.GraphOf(m)
}

func randomRows(seed uint64, n, arcs int) [][]uint32 {
	random, rows := rand.New(rand.NewPCG(seed, 0)), make([][]uint32, n)
	for range arcs {
		v := random.IntN(n)
		rows[v] = append(rows[v], uint32(random.IntN(n)))
	}
	return rows
}

// distances relaxes arcs until nothing changes. An unreached vertex has n.
func distances(source uint32, along ...hostscan.Rows) []int {
	n := along[0].Len()
	d := slices.Repeat([]int{n}, n)
	d[source] = 0
	for range n {
		for _, rows := range along {
			for v := range uint32(n) {
				for _, w := range rows.Row(v) {
					d[w] = min(d[w], d[v]+1)
				}
			}
		}
	}
	return d
}

func TestBFSListsByDistanceUpToItsLimit(t *testing.T) {
	for seed := range uint64(40) {
		g := graphOf(t, randomRows(seed, 40, 70))
		want, search := distances(0, g.Out), hostscan.NewBFS(g.Out)
		sorted := slices.DeleteFunc(slices.Sorted(slices.Values(want)), func(d int) bool { return d == 40 })
		for _, limit := range []int{hostscan.NoLimit, 1, 7} {
			search.Add(0)
			depth, err := search.Run(t.Context(), limit)
			var got []int
			for _, v := range search.Queue {
				got = append(got, want[v])
			}
			if err != nil || !slices.Equal(got, sorted[:min(limit, len(sorted))]) || depth != got[len(got)-1] {
				t.Fatalf("seed %d, limit %d: distances %v, depth %d, %v; want %v", seed, limit, got, depth, err, sorted)
			}
			search.Rewind(0)
		}
	}
}

func TestComponentsMatchReachability(t *testing.T) {
	const n = 30
	for seed := range uint64(30) {
		g := graphOf(t, randomRows(seed, n, 10+2*int(seed)))
		weak, _, errWeak := hostscan.WeakComponents(t.Context(), g)
		strong := make([]uint32, n)
		_, errStrong := hostscan.StrongComponents(t.Context(), g.Out, nil, strong)
		if err := errors.Join(errWeak, errStrong); err != nil {
			t.Fatal(err)
		}
		for v := range uint32(n) {
			from, to, either := distances(v, g.Out), distances(v, g.In), distances(v, g.BothWays()...)
			for w := range n {
				if (weak[v] == weak[w]) != (either[w] < n) || (strong[v] == strong[w]) != (max(from[w], to[w]) < n) ||
					strong[v] > v {
					t.Fatalf("seed %d: vertices %d and %d in weak %v, strong %v", seed, v, w, weak, strong)
				}
			}
		}
	}
}

func TestTwoColours(t *testing.T) {
	square := [][]uint32{{1}, {2}, {}, {0, 2}, {}, {4}}
	if got, want := hostscan.TwoColours(graphOf(t, square)), []uint8{0, 1, 0, 1, 0, 1}; !slices.Equal(got, want) {
		t.Errorf("a square and an arc have the colours %v, want %v", got, want)
	}
	for name, rows := range map[string][][]uint32{"a loop": {{1}, {1}}, "a pentagon": {{}, {2, 5}, {3}, {}, {3}, {4}}} {
		if got := hostscan.TwoColours(graphOf(t, rows)); got != nil {
			t.Errorf("%s has the colours %v", name, got)
		}
	}
}

func TestScansStopWithTheirContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	g := graphOf(t, randomRows(1, 5000, 15000))
	_, _, errWeak := hostscan.WeakComponents(ctx, g)
	_, errStrong := hostscan.StrongComponents(ctx, g.Out, nil, make([]uint32, g.Len()))
	if !errors.Is(errWeak, context.Canceled) || !errors.Is(errStrong, context.Canceled) {
		t.Errorf("got %v and %v", errWeak, errStrong)
	}
}

func TestLocalTellsAPathFromARandomGraph(t *testing.T) {
	path := make([][]uint32, 5000)
	for v := range path[1:] {
		path[v] = []uint32{uint32(v + 1)}
	}
	if !hostscan.Local(graphOf(t, path).Out) || hostscan.Local(graphOf(t, randomRows(1, 5000, 9000)).Out) {
		t.Error("the path is not local, or the random graph is")
	}
}

func TestDeepTellsMeshesFromRandomGraphs(t *testing.T) {
	// mesh joins each cell of a cube to those that touch it, corners included.
	mesh := func(side int) [][]uint32 {
		rows := make([][]uint32, side*side*side)
		for v := range rows {
			for k := range 27 {
				x, y, z := v%side+k%3-1, v/side%side+k/3%3-1, v/side/side+k/9-1
				if min(x, y, z) >= 0 && max(x, y, z) < side {
					rows[v] = append(rows[v], uint32((z*side+y)*side+x))
				}
			}
		}
		return rows
	}
	path := make([][]uint32, 1000)
	for v := range path[1:] {
		path[v] = []uint32{uint32(v + 1)}
	}
	for name, c := range map[string]struct {
		rows [][]uint32
		deep bool
	}{
		"dense mesh": {mesh(30), true}, "one-way path": {path, true},
		"random": {randomRows(1, 20000, 100000), false}, "no arcs": {make([][]uint32, 5), false},
	} {
		if got := hostscan.Deep(graphOf(t, c.rows).BothWays()...); got != c.deep {
			t.Errorf("%s: deep is %v", name, got)
		}
	}
}
