package main

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
	"gonum.org/v1/gonum/stat"
)

// A formula gives a figure of a row, or false if the row lacks its parts.
type formula func(row) (figure, bool)

func get(key string) formula {
	return func(r row) (figure, bool) {
		f, ok := r[key]
		return f, ok
	}
}

func quotient(top, bottom formula) formula {
	return func(r row) (figure, bool) {
		a, hasA := top(r)
		b, hasB := bottom(r)
		return figure{a.Value / b.Value, a.Sampled || b.Sampled}, hasA && hasB && b.Value > 0
	}
}

func over(top, bottom string) formula { return quotient(get(top), get(bottom)) }

func in(unit float64, f formula) formula {
	return quotient(f, func(row) (figure, bool) { return figure{Value: unit}, true })
}

// least needs both figures, since the missing one might be the lower.
func least(first, second string) formula {
	return func(r row) (figure, bool) {
		a, hasA := r[first]
		b, hasB := r[second]
		if b.Value < a.Value {
			a = b
		}
		return a, hasA && hasB
	}
}

type column struct {
	title   string
	formula formula
	suffix  string
}

type table struct {
	name, task string
	columns    []column
}

type section struct{ name, text string }

// format gives three significant digits, or the whole of a large number.
func (f figure) format(suffix string) string {
	text := humanize.Comma(int64(math.Round(f.Value)))
	if f.Value > 0 && f.Value < 99.95 {
		text = strconv.FormatFloat(f.Value, 'f', 2-int(math.Floor(math.Log10(f.Value*1.0005))), 64)
	}
	if f.Sampled {
		suffix += "†"
	}
	return text + suffix
}

// graphs returns those with a row, the task's own first and in their order.
func (all results) graphs(taskName string) []string {
	own := tasks[slices.IndexFunc(tasks, func(t task) bool { return t.name == taskName })].graphs
	names := slices.Sorted(maps.Keys(all[taskName]))
	slices.SortStableFunc(names, func(a, b string) int {
		rank := func(name string) int { return (slices.Index(own, name) + len(own) + 1) % (len(own) + 1) }
		return rank(a) - rank(b)
	})
	return names
}

func markdown(lines [][]string) string {
	var text strings.Builder
	for k, cells := range lines {
		fmt.Fprintf(&text, "| %s |\n", strings.Join(cells, " | "))
		if k == 0 {
			fmt.Fprintf(&text, "|---|%s\n", strings.Repeat("--:|", len(cells)-1))
		}
	}
	return text.String()
}

// render leaves out the columns that have no figure, and is empty if all are.
func (t table) render(all results) string {
	graphs := all.graphs(t.task)
	lines := [][]string{{"graph"}}
	for _, name := range graphs {
		lines = append(lines, []string{name})
	}
	for _, c := range t.columns {
		cells, filled := []string{c.title}, false
		for _, name := range graphs {
			cell := "–"
			if f, ok := c.formula(all[t.task][name]); ok {
				cell, filled = f.format(c.suffix), true
			}
			cells = append(cells, cell)
		}
		for k := 0; filled && k < len(lines); k++ {
			lines[k] = append(lines[k], cells[k])
		}
	}
	if len(lines[0]) == 1 {
		return ""
	}
	return markdown(lines)
}

func summary(all results) string {
	lines := [][]string{{"comparison", "geometric mean", "worst", "on", "graphs"}}
	for _, c := range headlines {
		var ratios []float64
		var mean, worst figure
		var where string
		for _, name := range all.graphs(c.task) {
			if f, ok := c.ratio(all[c.task][name]); ok {
				if where == "" || f.Value < worst.Value != c.cost {
					worst, where = f, name
				}
				ratios, mean.Sampled = append(ratios, f.Value), mean.Sampled || f.Sampled
			}
		}
		if len(ratios) > 0 {
			mean.Value = stat.GeometricMean(ratios, nil)
			lines = append(lines, []string{c.title, mean.format("×"), worst.format("×"), where, strconv.Itoa(len(ratios))})
		}
	}
	if len(lines) == 1 {
		return ""
	}
	return markdown(lines)
}

// render returns each table of the document, the summary last.
func render(all results) (sections []section) {
	for _, t := range tables {
		sections = append(sections, section{t.name, t.render(all)})
	}
	return append(sections, section{"summary", summary(all)})
}

// report returns the tables that have figures, for a terminal.
func report(all results) string {
	var text strings.Builder
	var sections []section
	for _, t := range details {
		sections = append(sections, section{t.name, t.render(all)})
	}
	for _, s := range append(sections, render(all)...) {
		if s.text != "" {
			fmt.Fprintf(&text, "\n## %s\n%s", s.name, s.text)
		}
	}
	return text.String()
}
