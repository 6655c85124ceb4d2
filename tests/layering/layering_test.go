// Package layering_test holds the packages to the layers of docs/architecture.md.
package layering_test

import (
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/boolblas/boolblas/"

// mayImport lists, for each top folder, the others that it may import.
var mayImport = map[string][]string{
	"vector":       {},
	"matrix":       {"vector"},
	"backend":      {"vector", "matrix"},
	"backend_cuda": {"vector", "matrix", "backend"},
	"semiring":     {"vector", "matrix", "backend"},
	"algorithms":   {"vector", "matrix", "semiring"},
}

func goList(t *testing.T, arguments ...string) []string {
	t.Helper()
	if _, err := exec.LookPath("go"); err != nil {
		t.Skip("no go command")
	}
	list := exec.CommandContext(t.Context(), "go", append([]string{"list"}, arguments...)...)
	list.Dir, list.Stderr = "../..", os.Stderr
	out, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	return strings.Split(strings.TrimSpace(string(out)), "\n")
}

func folder(path string) string {
	top, _, _ := strings.Cut(strings.TrimPrefix(path, module), "/")
	return top
}

func TestImportsFollowTheLayers(t *testing.T) {
	seen := map[string]bool{}
	for _, line := range goList(t, "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...") {
		paths := strings.Fields(line)
		from := folder(paths[0])
		allowed, layered := mayImport[from]
		if !layered {
			continue
		}
		seen[from] = true
		if paths[0] == module+"backend/backendtest" { // it drives a backend as a user would
			allowed = append(slices.Clone(allowed), "semiring")
		}
		for _, path := range paths[1:] {
			if to := folder(path); strings.HasPrefix(path, module) && to != from && to != "internal" && !slices.Contains(allowed, to) {
				t.Errorf("%s imports %s", paths[0], path)
			}
		}
	}
	if len(seen) != len(mayImport) {
		t.Errorf("found only %v", seen)
	}
}

func TestCPUProgramsLinkLittle(t *testing.T) {
	paths := goList(t, "-deps", "./algorithms", "./backend/cpu")
	if !slices.Contains(paths, module+"semiring") {
		t.Fatalf("not a list of dependencies: %v", paths)
	}
	for _, path := range paths {
		for _, unwanted := range []string{"runtime/cgo", "purego", "cobra", "progressbar", "backend_cuda", "graphio"} {
			if strings.Contains(path, unwanted) {
				t.Errorf("algorithms and backend/cpu pull in %s", path)
			}
		}
	}
}

func TestInternalPackagesAreProductCodeBelowSemiring(t *testing.T) {
	const format = `{{.ImportPath}} {{len .GoFiles}} {{join .Deps " "}}`
	for _, line := range goList(t, "-f", format, "./internal/...") {
		fields := strings.Fields(line)
		if fields[1] == "0" {
			t.Errorf("%s holds only tests, which belong under tests/", fields[0])
		}
		for _, path := range fields[2:] {
			if slices.Contains([]string{module + "semiring", module + "algorithms", module + "matrix/graphio", "testing"}, path) {
				t.Errorf("%s depends on %s", fields[0], path)
			}
		}
	}
}

func TestEachInternalPackageServesTheProduct(t *testing.T) {
	used := goList(t, "-deps", "./cmd/boolblas")
	for _, path := range goList(t, "./internal/...") {
		if !slices.Contains(used, path) {
			t.Errorf("the command does not use %s, even through the library", path)
		}
	}
}
