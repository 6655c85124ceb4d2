package list

import (
	"bytes"
	"errors"
	"slices"

	"github.com/boolblas/boolblas/matrix/graphio/internal/columns"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
	"github.com/boolblas/boolblas/matrix/graphio/internal/numeral"
)

// Line parses one line in full.
func (l *parser) Line(line []byte) error {
	t := l.t
	if l.open != nil {
		l.open = append(l.open, line...)
		if bytes.Count(line, []byte(`"`))%2 == 0 || !l.Split(l.open) {
			return l.continueRow()
		}
		line, l.open = l.open, nil
		if slices.ContainsFunc(l.columns[:], func(k int) bool { return k < len(l.Cells) && bytes.ContainsAny(l.Cells[k], "\r\n") }) {
			t.NoticeAt(l.openLine, "a quoted name runs on to line %d", t.Line)
		}
		return l.row(line)
	}
	kind := lines.CommentKindOf(line)
	if t.Line < l.firstLine { // a comment may be below a title, or saved by a spreadsheet
		if unquoted := bytes.Trim(lines.Trim(line), `",;`); lines.CommentKindOf(unquoted) != lines.NotComment {
			l.readComment(unquoted)
		}
	}
	if kind == lines.Comment || t.Line < l.firstLine && kind == lines.NotComment {
		return nil
	}
	closed := l.Split(line)
	if kind == lines.MaybeComment && !l.isMarkedName(line, closed) {
		return nil
	}
	if !closed {
		l.open, l.openLine = bytes.Clone(line), t.Line
		return l.continueRow()
	}
	return l.row(line)
}

// isMarkedName reports whether a line such as "#go,#rust" is an edge.
func (l *parser) isMarkedName(line []byte, closed bool) bool {
	switch {
	case !closed || len(l.Cells) != l.width || l.t.Line == l.header.line:
	case !l.textual || l.Separator == lines.Blanks || l.t.Line < l.firstLine:
		l.t.Noticef("skipped %s and lines like it as comments (a name that starts so needs quotes)", input.Show(line))
	default:
		l.t.Noticef("read %s and lines like it as edges (a comment needs a space after its mark)", input.Show(line))
		return true
	}
	return false
}

func (l *parser) continueRow() error {
	l.open = append(l.open, l.t.LineEnd...)
	if len(l.open) > lines.MaxLineBytes || l.t.Line-l.openLine >= maxRowLines {
		return l.unclosed()
	}
	return nil
}

func (l *parser) unclosed() error {
	line, _ := lines.Cut(l.open)
	return l.t.ErrorAt(l.openLine, "a quote is not closed in %s", input.Show(line))
}

// row adds the edge in l.Cells.
func (l *parser) row(line []byte) error {
	t, cells := l.t, lines.Filled(l.Cells)
	if len(cells) == 0 {
		return nil
	}
	if err := l.checkWords(line); err != nil {
		return err
	}
	if need := max(l.columns[0], l.columns[1]) + 1; len(l.Cells) < need {
		return t.Errorf("expected %d columns separated by %s, and found %s (choose with Options.Separator; for an adjacency list, give Options.Format=adjlist)", need, lines.DescribeSeparator(l.Separator), input.Show(line))
	}
	from, to := l.Cells[l.columns[0]], l.Cells[l.columns[1]]
	if len(from) == 0 || len(to) == 0 {
		return t.Errorf("the source or the target is empty in %s", input.Show(line))
	}
	if l.repeatsHeader(line) {
		t.Noticef("skipped a repeat of the header")
		return nil
	}
	if t.Known != nil {
		for _, name := range [][]byte{from, to} {
			if _, ok := t.Known.Index(string(name)); !ok {
				return Unlisted(t.Source, t.Line, string(name))
			}
		}
	}
	t.Rows++
	if t.Rows == 1 && l.holdFirst(cells) {
		return nil
	}
	if err := l.checkWidth(cells, line); err != nil {
		return err
	}
	return l.addRow(cells)
}

// addRow adds the edge of a row that has both ends.
func (l *parser) addRow(cells [][]byte) error {
	from, to := cells[l.columns[0]], cells[l.columns[1]]
	way, before := l.directionOf(cells), l.vertices.Count
	if way == backward {
		from, to = to, from
	}
	err := l.add(from, to)
	if err == nil && way == bothWays {
		err = l.add(to, from)
	}
	for place := before; place < l.vertices.Count && l.isVoid(cells); place++ {
		l.void.Set(uint(place))
	}
	return err
}

func (l *parser) repeatsHeader(line []byte) bool {
	return l.header.cells != nil && bytes.Equal(lines.Trim(line), lines.Trim(l.header.text))
}

func (l *parser) add(from, to []byte) error {
	v := l.vertices
	if v.Words == nil {
		i, fromPlain := numeral.Plain(from)
		j, toPlain := numeral.Plain(to)
		if fromPlain && toPlain {
			return v.AddNumbers([]uint64{i, j}, max(i, j))
		}
		odd := from
		if fromPlain {
			odd = to
		}
		if err := l.turnToText(odd); err != nil {
			return err
		}
	}
	l.single.Reset()
	l.single.AddWords(from, to)
	return v.AddWords(&l.single)
}

func (l *parser) turnToText(name []byte) error {
	t := l.t
	if l.konect || l.format == input.Graphalytics {
		return t.Errorf("%s is not a vertex number", input.Show(name))
	}
	if !l.textual && t.Format == "" && slices.Contains([]string{"nodes", "vertices", "edges", "arcs", "links"}, columns.Key(name)) {
		return t.Errorf("%s among rows of numbers: a file in sections is of no known format (cut out its edges, or give Options.Format=edgelist)", input.Show(name))
	}
	if t.Rows > 1 || !l.textual && !numeral.Is(name) {
		t.Noticef("%s is the first name that is not a plain number; it is read as a vertex", input.Show(name))
	}
	var held []uint64
	if l.first != nil && !l.first.forced {
		held, l.first = l.first.numbers[:2], nil
	}
	l.named.Store(true)
	return l.vertices.UseWords(held)
}

// ErrUnlisted is the cause in the errors of Unlisted.
var ErrUnlisted = errors.New("is not in the .v file")

// Unlisted returns the error for a vertex that Source.Known lacks.
func Unlisted(s *input.Source, line int64, name string) error {
	return s.ErrorAt(line, "vertex %s %w", name, ErrUnlisted)
}
