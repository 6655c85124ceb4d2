package list

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/boolblas/boolblas/matrix/graphio/internal/columns"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
	"github.com/boolblas/boolblas/matrix/graphio/internal/numeral"
)

// findColumns settles, from the sample, which lines precede the edges and
// which columns hold them.
func (l *parser) findColumns(s sample) error {
	t := l.t
	l.columns, l.directionColumn, l.weightColumn = [2]int{0, 1}, -1, -1
	for k, option := range []string{t.SourceColumn, t.TargetColumn} {
		if column, ok := columnNumbered(option); ok {
			l.columns[k] = column
		}
	}
	header, first := s.namedHeader(&t.Options), 0
	if l.table.Headed {
		header = min(0, len(s.rows)-1)
	} else if header < 0 && t.Header != input.HeaderAbsent && len(s.rows) > 0 {
		first = s.firstFullRow()
		if t.Header == "" {
			header = s.guessHeader(first, l.columns)
		} else {
			header = max(first, s.guessHeader(first, l.columns))
		}
	}
	first = max(first, header+1)
	data := sample{s.separator, s.rows[min(first, len(s.rows)):], s.whole}
	l.width, _ = data.usualWidth()
	for k, r := range s.rows[:first] {
		switch {
		case k == header && r.numeric() && len(r.cells[0]) > 0 && t.Header == input.HeaderPresent && !l.table.Headed:
			l.first = &firstRow{line: r.line, numbers: numeral.Wholes(r.cells), forced: true}
		case k == header && (len(r.cells) > max(l.columns[0], l.columns[1]) || t.SourceColumn != ""):
			l.header = r
		case !r.glued:
			l.titles++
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
	l.wordy = data.hasTextIn(2)
	return nil
}

// nameColumns applies the options, or else the evidence of the header and the rows.
func (l *parser) nameColumns(data sample) error {
	t := l.t
	table := &columns.Table{Header: l.headerCells(), Width: l.width}
	if l.width > 2 || len(table.Header) > 2 {
		data = l.longSample().from(l.firstLine, l.textual && l.Separator != lines.Blanks)
		table.Rows = data.cells()
	}
	rowNames := l.header.cells != nil && l.width == l.header.width+1 && data.hasRowNames(l.header)
	if rowNames {
		table.Header = append([][]byte{nil}, table.Header...)
		l.header.width++
	}
	choice, err := l.choose(table, data)
	if err != nil {
		return err
	}
	l.columns = choice.Ends
	l.findDirection(table)
	l.noticeNumberedHeader(data)
	if rowNames && t.SourceColumn == "" {
		t.NoticeAt(l.header.line, "skipped the header %s, and the row names in column 1 %s", input.Show(lines.AsUTF8(l.header.text)), columnAdvice)
	}
	if !rowNames || !choice.Named {
		l.noticeChoice(table, choice)
	}
	l.findWeight(table, data)
	return nil
}

// headerCells returns the header, or a comment that stands for one, as in
// "# weight source target".
func (l *parser) headerCells() [][]byte {
	cut := lines.Splitter{Separator: l.Separator}
	if l.header.cells == nil && l.t.Header != input.HeaderAbsent && cut.Split(l.lastComment) && len(cut.Cells) == l.width {
		if _, sure, _ := columns.NamedIn(cut.Cells); sure || l.t.SourceColumn != "" {
			return cut.Cells
		}
	}
	return l.header.cells
}

func (l *parser) choose(table *columns.Table, data sample) (columns.Choice, error) {
	switch arrow := data.arrowColumn(); {
	case l.t.SourceColumn != "":
		err := l.applyColumnOptions(table.Header)
		return columns.Choice{Ends: l.columns, Named: true}, err
	case l.konect || l.format == input.Graphalytics:
		return columns.Choice{Ends: l.columns, Named: true}, nil
	case table.Header == nil && data.marksNeighbours():
		return columns.Choice{}, l.t.ErrorAt(l.firstLine, "%s looks like a vertex and its neighbours (give Options.Format=adjlist; if it is an edge, give Options.SourceColumn and Options.TargetColumn)", input.Show(data.rows[0].text))
	case arrow == 1 && data.count(func(r row) bool { return bytes.HasSuffix(lines.Trim(r.text), []byte(";")) }) > 0 && l.Separator == lines.Blanks:
		return columns.Choice{}, l.t.ErrorAt(l.firstLine, "this looks like DOT without its first line: put \"digraph {\" or \"graph {\" above it, and \"}\" below")
	case arrow == 1 && (l.Separator != lines.Blanks || l.width == 3 || !data.hasTextIn(3)):
		l.directionColumn = arrow
		return columns.Choice{Ends: columns.Ends{0, 2}}, nil
	case l.Separator == lines.Blanks && table.Header == nil && (arrow >= 0 || data.splitsNames(table)):
		return columns.Choice{}, l.spacedNames(data.rows[0].line, data.rows[0].text)
	}
	choice, err := table.Choose()
	if err != nil {
		return choice, l.t.ErrorAt(cmp.Or(l.header.line, l.firstLine), "%w", err)
	}
	return choice, nil
}

const columnAdvice = "(choose with Options.SourceColumn and Options.TargetColumn)"

// noticeChoice says which columns were used, and what else the rows could mean.
func (l *parser) noticeChoice(table *columns.Table, choice columns.Choice) {
	t, from, to := l.t, choice.Ends[0], choice.Ends[1]
	ignores := !choice.Named && l.width > 2 && !l.onlyDictsFollow(table)
	var others string
	if choice.Doubt != "" {
		others += fmt.Sprintf("; %s, so the right choice may be %s", choice.Doubt, choice.Rival.Options())
	}
	if ignores && choice.Ends == (columns.Ends{0, 1}) && table.MayListNeighbours() {
		others += "; if a row lists a vertex and its neighbours, give Options.Format=adjlist"
	}
	if ignores && choice.Ends == (columns.Ends{0, 1}) && l.Separator == lines.Blanks && l.longSample().from(l.firstLine, false).hasTextIn(2) {
		others += "; names that hold spaces need tabs or quotes"
	}
	if ignores && l.mayBeMatrix {
		others += "; for an adjacency matrix, give Options.Format=matrix"
	}
	switch {
	case l.table.Headed && max(from, to) < len(table.Header):
		if t.SourceColumn == "" && (l.width > 2 || !choice.Named) {
			t.NoticeAt(0, "edges run from %s to %s %s%s", input.Show(table.Header[from]), input.Show(table.Header[to]), columnAdvice, others)
		}
	case l.header.cells != nil && t.Header == "" && max(from, to) < len(table.Header):
		t.NoticeAt(l.header.line, "skipped the header; edges run from %s to %s (change with Options.Header, Options.SourceColumn and Options.TargetColumn)%s",
			input.Show(table.Header[from]), input.Show(table.Header[to]), others)
	case ignores:
		t.NoticeAt(l.firstLine, "edges run from column %d to column %d, and the rest is ignored %s%s", from+1, to+1, columnAdvice, others)
	}
}

// onlyDictsFollow reports whether the third and last column holds NetworkX's attributes.
func (l *parser) onlyDictsFollow(table *columns.Table) bool {
	return l.width == 3 && !slices.ContainsFunc(table.Rows, func(row [][]byte) bool { return len(row) > 2 && !lines.IsDict(row[2]) })
}

func (s sample) hasTextIn(column int) bool {
	return s.count(func(r row) bool { return column < len(r.cells) && lines.IsText(r.cells[column]) }) > 0
}

// hasRowNames reports whether the first column names the rows, as R writes it
// under a header that is one cell short: in quotes, or counting from 1. pandas
// prints numbers from 0 under a header that starts with spaces.
func (s sample) hasRowNames(header row) bool {
	seen := map[string]bool{}
	for k, r := range s.rows {
		if r.width != s.rows[0].width || len(r.cells) == 0 {
			return false
		}
		name := string(r.cells[0])
		_, whole := numeral.Whole(r.cells[0])
		if seen[name] || name != strconv.Itoa(k+1) && (!whole || r.text[0] != '"' && header.text[0] != ' ') {
			return false
		}
		seen[name] = true
	}
	return true
}

func (l *parser) applyColumnOptions(header [][]byte) error {
	t := l.t
	top, _ := lines.Cut(t.Head)
	for k, option := range []string{t.SourceColumn, t.TargetColumn} {
		if _, numbered := columnNumbered(option); numbered {
			continue
		}
		l.columns[k] = columnNamed(header, option)
		if l.columns[k] < 0 {
			return t.ErrorAt(t.Line+1, "no header has the columns %s and %s (Options.SourceColumn, Options.TargetColumn; numbers from 1 also serve); the first row is %s",
				input.Show(t.SourceColumn), input.Show(t.TargetColumn), input.Show(top))
		}
	}
	if l.columns[0] == l.columns[1] {
		return t.ErrorAt(l.header.line, "Options.SourceColumn and Options.TargetColumn are the same column")
	}
	return nil
}
