package list

import (
	"bytes"
	"slices"
	"strconv"

	"github.com/boolblas/boolblas/matrix/graphio/internal/columns"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
	"github.com/boolblas/boolblas/matrix/graphio/internal/numeral"
)

// columnNamed returns the cell that an option names, or -1.
func columnNamed(cells [][]byte, name string) int {
	if k := slices.IndexFunc(cells, func(cell []byte) bool { return string(cell) == name }); k >= 0 {
		return k
	}
	return slices.IndexFunc(cells, func(cell []byte) bool { return bytes.EqualFold(lines.Trim(cell), lines.Trim([]byte(name))) })
}

func columnNumbered(option string) (column int, ok bool) {
	n, err := strconv.Atoi(option)
	return n - 1, err == nil && n > 0
}

// namedHeader returns the row that has the names of both columns, or -1.
func (s sample) namedHeader(o *input.Options) int {
	if o.Header == input.HeaderAbsent {
		return -1
	}
	var wanted []string
	for _, option := range []string{o.SourceColumn, o.TargetColumn} {
		if _, ok := columnNumbered(option); !ok && option != "" {
			wanted = append(wanted, option)
		}
	}
	width, _ := s.usualWidth()
	for k, r := range s.rows[:min(len(s.rows), lines.MaxTitleLines+1)] {
		if len(wanted) > 0 {
			if len(r.cells) >= 2 && !slices.ContainsFunc(wanted, func(name string) bool { return columnNamed(r.cells, name) < 0 }) {
				return k
			}
			continue
		}
		ends, sure, ok := columns.NamedIn(r.cells)
		prose := s.separator == lines.Blanks && r.width != width && len(r.cells) > 3 // "Links from page to page"
		if ok && !prose && s.titlesAbove(k, sure) && (sure || !s.resembles(k, r.cells[ends[0]]) && !s.resembles(k, r.cells[ends[1]])) {
			return k
		}
	}
	return -1
}

// titlesAbove reports whether the rows above row k can be titles, not edges.
func (s sample) titlesAbove(k int, sure bool) bool {
	for above, r := range s.rows[:k] {
		full := len(r.cells) == len(s.rows[k].cells) && !r.glued
		if full && (!sure || r.numeric() || s.recurs(above)) {
			return false
		}
	}
	return true
}

// resembles reports whether a later row has a vertex named in the manner of
// cell: then "node1 node2" or "u v" is an edge.
func (s sample) resembles(k int, cell []byte) bool {
	manner := func(name []byte) []byte {
		if bare := bytes.TrimRight(name, "0123456789"); len(bare) < len(name) || len(name) == 0 {
			return bare
		}
		return name[:len(name)-1]
	}
	return s.later(k, func(other []byte) bool { return lines.IsText(other) && bytes.Equal(manner(other), manner(cell)) })
}

// recurs reports whether one of row k's first two words names a vertex later.
func (s sample) recurs(k int) bool {
	return slices.ContainsFunc(s.rows[k].cells[:min(2, len(s.rows[k].cells))], func(cell []byte) bool {
		return lines.IsText(cell) && s.later(k, func(other []byte) bool { return bytes.Equal(cell, other) })
	})
}

// later tests the cells after row k, except in repeats of that row.
func (s sample) later(k int, test func(cell []byte) bool) bool {
	return slices.ContainsFunc(s.rows[k+1:], func(r row) bool {
		return !bytes.Equal(r.text, s.rows[k].text) && slices.ContainsFunc(r.cells, test)
	})
}

// firstFullRow returns the first row that is not a title by its shape.
func (s sample) firstFullRow() int {
	width, count := s.usualWidth()
	for k, r := range s.rows[:min(len(s.rows), lines.MaxTitleLines+1)] {
		prose := len(r.cells) != width && r.width != width && count > 1 && !r.numeric() && !s.recurs(k) &&
			(s.separator == lines.Blanks || len(r.cells) < width) && !slices.ContainsFunc(r.cells, func(cell []byte) bool { return len(cell) == 0 })
		grouping := len(r.cells) > 2 && len(r.cells[1]) == 0 && k+1 < len(s.rows) && s.guessHeader(k+1, [2]int{0, 1}) == k+1
		if len(r.cells) >= 2 && !prose && !grouping {
			return k
		}
	}
	return 0
}

// guessHeader returns the last row of words above rows of numbers, or the
// first full row if it has a word where most others have a number. Else it is -1.
func (s sample) guessHeader(first int, ends [2]int) int {
	rows := s.rows[first:]
	numeric := func(r row) bool { return r.numericIn(ends) }
	if lead := slices.IndexFunc(rows, numeric); lead > 0 && lead <= min(lines.MaxTitleLines, max(2, len(rows)-lead)) {
		// Between separators, a number beside a word is an edge; "Table 1" is not.
		last := rows[lead-1].cells
		vertices := s.separator != lines.Blanks && len(last) > max(ends[0], ends[1]) && len(last[0]) > 0 &&
			(numeral.Is(last[ends[0]]) || numeral.Is(last[ends[1]]))
		for k := range lead {
			vertices = vertices || s.recurs(first+k)
		}
		if !vertices && 10*(sample{rows: rows[lead:]}).count(func(r row) bool { return !numeric(r) && !r.glued }) <= len(rows) {
			return first + lead - 1
		}
	}
	if len(rows) > 1 && rows[0].numbersColumns() && !slices.ContainsFunc(rows[1:], func(r row) bool { return len(r.cells) < 2 || numeral.Is(r.cells[0]) || numeral.Is(r.cells[1]) }) {
		return first
	}
	if len(rows) < 2 || len(rows[0].cells) < 2 || s.recurs(first) {
		return -1
	}
	if len(rows[0].cells) > 2 && (len(rows[0].cells[0]) == 0 || columns.IsIndex(rows[0].cells[0]) && rows[1].numericIn([2]int{0, 0})) { // over the row numbers of pandas or R
		return first
	}
	if numeral.Is(rows[0].cells[0]) || numeral.Is(rows[0].cells[1]) {
		return -1
	}
	for column, cell := range rows[0].cells {
		numbers := sample{rows: rows[1:]}.count(func(r row) bool {
			return column < len(r.cells) && (numeral.Is(r.cells[column]) || columns.IsDate(r.cells[column]))
		})
		if lines.IsText(cell) && !columns.IsMissing(cell) && !columns.IsDate(cell) && 3*numbers >= 2*(len(rows)-1) {
			return first
		}
		if len(rows[0].cells) > 2 && columns.IsAttribute(cell) && !s.later(first, func(other []byte) bool { return bytes.Equal(cell, other) || columns.IsAttribute(other) }) {
			return first
		}
	}
	return -1
}

// numbersColumns reports whether the row is 0, 1, 2, …: the header that pandas
// gives to columns without names.
func (r row) numbersColumns() bool {
	for k, cell := range r.cells {
		if string(cell) != strconv.Itoa(k) {
			return false
		}
	}
	return len(r.cells) >= 2
}

// noticeNumberedHeader points at a first row "0,1" among rows of numbers, which
// may be an edge or a header. It is quiet where that row leads on to the next,
// as in a path, and where it would change nothing.
func (l *parser) noticeNumberedHeader(data sample) {
	if l.header.cells != nil || l.t.Header != "" || l.lastComment != nil || len(data.rows) < 2 || !data.rows[0].numbersColumns() {
		return
	}
	has := func(from, to string) func(row) bool {
		return func(r row) bool { return len(r.cells) > 1 && string(r.cells[0]) == from && string(r.cells[1]) == to }
	}
	second := data.rows[1]
	leadsOn := has("1", "2")(second) || has("1", "0")(second)
	// Lists of words often start so, and seldom come from pandas.
	recurs := data.later(0, func(cell []byte) bool { return string(cell) == "0" || string(cell) == "1" })
	usual := l.Separator == lines.Blanks && (!bytes.Contains(second.text, []byte("\t")) || recurs && l.format != input.TSV)
	if !leadsOn && !usual && data.count(has("0", "1")) == 1 {
		l.t.NoticeAt(data.rows[0].line, "%s is read as an edge, though it may be the header that pandas gives to unnamed columns (skip it with Options.Header=yes)", input.Show(data.rows[0].text))
	}
}
