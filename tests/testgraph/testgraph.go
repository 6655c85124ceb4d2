// Package testgraph gives tests and benchmarks the real graphs in the folder
// that BOOLBLAS_GRAPHS names, and checks results against their expected files.
// It serves this module's tests alone, and may change in any release.
package testgraph

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/gen"
	"github.com/boolblas/boolblas/matrix/graphio"
)

const expectedSuffix = ".expected.tsv"

// Dir returns the folder of real graphs, or skips the test if none is named.
func Dir(tb testing.TB) string {
	tb.Helper()
	dir := os.Getenv("BOOLBLAS_GRAPHS")
	if dir == "" {
		tb.Skip("BOOLBLAS_GRAPHS does not name a folder of real graphs")
	}
	return dir
}

// Files lists the graphs that have an expected file.
func Files(tb testing.TB) []string {
	tb.Helper()
	paths, err := filepath.Glob(filepath.Join(Dir(tb), "*"+expectedSuffix))
	if err != nil || len(paths) == 0 {
		tb.Fatalf("no %s file in %s: %v", expectedSuffix, Dir(tb), err)
	}
	for k, path := range paths {
		paths[k] = strings.TrimSuffix(filepath.Base(path), expectedSuffix)
	}
	return paths
}

// Read reads one of Files.
func Read(tb testing.TB, file string) *graphio.Graph {
	tb.Helper()
	g, err := graphio.ReadFile(tb.Context(), filepath.Join(Dir(tb), file), graphio.Options{})
	if err != nil {
		tb.Fatal(err)
	}
	return g
}

// Matrix returns one of Files, or a generated graph such as "kron:16".
func Matrix(tb testing.TB, name string) *matrix.Matrix {
	tb.Helper()
	if !gen.IsSpec(name) {
		return Read(tb, name).Matrix
	}
	m, err := gen.FromSpec(tb.Context(), name, gen.Options{Seed: 1})
	if err != nil {
		tb.Fatal(err)
	}
	return m
}
