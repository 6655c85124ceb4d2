package graphio

import (
	"bytes"
	"math"
	"slices"
	"sync/atomic"
)

const (
	maxRowLines     = 1000 // a quoted cell may span so many
	maxExtraColumns = 2    // that only some rows have, such as a weight and a time
)

// list parses edge lists, CSV and TSV, which differ only in their dialect.
type list struct {
	splitter
	preface
	t      *text
	format Format
	syntax pairSyntax

	header     row
	firstLine  int64  // of the edges
	columns    [2]int // source and target
	typeColumn int    // Gephi's, or -1
	width      int    // the usual number of columns
	textual    bool   // names are not just numbers
	wordy      bool   // nor is the third column

	vertices *namer
	named    atomic.Bool // tells the scanners that vertices has turned to words
	single   batch       // for a row that was not scanned
	first    *firstRow   // held back while it may be a size line
	open     []byte      // a row that continues on the next line
	openLine int64
}

func readList(t *text, format Format) (*Graph, error) {
	l := &list{t: t, format: format}
	l.separator, _ = separatorNamed(t.Separator)
	if err := l.readPreface(); err != nil {
		return nil, err
	}
	if err := l.settleDialect(); err != nil {
		return nil, err
	}
	l.vertices = &namer{edgeStore: newEdgeStore(t, false)}
	// The first edge may be a size line, so it must not be scanned.
	if err := t.preamble(func(line []byte) (bool, error) { err := l.line(line); return t.rows > 0, err }); err != nil {
		return nil, err
	}
	l.vertices.mirror = l.vertices.mirror || l.symmetric
	if err := t.parseBody(l); err != nil {
		return nil, err
	}
	if l.open != nil {
		return nil, l.unclosed()
	}
	if err := l.checkDeclaredEdges(); err != nil {
		return nil, err
	}
	if t.rows == 0 && l.header.cells == nil && l.countLine == 0 {
		return nil, t.errorAt(0, "the file holds no edges")
	}
	names, err := l.name()
	if err != nil {
		return nil, err
	}
	return l.vertices.build(l.format, names)
}

func (l *list) settleDialect() error {
	s := l.chooseSeparator()
	l.separator = s.separator
	if s.looksLikeAdjacency() && l.t.SourceColumn == "" {
		return l.t.errorAt(s.rows[0].line, "this looks like an adjacency matrix, which can be read only in Matrix Market form (if it lists edges, give --source-column and --target-column)")
	}
	// Where the other rows are numbers, or blanks separate, #word starts a comment.
	plain := sample{s.separator, slices.DeleteFunc(slices.Clone(s.rows), func(r row) bool { return r.glued })}
	l.textual = 2*plain.count(row.numeric) < len(plain.rows) || len(plain.rows) == 0
	if header := s.namedHeader(&l.t.Options); header < 0 && (!l.textual || s.separator == blanks) {
		s = plain
	}
	if err := l.findColumns(s); err != nil {
		return err
	}
	if l.textual && l.wordy && l.separator == blanks && l.header.cells == nil && l.t.SourceColumn == "" {
		l.t.noticeAt(l.firstLine, "the first two words of a line are the edge, and the rest is ignored (choose with --separator, --source-column and --target-column)")
	}
	if l.format == EdgeList && l.separator == ',' && l.t.Format == "" {
		l.format = CSV
	}
	l.syntax = pairSyntax{separator: l.separator, high: math.MaxUint64, extra: max(l.width-2, 0)}
	if l.header.cells != nil && l.separator != blanks {
		l.syntax.extra = min(l.syntax.extra, max(l.header.width-2, 0))
	}
	return nil
}

func (l *list) line(line []byte) error {
	t := l.t
	if l.open != nil {
		l.open = append(l.open, line...)
		if bytes.Count(line, []byte(`"`))%2 == 0 || !l.split(l.open) {
			return l.continueRow()
		}
		line, l.open = l.open, nil
		if slices.ContainsFunc(l.columns[:], func(k int) bool { return k < len(l.cells) && bytes.ContainsAny(l.cells[k], "\r\n") }) {
			t.noticeAt(l.openLine, "a quoted name runs on to line %d", t.line)
		}
		return l.row(line)
	}
	kind := commentKindOf(line)
	if t.line < l.firstLine { // a comment may be below a title, or saved by a spreadsheet
		if unquoted := bytes.Trim(trim(line), `",;`); commentKindOf(unquoted) != notComment {
			l.readComment(unquoted)
		}
	}
	if kind == comment || t.line < l.firstLine && kind == notComment {
		return nil
	}
	closed := l.split(line)
	if kind == maybeComment && !l.isMarkedName(line, closed) {
		return nil
	}
	if !closed {
		l.open, l.openLine = bytes.Clone(line), t.line
		return l.continueRow()
	}
	return l.row(line)
}

// isMarkedName reports whether a line such as "#go,#rust" is an edge.
func (l *list) isMarkedName(line []byte, closed bool) bool {
	switch {
	case !closed || len(l.cells) != l.width || l.t.line == l.header.line:
	case !l.textual || l.separator == blanks || l.t.line < l.firstLine:
		l.t.noticef("skipped %s and lines like it as comments (a name that starts so needs quotes)", show(line))
	default:
		l.t.noticef("read %s and lines like it as edges (a comment needs a space after its mark)", show(line))
		return true
	}
	return false
}

func (l *list) continueRow() error {
	if l.open = append(l.open, l.t.lineEnd...); len(l.open) > maxLineBytes || l.t.line-l.openLine >= maxRowLines {
		return l.unclosed()
	}
	return nil
}

func (l *list) unclosed() error {
	line, _ := cutLine(l.open)
	return l.t.errorAt(l.openLine, "a quote is not closed in %s", show(line))
}

// row adds the edge in l.cells.
func (l *list) row(line []byte) error {
	t, cells := l.t, filled(l.cells)
	if len(cells) == 0 {
		return nil
	}
	if need := max(l.columns[0], l.columns[1]) + 1; len(l.cells) < need {
		return t.errorf("expected %d columns separated by %s, and found %s (choose with --separator or --format)", need, describeSeparator(l.separator), show(line))
	}
	from, to := l.cells[l.columns[0]], l.cells[l.columns[1]]
	if len(from) == 0 || len(to) == 0 {
		return t.errorf("the source or the target is empty in %s", show(line))
	}
	if l.repeatsHeader(line) {
		t.noticef("skipped a repeat of the header")
		return nil
	}
	if t.known != nil {
		for _, name := range [][]byte{from, to} {
			if _, ok := t.known.Index(string(name)); !ok {
				return unlisted(t.source, t.line, string(name))
			}
		}
	}
	if t.rows++; t.rows == 1 && l.holdFirst(cells) {
		return nil
	}
	if err := l.checkWidth(cells, line); err != nil {
		return err
	}
	if err := l.add(from, to); err != nil {
		return err
	}
	if l.isMutual(cells) {
		return l.add(to, from)
	}
	return nil
}

func (l *list) repeatsHeader(line []byte) bool {
	return l.header.cells != nil && bytes.Equal(trim(line), trim(l.header.text))
}

func (l *list) isMutual(cells [][]byte) bool {
	k := l.typeColumn
	return k >= 0 && k < len(cells) && (bytes.EqualFold(cells[k], []byte("undirected")) || bytes.EqualFold(cells[k], []byte("mutual")))
}

// checkWidth catches names that hold the separator, and adjacency lists.
func (l *list) checkWidth(cells [][]byte, line []byte) error {
	t := l.t
	switch {
	case l.header.cells != nil && l.separator != blanks:
		if _, numbered := columnNumbered(t.SourceColumn); len(cells) > l.header.width && !numbered {
			return t.errorf("%d columns in %s, and the header has %d: a name that holds %s needs quotes (or number the columns with --source-column and --target-column)",
				len(cells), show(line), l.header.width, describeSeparator(l.separator))
		}
	case len(cells) <= l.width && l.width <= len(l.cells) || t.SourceColumn != "":
	case max(len(cells)-l.width, l.width-len(cells)) > maxExtraColumns || l.textual && (l.wordy || slices.ContainsFunc(cells[2:], isText)):
		return t.errorf("%d columns in %s, and most rows have %d: is it an adjacency list, or does a name hold %s? (give --format, --separator, or --source-column and --target-column)",
			len(cells), show(line), l.width, describeSeparator(l.separator))
	default:
		t.noticef("%d columns, and most rows have %d; the first two are the edge (for a METIS adjacency list, give --format)", len(cells), l.width)
	}
	return nil
}

func (l *list) add(from, to []byte) error {
	v := l.vertices
	if v.words == nil {
		i, fromPlain := plainNumber(from)
		j, toPlain := plainNumber(to)
		if fromPlain && toPlain {
			return v.addNumbers([]uint64{i, j}, max(i, j))
		}
		odd := from
		if fromPlain {
			odd = to
		}
		if err := l.turnToText(odd); err != nil {
			return err
		}
	}
	l.single.reset()
	l.single.addWords(from, to)
	return v.addWords(&l.single)
}

func (l *list) turnToText(name []byte) error {
	t := l.t
	if l.konect || l.format == Graphalytics {
		return t.errorf("%s is not a vertex number", show(name))
	}
	if t.rows > 1 || !l.textual && !isNumber(name) {
		t.noticef("%s is the first name that is not a plain number; it is read as a vertex", show(name))
	}
	var held []uint64
	if l.first != nil && !l.first.forced {
		held, l.first = l.first.numbers[:2], nil
	}
	l.named.Store(true)
	return l.vertices.useWords(held)
}
