package graphio

import (
	"os"
	"path/filepath"
	"testing"
)

func realGraphs(t testing.TB) string {
	dir := os.Getenv("BOOLBLAS_GRAPHS")
	if dir == "" {
		t.Skip("BOOLBLAS_GRAPHS is not set")
	}
	return dir
}

func TestRealGraphs(t *testing.T) {
	dir := realGraphs(t)
	for file, want := range map[string]struct{ vertices, arcs int }{
		"soc-Slashdot0902.txt.gz": {82168, 870161},
		"email-Enron.txt.gz":      {36692, 2 * 183831},
		"out.douban":              {154908, 2 * 327162},
		"wiki-Vote.txt.gz":        {7115, 103689},
		"astro-ph.graph":          {16706, 2 * 121251},
		"Lederberg.tar.gz":        {8843, 41595},
		"web-NotreDame.tar.gz":    {325729, 1469679},
		"rome99.gr":               {3353, 8859},
		"USA-road-d.NY.gr.gz":     {264346, 2 * 365050},
		"road-luxembourg-osm.mtx": {114599, 2 * 119666},
		"delaunay_n17.tar.gz":     {131072, 2 * 393176},
	} {
		t.Run(file, func(t *testing.T) {
			g, err := ReadFile(t.Context(), filepath.Join(dir, file), Options{})
			if err != nil {
				t.Fatal(err)
			}
			arcs := 0
			for i, j := range g.Matrix.All() {
				if i != j {
					arcs++
				}
			}
			if g.Names.Len() != want.vertices || arcs != want.arcs {
				t.Errorf("%d vertices and %d arcs without loops, want %v", g.Names.Len(), arcs, want)
			}
		})
	}
}
