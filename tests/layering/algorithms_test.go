package layering_test

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// An algorithm follows edges only through package semiring. Of the host's matrix it may ask
// single facts, such as symmetry, a degree or a first neighbour, but it may not walk the rows.

// traversalPackages would traverse the host's matrix for an algorithm.
var traversalPackages = []string{"internal/hostscan", "internal/sparse", "internal/dependency", "matrix/reorder", "matrix/bvss"}

// rowWalks lists the places where a file walks the rows of a matrix, or has another package do so.
func rowWalks(t *testing.T, name string, source any) (places []string) {
	t.Helper()
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, name, source, 0)
	if err != nil {
		t.Fatal(err)
	}
	report := func(n ast.Node, what string) {
		places = append(places, fmt.Sprint(files.Position(n.Pos()), ": ", what))
	}
	rows := map[string]bool{} // the variables that hold one
	isRow := func(e ast.Expr) bool {
		for slice, ok := e.(*ast.SliceExpr); ok; slice, ok = e.(*ast.SliceExpr) {
			e = slice.X
		}
		variable, ok := e.(*ast.Ident)
		return ok && rows[variable.Name] || calls(e, "Row")
	}
	ast.Inspect(file, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncDecl:
			clear(rows)
		case *ast.ImportSpec:
			if slices.Contains(traversalPackages, strings.TrimPrefix(strings.Trim(n.Path.Value, `"`), module)) {
				report(n, "imports "+n.Path.Value)
			}
		case *ast.AssignStmt:
			for k, value := range n.Rhs {
				if variable, ok := n.Lhs[k].(*ast.Ident); ok && isRow(value) {
					rows[variable.Name] = true
				}
			}
		case *ast.RangeStmt:
			if isRow(n.X) {
				report(n, "ranges over a row")
			}
		case *ast.IndexExpr:
			if _, constant := n.Index.(*ast.BasicLit); isRow(n.X) && !constant {
				report(n, "indexes a row")
			}
		case *ast.CallExpr:
			if calls(n, "CSR") || calls(n, "All") && len(n.Args) == 0 && strings.Contains(types.ExprString(n.Fun), "Host()") {
				report(n, "reads all entries")
			}
			if function, ok := n.Fun.(*ast.Ident); slices.ContainsFunc(n.Args, isRow) && (!ok || function.Name != "len") {
				report(n, "passes a row on")
			}
		}
		return true
	})
	return places
}

// calls reports whether e is a call of a method with that name.
func calls(e ast.Expr, method string) bool {
	call, ok := e.(*ast.CallExpr)
	if !ok {
		return false
	}
	selector, ok := call.Fun.(*ast.SelectorExpr)
	return ok && selector.Sel.Name == method
}

func TestAlgorithmsFollowEdgesOnlyThroughSemiring(t *testing.T) {
	names, err := filepath.Glob("../../algorithms/*.go")
	if err != nil || len(names) == 0 {
		t.Fatalf("found %d files: %v", len(names), err)
	}
	for _, name := range names {
		// A fingerprint hashes the arrays as they are, and follows no edge.
		if strings.HasSuffix(name, "_test.go") || filepath.Base(name) == "fingerprint.go" {
			continue
		}
		for _, place := range rowWalks(t, name, nil) {
			t.Error(place)
		}
	}
}

func TestRowWalksAreNoticed(t *testing.T) {
	for body, want := range map[string]int{
		"for range m.Row(v) {}":                     1,
		"row := m.Row(v); for range row[1:] {}":     1,
		"row := m.Row(v); use(row[k])":              1,
		"queue = append(queue, m.Row(v)...)":        1,
		"offsets, indices := m.CSR()":               1,
		"for range a.Host().All() {}":               1,
		"row := m.Row(v); use(len(row), row[0], v)": 0,
	} {
		if got := rowWalks(t, "sample.go", "package p\nfunc f() {"+body+"}"); len(got) != want {
			t.Errorf("%s: %v", body, got)
		}
	}
}
