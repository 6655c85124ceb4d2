package list

import (
	"bytes"
	"slices"
	"strconv"

	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
	"github.com/boolblas/boolblas/matrix/graphio/internal/numeral"
)

const unknownColumns = "cannot tell which columns of %s are the source and the target (give Options.SourceColumn and Options.TargetColumn)"

// findColumns settles, from the sample, which lines precede the edges and
// which columns hold them.
func (l *parser) findColumns(s sample) error {
	t := l.t
	l.columns, l.typeColumn = [2]int{0, 1}, -1
	for k, option := range []string{t.SourceColumn, t.TargetColumn} {
		if column, ok := columnNumbered(option); ok {
			l.columns[k] = column
		}
	}
	header, first := s.namedHeader(&t.Options), 0
	if header < 0 && t.Header != input.HeaderAbsent && len(s.rows) > 0 {
		if first = s.firstFullRow(); t.Header == "" {
			header = s.guessHeader(first, l.columns)
		} else {
			header = max(first, s.guessHeader(first, l.columns))
		}
	}
	first = max(first, header+1)
	data := sample{s.separator, s.rows[min(first, len(s.rows)):]}
	l.width, _ = data.usualWidth()
	for k, r := range s.rows[:first] {
		switch {
		case k == header && r.numeric() && len(r.cells[0]) > 0 && t.Header == input.HeaderPresent:
			l.first = &firstRow{line: r.line, numbers: numeral.Wholes(r.cells), forced: true}
		case k == header && (len(r.cells) > max(l.columns[0], l.columns[1]) || t.SourceColumn != ""):
			l.header = r
		case !r.glued:
			t.Notices = append(t.Notices, input.Place(t.Name, r.line)+"skipped "+input.Show(lines.AsUTF8(r.text))+" as a title (keep it with Options.Header=no)")
		}
	}
	if len(data.rows) > 0 {
		l.firstLine = data.rows[0].line
	} else if first > 0 {
		l.firstLine = s.rows[first-1].line + 1
	}
	if err := l.nameColumns(data); err != nil {
		return err
	}
	if !l.textual || len(data.rows) > 0 {
		l.textual = 2*data.count(func(r row) bool { return r.numericIn(l.columns) }) < len(data.rows)
	}
	l.wordy = data.count(func(r row) bool { return len(r.cells) > 2 && lines.IsText(r.cells[2]) }) > 0
	return nil
}

// nameColumns applies the header, if there is one, and the options.
func (l *parser) nameColumns(data sample) error {
	t, header := l.t, l.header
	if cut := (lines.Splitter{Separator: l.Separator}); header.cells == nil && t.Header != input.HeaderAbsent && cut.Split(l.lastComment) && len(cut.Cells) == l.width {
		if _, sure, _ := usualColumns(cut.Cells); sure || t.SourceColumn != "" {
			header.cells = cut.Cells // as in "# weight source target"
		}
	}
	keys := columnKeys(header.cells)
	l.typeColumn = slices.Index(keys, "type")
	columns, _, usual := usualColumns(header.cells)
	switch {
	case t.SourceColumn != "":
		if err := l.applyColumnOptions(header); err != nil {
			return err
		}
	case usual && l.header.cells != nil && l.width == header.width+1 && data.hasRowNames():
		l.columns, l.header.width = [2]int{columns[0] + 1, columns[1] + 1}, l.width
		t.NoticeAt(header.line, "skipped the header %s, and the row names in column 1 (choose with Options.SourceColumn and Options.TargetColumn)", input.Show(lines.AsUTF8(header.text)))
		return nil
	case usual:
		l.columns = columns
	case len(keys) > 2 && keys[0] == "":
		l.columns = [2]int{1, 2}
	case len(keys) > 2 && (isAttribute(keys[0]) || isAttribute(keys[1])):
		return t.ErrorAt(header.line, unknownColumns, input.Show(header.text))
	case l.width > 2 && data.holdsFractions(0) != data.holdsFractions(1):
		return t.ErrorAt(data.rows[0].line, unknownColumns, input.Show(data.rows[0].text))
	}
	if l.header.cells != nil && t.Header == "" && max(l.columns[0], l.columns[1]) < len(header.cells) {
		t.NoticeAt(header.line, "skipped the header; edges run from %s to %s (change with Options.Header, Options.SourceColumn and Options.TargetColumn)",
			input.Show(header.cells[l.columns[0]]), input.Show(header.cells[l.columns[1]]))
	}
	return nil
}

// hasRowNames reports whether the first column counts the rows, as R writes it.
func (s sample) hasRowNames() bool {
	for k, r := range s.rows {
		if r.width != s.rows[0].width || len(r.cells) == 0 || string(r.cells[0]) != strconv.Itoa(k+1) {
			return false
		}
	}
	return true
}

// holdsFractions reports whether a column looks like weights.
func (s sample) holdsFractions(column int) bool {
	fractions := 0
	numbers := s.count(func(r row) bool {
		if column >= len(r.cells) || !numeral.Is(r.cells[column]) {
			return false
		}
		if _, whole := numeral.Integer(r.cells[column]); !whole && bytes.ContainsAny(r.cells[column], ".,") {
			fractions++
		}
		return true
	})
	return numbers == len(s.rows) && 4*fractions >= numbers && fractions > 0
}

func isAttribute(key string) bool {
	return slices.Contains([]string{"id", "edge", "edgeid", "index", "weight", "time", "timestamp", "date", "type", "label", "relation", "interaction"}, key)
}

func (l *parser) applyColumnOptions(header row) error {
	t := l.t
	top, _ := lines.Cut(t.Head)
	for k, option := range []string{t.SourceColumn, t.TargetColumn} {
		if _, numbered := columnNumbered(option); numbered {
			continue
		}
		if l.columns[k] = columnNamed(header.cells, option); l.columns[k] < 0 {
			return t.ErrorAt(t.Line+1, "no header has the columns %s and %s (Options.SourceColumn, Options.TargetColumn; numbers from 1 also serve); the first row is %s",
				input.Show(t.SourceColumn), input.Show(t.TargetColumn), input.Show(top))
		}
	}
	if l.columns[0] == l.columns[1] {
		return t.ErrorAt(header.line, "Options.SourceColumn and Options.TargetColumn are the same column")
	}
	return nil
}
