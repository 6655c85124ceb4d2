package algorithms_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"slices"
	"testing"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/backend/reference"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

// loadArcs loads the n-vertex graph whose arcs are the pairs of ends.
func loadArcs(b backend.Backend, n int, undirected bool, ends ...uint32) *semiring.Matrix {
	builder := matrix.Builder{Undirected: undirected}
	for arc := range slices.Chunk(ends, 2) {
		builder.Add(arc[0], arc[1])
	}
	m, err := builder.Build(context.Background(), n, n)
	if err != nil {
		log.Fatal(err)
	}
	a, err := semiring.Load(context.Background(), b, m)
	if err != nil {
		log.Fatal(err)
	}
	return a
}

func ExampleBFS() {
	a := loadArcs(cpu.New(), 4, false, 0, 1, 1, 2, 3, 2) // 0→1, 1→2, 3→2
	defer a.Close()
	r, err := algorithms.BFS(context.Background(), a, []uint32{0}, algorithms.BFSOptions{Parents: true})
	if err != nil {
		panic(err)
	}
	fmt.Println(r.Reached, "reached; levels", r.Levels, "parent of 2:", r.Parents[2])
	// Output: 3 reached; levels [0 1 2 -1] parent of 2: 1
}

func ExampleMultiSourceBFS() {
	a := loadArcs(cpu.New(), 3, false, 0, 1, 1, 2, 2, 0) // a cycle
	defer a.Close()
	err := algorithms.MultiSourceBFS(context.Background(), a, []uint32{0, 1, 2}, algorithms.MultiSourceBFSOptions{},
		func(k int, levels []int32) error {
			fmt.Println(k, levels)
			return nil
		})
	if err != nil {
		panic(err)
	}
	// Output:
	// 0 [0 1 2]
	// 1 [2 0 1]
	// 2 [1 2 0]
}

func TestBFSLevels(t *testing.T) {
	const no = semiring.Unreached
	path := []uint32{0, 1, 1, 2, 2, 3, 3, 4}
	for name, c := range map[string]struct {
		undirected    bool
		ends, sources []uint32
		options       algorithms.BFSOptions
		want          []int32
	}{
		"merged sources":   {true, path, []uint32{0, 4}, algorithms.BFSOptions{}, []int32{0, 1, 2, 1, 0}},
		"against the arcs": {false, []uint32{0, 1, 1, 2, 3, 2}, []uint32{0}, algorithms.BFSOptions{}, []int32{0, 1, 2, no}},
		"two components":   {true, []uint32{0, 1, 2, 3, 3, 4, 4, 5, 5, 6}, []uint32{0}, algorithms.BFSOptions{}, []int32{0, 1, no, no, no, no, no}},
		"transposed":       {false, path, []uint32{2}, algorithms.BFSOptions{Transposed: true}, []int32{2, 1, 0, no, no}},
		"depth 0":          {true, path, []uint32{2}, algorithms.BFSOptions{MaxDepth: new(0)}, []int32{no, no, 0, no, no}},
		"target":           {true, path, []uint32{2}, algorithms.BFSOptions{Target: new(uint32(1))}, []int32{no, 1, 0, 1, no}},
		"no source":        {true, path, nil, algorithms.BFSOptions{}, []int32{no, no, no, no, no}},
	} {
		for _, b := range []backend.Backend{cpu.New(), reference.New()} {
			a := loadArcs(b, len(c.want), c.undirected, c.ends...)
			r, err := algorithms.BFS(t.Context(), a, c.sources, c.options)
			if err = errors.Join(err, a.Close()); err != nil {
				t.Fatal(err)
			}
			reached := len(slices.DeleteFunc(slices.Clone(c.want), func(level int32) bool { return level == no }))
			if !slices.Equal(r.Levels, c.want) || r.Reached != reached || r.Parents != nil {
				t.Errorf("%s on %s: got %+v, want levels %v", name, b.Name(), r, c.want)
			}
		}
	}
}

func TestBFSReusesAResultAndRefusesAnUnknownSource(t *testing.T) {
	a := loadArcs(cpu.New(), 3, false, 0, 1, 1, 2)
	defer a.Close()
	first, err := algorithms.BFS(t.Context(), a, []uint32{0}, algorithms.BFSOptions{})
	if err != nil {
		t.Fatal(err)
	}
	second, err := algorithms.BFS(t.Context(), a, []uint32{2}, algorithms.BFSOptions{Reuse: first})
	if err != nil || &second.Levels[0] != &first.Levels[0] || !slices.Equal(second.Levels, []int32{-1, -1, 0}) {
		t.Errorf("got %+v, %v", second, err)
	}
	if _, err := algorithms.BFS(t.Context(), a, []uint32{3}, algorithms.BFSOptions{}); !errors.Is(err, semiring.ErrIndex) {
		t.Errorf("got %v", err)
	}
}
