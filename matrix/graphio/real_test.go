package graphio

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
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

func TestGraphalyticsBFSOutputs(t *testing.T) {
	for name, source := range map[string]string{"example-directed": "1", "example-undirected": "2"} {
		path := filepath.Join(realGraphs(t), "graphalytics", name)
		g := must(ReadFile(t.Context(), path+".e", Options{}))
		levels := slices.Repeat([]int64{math.MaxInt64}, g.Names.Len())
		start, _ := g.Names.Index(source)
		levels[start] = 0
		for queue := []uint32{start}; len(queue) > 0; queue = queue[1:] {
			for _, j := range g.Matrix.Row(queue[0]) {
				if levels[j] == math.MaxInt64 {
					levels[j], queue = levels[queue[0]]+1, append(queue, j)
				}
			}
		}
		var got []string
		for i, level := range levels {
			got = append(got, g.Names.Name(uint32(i)), fmt.Sprint(level))
		}
		if want := strings.Fields(string(must(os.ReadFile(path + "-BFS")))); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}
