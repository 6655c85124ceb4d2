package list

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
	"github.com/boolblas/boolblas/matrix/graphio/internal/numeral"
)

// columnNames holds the usual names of the source and target columns, in the
// form that columnKey gives. The first sureNames are never taken for vertices.
var columnNames = [][2]string{
	{"source", "target"}, {"from", "to"}, {"src", "dst"}, {"src", "dest"}, {"src", "tgt"}, {"src", "trg"},
	{"source", "destination"}, {"source", "dest"},
	{"start", "end"}, {"origin", "destination"}, {"origin", "dest"}, {"sender", "receiver"}, {"sender", "recipient"},
	{"citing", "cited"}, {"follower", "followee"}, {"follower", "followed"}, {"parent", "child"}, {"caller", "callee"},
	{"ego", "alter"}, {"who", "whom"}, {"subject", "object"}, {"user", "friend"}, {"person", "friend"},
	{"quelle", "ziel"}, {"von", "nach"}, {"source", "cible"}, {"origen", "destino"},
	{"u", "v"}, {"i", "j"}, {"row", "col"}, {"row", "column"},
}

const sureNames = 8

// columnKey makes "FromNodeId", "from_id" and ":FROM" all "from".
func columnKey(cell []byte) string {
	name, _, _ := strings.Cut(string(cell), "(") // as in Neo4j's :START_ID(Person)
	key := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
	for _, filler := range []string{"id", "name", "node", "vertex"} {
		if bare := strings.TrimPrefix(strings.TrimSuffix(key, filler), filler); len(bare) > 1 {
			key = bare
		}
	}
	return key
}

// columnKeys returns none for a row too wide to be a header.
func columnKeys(cells [][]byte) (keys []string) {
	const maxColumns = 1 << 10
	if len(cells) <= maxColumns {
		for _, cell := range cells {
			keys = append(keys, columnKey(cell))
		}
	}
	return keys
}

// usualColumns finds the source and target among a header's cells.
func usualColumns(cells [][]byte) (columns [2]int, sure, ok bool) {
	keys := columnKeys(cells)
	for rank, names := range columnNames {
		if columns = [2]int{slices.Index(keys, names[0]), slices.Index(keys, names[1])}; min(columns[0], columns[1]) >= 0 {
			return columns, rank < sureNames, true
		}
	}
	for from, key := range keys { // such as node1 and node2, or gene_a and gene_b
		for _, marks := range [][2]string{{"1", "2"}, {"a", "b"}} {
			if shared, ok := strings.CutSuffix(key, marks[0]); ok && shared != "" && !numeral.Is(cells[from]) {
				if to := slices.Index(keys, shared+marks[1]); to >= 0 {
					return [2]int{from, to}, false, true
				}
			}
		}
	}
	return columns, false, false
}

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
		columns, sure, ok := usualColumns(r.cells)
		prose := s.separator == lines.Blanks && r.width != width && len(r.cells) > 3 // "Links from page to page"
		if ok && !prose && s.titlesAbove(k, sure) && (sure || !s.resembles(k, r.cells[columns[0]]) && !s.resembles(k, r.cells[columns[1]])) {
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
func (s sample) guessHeader(first int, columns [2]int) int {
	rows := s.rows[first:]
	numeric := func(r row) bool { return r.numericIn(columns) }
	if lead := slices.IndexFunc(rows, numeric); lead > 0 && lead <= min(lines.MaxTitleLines, max(2, len(rows)-lead)) {
		// Between separators, a number beside a word is an edge; "Table 1" is not.
		last := rows[lead-1].cells
		vertices := s.separator != lines.Blanks && len(last) > max(columns[0], columns[1]) && len(last[0]) > 0 &&
			(numeral.Is(last[columns[0]]) || numeral.Is(last[columns[1]]))
		for k := range lead {
			vertices = vertices || s.recurs(first+k)
		}
		if !vertices && 10*(sample{rows: rows[lead:]}).count(func(r row) bool { return !numeric(r) && !r.glued }) <= len(rows) {
			return first + lead - 1
		}
	}
	if len(rows) < 2 || len(rows[0].cells) < 2 || s.recurs(first) {
		return -1
	}
	if len(rows[0].cells) > 2 && len(rows[0].cells[0]) == 0 { // over the row numbers of pandas or R
		return first
	}
	if numeral.Is(rows[0].cells[0]) || numeral.Is(rows[0].cells[1]) {
		return -1
	}
	for column, cell := range rows[0].cells {
		numbers := sample{rows: rows[1:]}.count(func(r row) bool { return column < len(r.cells) && numeral.Is(r.cells[column]) })
		if lines.IsText(cell) && !isMissing(cell) && 3*numbers >= 2*(len(rows)-1) {
			return first
		}
	}
	return -1
}
