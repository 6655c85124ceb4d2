package main

import (
	"maps"
	"os"
	"slices"
	"testing"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/bench/internal/measure"
	"github.com/boolblas/boolblas/semiring"
)

// TestAgreesWithIgraph takes the real graphs too, if BOOLBLAS_GRAPHS names them.
func TestAgreesWithIgraph(t *testing.T) {
	t.Chdir("../..")
	if _, err := os.Stat(python); err != nil {
		t.Skip("bench/peers/install has not been run")
	}
	s, names := suite{threads: 1, folder: os.Getenv("BOOLBLAS_GRAPHS")}, []string{"kron:9", "grid:41x40"}
	if s.folder != "" {
		names = append(names, slices.Sorted(maps.Keys(realGraphs))...)
	}
	for _, name := range names {
		t.Run(name, func(t *testing.T) { s.compareWithIgraph(t, must(s.loadGraph(t.Context(), name))) })
	}
}

func (s *suite) compareWithIgraph(t *testing.T, g *graph) {
	ctx := t.Context()
	q := request{Task: "answers", Vertices: measure.Sources(g.Matrix, 40, seed)} // enough to be folded
	if g.Rows() <= betweennessToTheEnd {
		q.MaxDepth = 3
	}
	want := must(s.askOnce(ctx, "igraph_peer.py", g, q)).Named
	a := must(semiring.Load(ctx, cpu.New(), g.Matrix))
	defer a.Close()
	sameScores := func(name string, got []float64) bool {
		return checkScores(got, want[name], betweennessTolerance) == nil
	}

	sampled := must(dependencies(ctx, a, q.Vertices))
	g.countPairsOnce(sampled)
	agrees := map[string]bool{
		"weak":      sameParts(want["weak"], must(algorithms.Components(ctx, a))),
		"strong":    sameParts(want["strong"], must(algorithms.StrongComponents(ctx, a))),
		"cores":     sameNumbers(want["cores"], must(algorithms.CoreNumbers(ctx, a))),
		"triangles": want["triangles"][0] == float64(must(algorithms.Triangles(ctx, a))),
		"sampled":   sameScores("sampled", sampled),
	}
	if q.MaxDepth > 0 {
		agrees["diameter"] = want["diameter"][0] == float64(must(algorithms.Diameter(ctx, a, algorithms.DiameterOptions{})))
		for name, o := range map[string]algorithms.BetweennessOptions{"betweenness": {}, "limited": {MaxDepth: &q.MaxDepth}} {
			agrees[name] = sameScores(name, must(algorithms.Betweenness(ctx, a, o)).Scores)
		}
	}
	for name := range want {
		if !agrees[name] {
			t.Errorf("%s differs from igraph's", name)
		}
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
