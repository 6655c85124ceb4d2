package algorithms_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/tests/testgraph"
)

func TestStructureOfRealGraphs(t *testing.T) {
	for _, file := range testgraph.Files(t) {
		t.Run(file, func(t *testing.T) {
			g := testgraph.Read(t, file)
			want, a := testgraph.ReadExpected(t, file, g), loadOnCPU(t, g.Matrix)
			p, err := algorithms.Components(t.Context(), a)
			if succeed(t, err); p.Count != want.Components {
				t.Errorf("%d components, want %d", p.Count, want.Components)
			}
			for inward, distances := range map[bool][]testgraph.Distances{true: want.In, false: want.Out} {
				got, err := algorithms.Eccentricity(t.Context(), a, algorithms.EccentricityOptions{Inward: inward, Vertices: want.Vertices})
				succeed(t, err)
				for k, v := range want.Vertices {
					if got[k] != distances[k].Eccentricity {
						t.Errorf("eccentricity of %d, inward %t: got %d, want %d", v, inward, got[k], distances[k].Eccentricity)
					}
				}
			}
			if g.Matrix.Rows() > 40_000 { // all vertices would take seconds
				return
			}
			all, err := algorithms.Eccentricity(t.Context(), a, algorithms.EccentricityOptions{})
			succeed(t, err)
			for k, v := range want.Vertices {
				if all[v] != want.Out[k].Eccentricity {
					t.Errorf("eccentricity of %d among all: got %d, want %d", v, all[v], want.Out[k].Eccentricity)
				}
			}
		})
	}
}

func TestComponentsOfGraphalyticsExamples(t *testing.T) {
	for _, name := range []string{"graphalytics/example-directed", "graphalytics/example-undirected"} {
		g := testgraph.Read(t, name+".e")
		p, err := algorithms.Components(t.Context(), loadOnCPU(t, g.Matrix))
		succeed(t, err)
		published, err := os.ReadFile(filepath.Join(testgraph.Dir(t), name+"-WCC"))
		succeed(t, err)
		fields := strings.Fields(string(published))
		if len(fields) != 2*len(p.Labels) {
			t.Fatalf("%s: %d labels for %d fields", name, len(p.Labels), len(fields))
		}
		for ; len(fields) > 0; fields = fields[2:] {
			v, known := g.Names.Index(fields[0])
			label, labelKnown := g.Names.Index(fields[1])
			if !known || !labelKnown || p.Labels[v] != label {
				t.Errorf("%s: vertex %s is not in component %s", name, fields[0], fields[1])
			}
		}
	}
}
