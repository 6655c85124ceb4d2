// Package list reads and writes edge lists, CSV and TSV.
//
// A sample of the first rows settles the separator (dialect.go), the header
// (header.go), whether it is a matrix (layout.go), and the columns (columns.go). The rows
// are then parsed by list.go, or by scan.go where they are plain. The vertices
// get their numbers last (vertexset.go). A table that is not text enters through
// table.go.
package list

import (
	"bytes"
	"errors"
	"math"
	"slices"
	"sync/atomic"

	"github.com/bits-and-blooms/bitset"

	"github.com/boolblas/boolblas/matrix/graphio/internal/build"
	"github.com/boolblas/boolblas/matrix/graphio/internal/columns"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
	"github.com/boolblas/boolblas/matrix/graphio/internal/numeral"
)

const (
	maxRowLines     = 1000 // a quoted cell may span so many
	maxExtraColumns = 2    // that only some rows have, such as a weight and a time
)

// parser parses edge lists, CSV and TSV, which differ only in their dialect.
type parser struct {
	lines.Splitter
	preface
	t      *lines.Reader
	format input.Format
	table  Table // if the text was made from one
	syntax lines.PairSyntax

	header    row
	titles    int    // the lines of prose above it
	firstLine int64  // of the edges
	columns   [2]int // source and target
	width     int    // the usual number of columns
	textual   bool   // names are not just numbers
	wordy     bool   // nor is the third column

	directionColumn int // or -1
	directions      map[string]direction
	weightColumn    int           // -1 unless a weight can make a row void
	void            bitset.BitSet // the places of the edges that such rows gave

	long        *sample
	mayBeMatrix bool

	vertices *build.Namer
	named    atomic.Bool // tells the scanners that vertices has turned to words
	single   lines.Batch // for a row that was not scanned
	first    *firstRow   // held back while it may be a size line
	open     []byte      // a row that continues on the next line
	openLine int64
}

// Read reads a list. The format is what its name or the options suggest.
func Read(t *lines.Reader, format input.Format) (*build.Graph, error) {
	l := &parser{t: t, format: format}
	return l.read()
}

func (l *parser) read() (*build.Graph, error) {
	t := l.t
	l.Separator, _ = lines.SeparatorNamed(t.Separator)
	if err := l.readPreface(); err != nil {
		return nil, err
	}
	s := l.chooseSeparator()
	l.Separator = s.separator
	if g, err := l.readMatrix(s); g != nil || err != nil {
		return g, err
	}
	if err := l.settleDialect(s); err != nil {
		return nil, err
	}
	l.vertices = &build.Namer{Edges: build.NewEdges(t.Source, false)}
	readRows := l.readLines
	if l.table.Edges != nil {
		readRows = l.readEdges
	}
	if err := readRows(); err != nil {
		return nil, err
	}
	if t.Rows == 0 && (l.header.cells == nil || l.titles > 0) && l.countLine == 0 {
		return nil, t.ErrorAt(0, "the file holds no edges")
	}
	names, err := l.name()
	if err != nil {
		return nil, err
	}
	if err := l.removeVoid(); err != nil {
		return nil, err
	}
	return l.vertices.Build(l.format, names)
}

func (l *parser) readLines() error {
	t := l.t
	// The first edge may be a size line, so it must not be scanned.
	if err := t.Preamble(func(line []byte) (bool, error) { err := l.Line(line); return t.Rows > 0, err }); err != nil {
		return err
	}
	l.vertices.Mirror = l.vertices.Mirror || l.symmetric
	if err := t.ParseBody(l); err != nil {
		return err
	}
	if l.open != nil {
		return l.unclosed()
	}
	return l.checkDeclaredEdges()
}

func (l *parser) settleDialect(s sample) error {
	// Where the other rows are numbers, or blanks separate, #word starts a comment.
	plain := s.from(0, false)
	l.textual = 2*plain.count(row.numeric) < len(plain.rows) || len(plain.rows) == 0
	if header := s.namedHeader(&l.t.Options); header < 0 && (!l.textual || s.separator == lines.Blanks) {
		s = plain
	}
	if err := l.findColumns(s); err != nil {
		return err
	}
	if l.format == input.EdgeList && l.Separator == ',' && l.t.Format == "" {
		l.format = input.CSV
	}
	l.syntax = lines.PairSyntax{Separator: l.Separator, High: math.MaxUint64, Extra: max(l.width-2, 0)}
	if l.header.cells != nil && l.Separator != lines.Blanks {
		l.syntax.Extra = min(l.syntax.Extra, max(l.header.width-2, 0))
	}
	return nil
}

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
