package algorithms_test

import (
	"context"
	"errors"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

func TestReachable(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a := drawLoadedGraph(t)
		n := a.Rows().Len()
		vertices := rapid.SliceOfN(rapid.Uint32Range(0, uint32(n-1)), 0, 4)
		sources, limit := vertices.Draw(t, "sources"), noPath-1
		o := algorithms.ReachableOptions{Transposed: rapid.Bool().Draw(t, "transposed"), Blocked: vertices.Draw(t, "blocked")}
		if o.MaxDepth = rapid.Ptr(rapid.IntRange(0, 4), true).Draw(t, "depth"); o.MaxDepth != nil {
			limit = *o.MaxDepth
		}
		edges := a.Host()
		if o.Transposed {
			edges = edges.Transpose()
		}
		d := floydWarshall(n, func(i, j uint32) bool { return edges.Has(i, j) && !slices.Contains(o.Blocked, j) })
		want := slices.DeleteFunc(countTo(n), func(v uint32) bool {
			return !slices.ContainsFunc(sources, func(s uint32) bool { return d[s][v] <= limit })
		})
		if got, err := algorithms.Reachable(t.Context(), a, sources, o); err != nil || !slices.Equal(got, want) {
			t.Fatalf("got %v, %v; want %v", got, err, want)
		}
	})
}

func TestShortestPath(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a := drawLoadedGraph(t)
		n := a.Rows().Len()
		from := rapid.Uint32Range(0, uint32(n-1)).Draw(t, "source")
		for to, distance := range floydWarshall(n, a.Host().Has)[from] {
			path, err := algorithms.ShortestPath(t.Context(), a, from, uint32(to))
			if succeed(t, err); distance == noPath && path == nil {
				continue
			}
			valid := len(path) == distance+1 && path[0] == from && path[distance] == uint32(to)
			for k := 1; k < len(path); k++ {
				valid = valid && a.Host().Has(path[k-1], path[k])
			}
			if !valid {
				t.Fatalf("%v is not a path of %d edges from %d to %d", path, distance, from, to)
			}
		}
	})
}

func TestComponents(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a := drawAnyGraph(t)
		var want algorithms.Partition
		for v, distances := range floydWarshall(a.Rows().Len(), eitherWay(a.Host())) {
			lowest := slices.IndexFunc(distances, func(d int) bool { return d < noPath })
			if want.Labels = append(want.Labels, uint32(lowest)); lowest == v {
				want.Count++
			}
		}
		got, err := algorithms.Components(t.Context(), a)
		if err != nil || got.Count != want.Count || !slices.Equal(got.Labels, want.Labels) {
			t.Fatalf("got %v, %v; want %v", got, err, want)
		}
	})
}

func TestStrongComponents(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a := drawAnyGraph(t)
		var want algorithms.Partition
		d := floydWarshall(a.Rows().Len(), a.Host().Has)
		for v := range d {
			lowest := slices.IndexFunc(countTo(len(d)), func(u uint32) bool { return d[u][v] < noPath && d[v][u] < noPath })
			if want.Labels = append(want.Labels, uint32(lowest)); lowest == v {
				want.Count++
			}
		}
		got, err := algorithms.StrongComponents(t.Context(), a)
		if err != nil || got.Count != want.Count || !slices.Equal(got.Labels, want.Labels) {
			t.Fatalf("got %v, %v; want %v", got, err, want)
		}
	})
}

func TestCoreNumbers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a := drawAnyGraph(t)
		n, adjacent := a.Rows().Len(), eitherWay(a.Host())
		want, live, core := make([]uint32, n), countTo(n), 0
		degree := func(v uint32) int {
			return len(slices.DeleteFunc(slices.Clone(live), func(u uint32) bool { return u == v || !adjacent(u, v) }))
		}
		for len(live) > 0 {
			k := slices.IndexFunc(live, func(v uint32) bool { return degree(v) <= core })
			if k < 0 {
				core++
				continue
			}
			want[live[k]] = uint32(core)
			live = slices.Delete(live, k, k+1)
		}
		if got, err := algorithms.CoreNumbers(t.Context(), a); err != nil || !slices.Equal(got, want) {
			t.Fatalf("got %v, %v; want %v", got, err, want)
		}
	})
}

func TestDiameter(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a := drawAnyGraph(t)
		n, want, done := a.Rows().Len(), 0, 0
		for _, distances := range floydWarshall(n, a.Host().Has) {
			want = max(want, slices.Max(slices.DeleteFunc(distances, func(d int) bool { return d == noPath })))
		}
		got, err := algorithms.Diameter(t.Context(), a, algorithms.DiameterOptions{Progress: func(now, total int) {
			if now < done || now > n || total != n {
				t.Errorf("progress of %d in %d after %d in %d", now, total, done, n)
			}
			done = now
		}})
		if err != nil || got != want || done != n {
			t.Fatalf("got %d, %v and %d done; want %d", got, err, done, want)
		}
	})
}

func TestTriangles(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a := drawAnyGraph(t)
		adjacent, want := eitherWay(a.Host()), int64(0)
		for i := range uint32(a.Rows().Len()) {
			for j := range i {
				for k := range j {
					if adjacent(i, j) && adjacent(j, k) && adjacent(i, k) {
						want++
					}
				}
			}
		}
		if got, err := algorithms.Triangles(t.Context(), a); err != nil || got != want {
			t.Fatalf("got %d, %v; want %d", got, err, want)
		}
	})
}

func TestEccentricityAndDiameter(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a := drawLoadedGraph(t)
		n, edges, done := a.Rows().Len(), a.Host(), 0
		o := algorithms.EccentricityOptions{Inward: rapid.Bool().Draw(t, "inward"), Progress: func(now, total int) {
			if now < done || total != n {
				t.Errorf("progress of %d in %d after %d in %d", now, total, done, n)
			}
			done = now
		}}
		if o.Inward {
			edges = edges.Transpose()
		}
		var want []uint32
		for _, distances := range floydWarshall(n, edges.Has) {
			want = append(want, uint32(slices.Max(slices.DeleteFunc(distances, func(d int) bool { return d == noPath }))))
		}
		if got, err := algorithms.Eccentricity(t.Context(), a, o); err != nil || !slices.Equal(got, want) || done != n {
			t.Fatalf("got %v, %v and %d done; want %v", got, err, done, want)
		}
		o.Vertices, o.Progress = []uint32{uint32(n - 1), 0, 0}, nil
		if got, err := algorithms.Eccentricity(t.Context(), a, o); err != nil || !slices.Equal(got, []uint32{want[n-1], want[0], want[0]}) {
			t.Fatalf("for %v: got %v, %v; all are %v", o.Vertices, got, err, want)
		}
		if got, err := algorithms.Diameter(t.Context(), a, algorithms.DiameterOptions{}); err != nil || got != int(slices.Max(want)) {
			t.Fatalf("the diameter is %d, %v; want %d", got, err, slices.Max(want))
		}
	})
}

// On a cycle a search settles no vertex but its source, so the bounds give up.
func TestEccentricityWhereBoundsFail(t *testing.T) {
	const n = 301
	b := matrix.Builder{Undirected: true}
	for v := range uint32(n) {
		b.Add(v, (v+1)%n)
	}
	m, err := b.Build(t.Context(), n, n)
	succeed(t, err)
	got, err := algorithms.Eccentricity(t.Context(), loadOnCPU(t, m), algorithms.EccentricityOptions{})
	if err != nil || !slices.Equal(got, slices.Repeat([]uint32{n / 2}, n)) {
		t.Fatalf("got %v, %v; want %d each", got, err, n/2)
	}
}

func TestStructureOfOddOperands(t *testing.T) {
	type call func(context.Context, *semiring.Matrix) error
	calls := map[string]call{
		"Reachable": func(ctx context.Context, a *semiring.Matrix) error {
			return errorOf(algorithms.Reachable(ctx, a, nil, algorithms.ReachableOptions{}))
		},
		"Components": func(ctx context.Context, a *semiring.Matrix) error { return errorOf(algorithms.Components(ctx, a)) },
		"Triangles":  func(ctx context.Context, a *semiring.Matrix) error { return errorOf(algorithms.Triangles(ctx, a)) },
		"StrongComponents": func(ctx context.Context, a *semiring.Matrix) error {
			return errorOf(algorithms.StrongComponents(ctx, a))
		},
		"CoreNumbers": func(ctx context.Context, a *semiring.Matrix) error { return errorOf(algorithms.CoreNumbers(ctx, a)) },
		"Betweenness": func(ctx context.Context, a *semiring.Matrix) error {
			return errorOf(algorithms.Betweenness(ctx, a, algorithms.BetweennessOptions{}))
		},
		"EstimateBetweenness": func(ctx context.Context, a *semiring.Matrix) error {
			return errorOf(algorithms.EstimateBetweenness(ctx, a, algorithms.Sampling{Samples: 1}, algorithms.BetweennessOptions{}))
		},
		"Eccentricity": func(ctx context.Context, a *semiring.Matrix) error {
			return errorOf(algorithms.Eccentricity(ctx, a, algorithms.EccentricityOptions{}))
		},
		"Diameter": func(ctx context.Context, a *semiring.Matrix) error {
			return errorOf(algorithms.Diameter(ctx, a, algorithms.DiameterOptions{}))
		},
		"ShortestPath": func(ctx context.Context, a *semiring.Matrix) error {
			return errorOf(algorithms.ShortestPath(ctx, a, 0, 1))
		},
	}
	empty := func(rows, cols int) *semiring.Matrix {
		m, err := matrix.FromEdges(rows, cols, nil)
		succeed(t, err)
		return loadOnCPU(t, m)
	}
	closed := empty(2, 2)
	succeed(t, closed.Close())
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for name, call := range calls {
		var withoutVertices error
		if name == "ShortestPath" {
			withoutVertices = semiring.ErrIndex
		}
		for k, c := range [][2]error{
			{call(t.Context(), nil), semiring.ErrArgument},
			{call(t.Context(), closed), semiring.ErrClosed},
			{call(t.Context(), empty(2, 3)), semiring.ErrSize},
			{call(ended, empty(2, 2)), context.Canceled},
			{call(t.Context(), empty(0, 0)), withoutVertices},
		} {
			if !errors.Is(c[0], c[1]) {
				t.Errorf("%s, case %d: got %v, want %v", name, k, c[0], c[1])
			}
		}
	}
}

func errorOf[T any](_ T, err error) error { return err }
