package suitesparse

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"testing"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/semiring"
	"github.com/boolblas/boolblas/tests/testgraph"
)

func TestTrianglesAgreeWithIgraph(t *testing.T) {
	for _, name := range append(testgraph.Files(t), "kron:14") {
		m := testgraph.Matrix(t, name)
		var edges bytes.Buffer
		for i, j := range m.All() {
			fmt.Fprintln(&edges, i, j)
		}
		igraph := exec.CommandContext(t.Context(), "/usr/bin/python3", "igraph_triangles.py") // Debian's, which sees python3-igraph
		igraph.Stdin, igraph.Stderr = &edges, os.Stderr
		want := string(bytes.TrimSpace(must(igraph.Output())))
		a := must(semiring.Load(t.Context(), cpu.New(), m, semiring.ExpectSearches(1)))
		if got := fmt.Sprint(must(algorithms.Triangles(t.Context(), a))); got != want {
			t.Errorf("%s has %s triangles, and igraph finds %s", name, got, want)
		}
		t.Log(name, want)
		if err := a.Close(); err != nil {
			t.Error(err)
		}
	}
}
