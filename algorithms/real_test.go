package algorithms_test

import (
	"testing"

	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/semiring"
	"github.com/boolblas/boolblas/tests/testgraph"
)

func TestRealGraphs(t *testing.T) {
	for _, file := range testgraph.Files(t) {
		t.Run(file, func(t *testing.T) {
			g := testgraph.Read(t, file)
			expected := testgraph.ReadExpected(t, file, g)
			a, err := semiring.Load(t.Context(), cpu.New(), g.Matrix)
			if err != nil {
				t.Fatal(err)
			}
			defer a.Close()
			t.Run("bfs", func(t *testing.T) { expected.CheckBFS(t, a) })
			t.Run("msbfs", func(t *testing.T) { expected.CheckMultiSourceBFS(t, a) })
			t.Run("closeness-chosen", func(t *testing.T) { expected.CheckCloseness(t, a, false) })
			t.Run("closeness-all", func(t *testing.T) {
				if testing.Short() {
					t.Skip("minutes under the race detector")
				}
				expected.CheckCloseness(t, a, true)
			})
		})
	}
}
