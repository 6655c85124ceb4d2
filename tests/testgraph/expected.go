package testgraph

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/matrix/graphio"
	"github.com/boolblas/boolblas/semiring"
)

// Distances sums the distances between a vertex and the others.
type Distances struct {
	Reached      uint32
	Farness      uint64
	Harmonic     float64
	Eccentricity uint32
}

// Expected is the content of an expected file.
type Expected struct {
	Components int
	Vertices   []uint32
	In, Out    []Distances
}

// ReadExpected reads the expected values for g, which came from file, and
// checks g's size against them.
func ReadExpected(tb testing.TB, file string, g *graphio.Graph) *Expected {
	tb.Helper()
	text, err := os.ReadFile(filepath.Join(Dir(tb), file+expectedSuffix))
	if err != nil {
		tb.Fatal(err)
	}
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	var e Expected
	var vertices, arcs int
	_, err = fmt.Sscanf(lines[0], "# vertices %d, arcs without loops %d, weak components %d", &vertices, &arcs, &e.Components)
	if err != nil || len(lines) < 3 {
		tb.Fatalf("%s: %d lines, %v", file+expectedSuffix, len(lines), err)
	}
	for i, j := range g.Matrix.All() {
		if i != j {
			arcs--
		}
	}
	if g.Matrix.Rows() != vertices || arcs != 0 {
		tb.Fatalf("%s: %d vertices, not %d; %d arcs missing", file, g.Matrix.Rows(), vertices, arcs)
	}
	for _, line := range lines[2:] {
		var name string
		var in, out Distances
		_, err := fmt.Sscan(line, &name, &in.Reached, &in.Farness, &in.Harmonic, &in.Eccentricity,
			&out.Reached, &out.Farness, &out.Harmonic, &out.Eccentricity)
		v, known := g.Names.Index(name)
		if err != nil || !known {
			tb.Fatalf("%s: row %q: vertex known %v, %v", file+expectedSuffix, line, known, err)
		}
		e.Vertices, e.In, e.Out = append(e.Vertices, v), append(e.In, in), append(e.Out, out)
	}
	return &e
}

func (e *Expected) check(tb testing.TB, task string, outward bool, k int, got Distances) {
	tb.Helper()
	want := e.In[k]
	if outward {
		want = e.Out[k]
	}
	if math.Abs(got.Harmonic-want.Harmonic) <= 1e-10*want.Harmonic { // the files give 12 digits
		got.Harmonic = want.Harmonic
	}
	if got != want {
		tb.Errorf("%s of vertex %d, outward %v: got %+v, want %+v", task, e.Vertices[k], outward, got, want)
	}
}

func sumLevels(levels []int32) (d Distances) {
	for _, level := range levels {
		if level > 0 {
			d = Distances{d.Reached + 1, d.Farness + uint64(level), d.Harmonic + 1/float64(level), max(d.Eccentricity, uint32(level))}
		}
	}
	return d
}

// CheckBFS runs a BFS from each expected vertex, in both directions.
func (e *Expected) CheckBFS(tb testing.TB, a *semiring.Matrix) {
	tb.Helper()
	for _, outward := range []bool{true, false} {
		for k := range e.Vertices {
			r, err := algorithms.BFS(tb.Context(), a, e.Vertices[k:k+1], algorithms.BFSOptions{Transposed: !outward})
			if err != nil {
				tb.Fatal(err)
			}
			e.check(tb, "BFS", outward, k, sumLevels(r.Levels))
		}
	}
}

// CheckMultiSourceBFS is CheckBFS with all the searches of a direction at once.
func (e *Expected) CheckMultiSourceBFS(tb testing.TB, a *semiring.Matrix) {
	tb.Helper()
	for _, outward := range []bool{true, false} {
		visits := 0
		err := algorithms.MultiSourceBFS(tb.Context(), a, e.Vertices, algorithms.MultiSourceBFSOptions{Transposed: !outward},
			func(k int, levels []int32) error {
				visits++
				e.check(tb, "MS-BFS", outward, k, sumLevels(levels))
				return nil
			})
		if err != nil || visits != len(e.Vertices) {
			tb.Fatalf("%d searches of %d: %v", visits, len(e.Vertices), err)
		}
	}
}

// CheckCloseness computes closeness in both directions, for all vertices or for
// the expected ones alone.
func (e *Expected) CheckCloseness(tb testing.TB, a *semiring.Matrix, allVertices bool) {
	tb.Helper()
	for _, outward := range []bool{true, false} {
		o := algorithms.ClosenessOptions{Outward: outward, Harmonic: true}
		if !allVertices {
			o.Vertices = e.Vertices
		}
		c, err := algorithms.Closeness(tb.Context(), a, o)
		if err != nil {
			tb.Fatal(err)
		}
		for k, v := range e.Vertices {
			at, eccentricity := k, e.In[k].Eccentricity // closeness does not give one
			if allVertices {
				at = int(v)
			}
			if outward {
				eccentricity = e.Out[k].Eccentricity
			}
			e.check(tb, "closeness", outward, k, Distances{c.Reached[at], c.Farness[at], c.Harmonic[at], eccentricity})
		}
	}
}
