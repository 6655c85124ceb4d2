// Package columns chooses the two columns of a table that hold the ends of its
// edges, from the header's words and a sample of the values.
//
// A header that names the ends decides, unless the values contradict it
// (header.go). Otherwise the first two columns are the ends, unless the values
// speak against them and for another pair (evidence.go). Two ends draw on one
// set of names; a row counter, a time, a fraction and a relation are not ends.
// Where the evidence conflicts, no choice is made.
package columns

import (
	"fmt"
	"slices"
	"strings"

	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
)

// Ends holds the source column and the target column, from 0.
type Ends [2]int

// Options returns the options that would choose these columns.
func (e Ends) Options() string {
	return fmt.Sprintf("Options.SourceColumn=%d Options.TargetColumn=%d", e[0]+1, e[1]+1)
}

func (e Ends) has(k int) bool { return e[0] == k || e[1] == k }

func (e Ends) meets(other Ends) bool { return e.has(other[0]) || e.has(other[1]) }

// Table is the start of a table.
type Table struct {
	Header [][]byte // or nil
	Rows   [][][]byte
	Width  int

	columns map[int]*column
}

// Choice is the reading that the evidence supports.
type Choice struct {
	Ends
	Named bool // by the header

	// Doubt, if it is set, says why Rival may be right instead.
	Doubt string
	Rival Ends
}

// Choose returns the ends, or an error that shows the first rows and the
// options for each likely reading.
func (t *Table) Choose() (Choice, error) {
	if choice, err := t.byHeader(); choice.Named || err != nil {
		return choice, err
	}
	return t.byValues()
}

func (t *Table) column(k int) *column {
	if t.columns == nil {
		t.columns = map[int]*column{}
	}
	if t.columns[k] == nil {
		t.columns[k] = describe(t.Rows, k)
	}
	return t.columns[k]
}

// heads reports whether the header calls column k by one of words.
func (t *Table) heads(k int, words []string) bool {
	return k < len(t.Header) && (slices.Contains(words, Key(t.Header[k])) || slices.Contains(words, squeeze(t.Header[k])))
}

// numbersRows reports whether the header marks a column as an index, and it is
// one: a stacked matrix has two such columns, and they are its ends.
func (t *Table) numbersRows(k int) bool {
	if !t.heads(k, indexWords) {
		return false
	}
	c, unnamed := t.column(k), []string{""}
	stacked := t.heads(k, unnamed) && (t.heads(k+1, unnamed) || k > 0 && t.heads(k-1, unnamed))
	return c.distinct() == c.filled || c.numeric() && !stacked
}

// firstTwo returns the first two columns after any row numbers that the header marks.
func (t *Table) firstTwo() Ends {
	k := 0
	for k+2 < max(t.Width, len(t.Header)) && t.numbersRows(k) {
		k++
	}
	return Ends{k, k + 1}
}

// Weight returns the column of the edges' weights, or -1: the one that the
// header calls so, or else the first number after the ends.
func (t *Table) Weight(ends Ends) int {
	for k := range t.Header {
		if !ends.has(k) && t.heads(k, weightWords) && t.column(k).numeric() {
			return k
		}
	}
	k := max(ends[0], ends[1]) + 1
	if k >= t.Width || !t.column(k).numeric() || t.heads(k, attributeWords) || t.numbersRows(k) || t.Header != nil && k+1 < t.Width {
		return -1
	}
	return k
}

// MayListNeighbours reports whether the rows could be an adjacency list: each
// starts with a vertex of its own, and its third cell is a vertex too.
func (t *Table) MayListNeighbours() bool {
	return t.Header == nil && t.Width > 2 && t.column(0).distinct() == len(t.Rows) && t.link(0, 2).overlap > 0
}

// Conflict returns the error for a table with several likely readings.
func (t *Table) Conflict(reason string, readings ...Ends) error {
	const shownRows, shownCells = 3, 12
	rows := t.Rows[:min(len(t.Rows), shownRows)]
	if t.Header != nil {
		rows = append([][][]byte{t.Header}, rows...)
	}
	var message strings.Builder
	fmt.Fprintf(&message, "cannot tell which columns are the source and the target: %s. The first rows are", reason)
	for _, row := range rows {
		message.WriteString("\n ")
		for k, cell := range row[:min(len(row), shownCells)] {
			fmt.Fprintf(&message, "  %d:%s", k+1, input.Show(cell))
		}
		if len(row) > shownCells {
			message.WriteString(" …")
		}
	}
	var options []string
	for _, ends := range slices.Compact(readings) {
		options = append(options, ends.Options())
	}
	return fmt.Errorf("%s\ngive %s", &message, strings.Join(options, ", or "))
}
