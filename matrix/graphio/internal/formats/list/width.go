package list

import (
	"bytes"
	"slices"

	"github.com/boolblas/boolblas/matrix/graphio/internal/columns"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
)

// checkWords catches what would shift the cells of a row that blanks separate.
func (l *parser) checkWords(line []byte) error {
	if l.Separator != lines.Blanks {
		return nil
	}
	if hasOpenDict(l.Remark) {
		return l.t.Errorf("the attributes in %s run on to the next line: write the list without them", input.Show(line))
	}
	if lines.IsDict(l.Remark) && len(l.Cells) > 2 && l.t.SourceColumn == "" && slices.ContainsFunc(l.Cells, lines.IsText) {
		return l.spacedNames(l.t.Line, line)
	}
	if len(l.Cells) < l.width {
		single := bytes.Split(bytes.ReplaceAll(line, []byte("\t"), []byte(" ")), []byte(" "))
		gap := slices.IndexFunc(single, func(cell []byte) bool { return len(cell) == 0 })
		if len(single) == l.width && gap >= 0 && gap <= max(l.columns[0], l.columns[1]) {
			return l.t.Errorf("column %d is empty in %s", gap+1, input.Show(line))
		}
	}
	return nil
}

func hasOpenDict(remark []byte) bool {
	return lines.IsDict(remark) && !bytes.HasSuffix(lines.Trim(remark), []byte("}")) && bytes.Count(remark, []byte("{")) > bytes.Count(remark, []byte("}"))
}

// checkWidth catches names that hold the separator, and adjacency lists.
func (l *parser) checkWidth(cells [][]byte, line []byte) error {
	t := l.t
	switch {
	case l.header.cells != nil && l.Separator != lines.Blanks:
		if _, numbered := columnNumbered(t.SourceColumn); len(cells) > l.header.width && !numbered {
			return t.Errorf("%d columns in %s, and the header has %d: a name that holds %s needs quotes (or number the columns with Options.SourceColumn and Options.TargetColumn)",
				len(cells), input.Show(line), l.header.width, lines.DescribeSeparator(l.Separator))
		}
	case len(cells) <= l.width && l.width <= len(l.Cells) || t.SourceColumn != "":
	case max(len(cells)-l.width, l.width-len(cells)) > maxExtraColumns || l.textual && (l.wordy || slices.ContainsFunc(cells[2:], lines.IsText)):
		return t.Errorf("%d columns in %s, and most rows have %d: is it an adjacency list, or does a name hold %s? (give Options.Format=adjlist, Options.Separator, or Options.SourceColumn and Options.TargetColumn)",
			len(cells), input.Show(line), l.width, lines.DescribeSeparator(l.Separator))
	default:
		t.Noticef("%d columns, and most rows have %d; only two are the edge (for an adjacency list, give Options.Format=adjlist or Options.Format=metis)", len(cells), l.width)
	}
	return nil
}

// marksNeighbours reports whether the rows start as in "1: 2 3" or "a -> b, c".
func (s sample) marksNeighbours() bool {
	marked := s.count(func(r row) bool {
		return len(r.cells) > 0 && r.text[0] != '"' && (s.separator == lines.Blanks && bytes.HasSuffix(r.cells[0], []byte(":")) ||
			s.separator == ',' && bytes.Contains(r.cells[0], []byte(" -> ")))
	})
	return marked > 0 && marked == len(s.rows)
}

// splitsNames reports whether rows of four or more words seem to be two names
// of two words each: the third word is drawn from the same set as the first.
func (s sample) splitsNames(table *columns.Table) bool {
	firsts := map[string]bool{}
	for _, row := range table.Rows {
		firsts[string(row[0])] = lines.IsText(row[0])
	}
	among := func(k int) int {
		return s.count(func(r row) bool { return len(r.cells) > 3 && firsts[string(r.cells[k])] })
	}
	triples := s.count(func(r row) bool { return bytes.HasSuffix(lines.Trim(r.text), []byte(" .")) }) > 0 // as RDF ends them
	return among(2) > 2*among(1) && (s.hasTextIn(3) && !triples || !s.hasTextIn(1))
}

func (l *parser) spacedNames(line int64, text []byte) error {
	return l.t.ErrorAt(line, "the names in %s seem to hold spaces, which also separate the columns: write the file with tabs or quotes (or give Options.Separator, or Options.SourceColumn and Options.TargetColumn)", input.Show(text))
}
