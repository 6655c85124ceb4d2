package graphio

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// describe lists a graph by name: "a>b" for an arc, "a-b" for both arcs, and
// "a" for an isolated vertex, in sorted order.
func describe(g *Graph) string {
	var parts []string
	linked := make([]bool, g.Names.Len())
	for i, j := range g.Matrix.All() {
		linked[i], linked[j] = true, true
		switch from, to := g.Names.Name(i), g.Names.Name(j); {
		case !g.Matrix.Has(j, i):
			parts = append(parts, from+">"+to)
		case from <= to:
			parts = append(parts, from+"-"+to)
		}
	}
	for i := range linked {
		if !linked[i] {
			parts = append(parts, g.Names.Name(uint32(i)))
		}
	}
	slices.Sort(parts)
	return strings.Join(parts, " ")
}

func allNames(g *Graph) (names []string) {
	for i := range uint32(g.Names.Len()) {
		names = append(names, g.Names.Name(i))
	}
	return names
}

// readCase is a file, and either its graph or a part of its error.
type readCase struct {
	file, text string
	options    Options
	graph      string
	notice     string // a part of one; if empty, there must be none
	err        string
}

func (c readCase) check(t *testing.T) {
	t.Helper()
	g, err := Read(t.Context(), strings.NewReader(c.text), c.file, c.options)
	c.compare(t, g, err)
}

func (c readCase) compare(t *testing.T, g *Graph, err error) {
	t.Helper()
	input := fmt.Sprintf("%s %.150q", c.file, c.text)
	if err != nil || c.err != "" {
		if err == nil {
			t.Errorf("%s: got %.200s, want the error %q", input, describe(g), c.err)
		} else if c.err == "" || !strings.Contains(err.Error(), c.err) {
			t.Errorf("%s: got the error %q, want %q", input, err, c.err+c.graph)
		}
		return
	}
	if got := describe(g); got != c.graph {
		t.Errorf("%s: got %.200q, want %.200q; notices %q", input, got, c.graph, g.Notices)
	}
	if notices := strings.Join(g.Notices, "\n"); !strings.Contains(notices, c.notice) || c.notice == "" && notices != "" {
		t.Errorf("%s: got the notices %q, want %q", input, g.Notices, c.notice)
	}
}

func checkAll(t *testing.T, cases []readCase) {
	t.Helper()
	for _, c := range cases {
		c.check(t)
	}
}

// rows returns pattern, filled with k and k+1, for each k from lo up to hi.
func rows(pattern string, lo, hi int) string {
	var b strings.Builder
	for k := lo; k < hi; k++ {
		fmt.Fprintf(&b, pattern, k, k+1)
	}
	return b.String()
}

// chain describes the path from lo to hi, and any other parts.
func chain(lo, hi int, others ...string) string {
	parts := append(strings.Fields(rows("%d>%d ", lo, hi)), others...)
	slices.Sort(parts)
	return strings.Join(parts, " ")
}
