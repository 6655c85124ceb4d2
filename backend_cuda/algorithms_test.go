//go:build linux && (amd64 || arm64)

package cuda

import (
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/backendtest"
	"github.com/boolblas/boolblas/backend/reference"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
	"github.com/boolblas/boolblas/tests/testgraph"
)

func TestPathsAndPeelConform(t *testing.T) {
	useDevice(t, schedules[0])
	must(t, backendtest.Check(t.Context(), open(t, Options{}), backendtest.Options{Effort: 0.25, Only: []string{"paths", "peel"}}))
}

func TestAlgorithmsAgreeWithTheReference(t *testing.T) {
	useDevice(t, schedules[0])
	// Both have trees, twins and several components. The second has one-way edges and loops.
	undirected := testgraph.Matrix(t, "kron:6")
	var edges matrix.Builder
	for v := range uint32(60) {
		edges.Add(v, (v*v+1)%70)
		edges.Add(v, v/3)
		edges.Add(v/4, v)
	}
	directed, err := edges.Build(t.Context(), 75, 75)
	must(t, err)
	for _, m := range []*matrix.Matrix{undirected, directed} {
		got, want := runAlgorithms(t, open(t, Options{}), m), runAlgorithms(t, reference.New(), m)
		if diff := cmp.Diff(want, got, cmpopts.EquateApprox(1e-10, 0)); diff != "" {
			t.Errorf("on a %v (-want +got):\n%s", m, diff)
		}
	}
}

func runAlgorithms(t *testing.T, b backend.Backend, m *matrix.Matrix) (results []any) {
	ctx := t.Context()
	a, err := semiring.Load(ctx, b, m)
	must(t, err)
	keep := func(result any, err error) {
		must(t, err)
		results = append(results, result)
	}
	keep(algorithms.Components(ctx, a))
	keep(algorithms.StrongComponents(ctx, a))
	keep(algorithms.CoreNumbers(ctx, a))
	keep(algorithms.Triangles(ctx, a))
	keep(algorithms.Diameter(ctx, a, algorithms.DiameterOptions{}))
	keep(algorithms.Betweenness(ctx, a, algorithms.BetweennessOptions{}))
	keep(algorithms.Betweenness(ctx, a, algorithms.BetweennessOptions{MaxDepth: new(2)}))
	must(t, a.Close())
	return results
}
