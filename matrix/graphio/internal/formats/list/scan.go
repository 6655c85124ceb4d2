package list

import (
	"bytes"
	"unicode/utf8"

	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
	"github.com/boolblas/boolblas/matrix/graphio/internal/numeral"
)

// Scan tries the scanner for two leading numbers, and then the general one.
func (l *parser) Scan(chunk []byte, b *lines.Batch) {
	words := l.named.Load()
	if !words && l.columns == [2]int{0, 1} && l.directionColumn < 0 && l.weightColumn < 0 {
		l.syntax.Scan(chunk, b)
		if b.Lines > 0 {
			return
		}
	}
	b.Reset()
	b.Words, b.Cut.Separator = words, l.Separator
	for b.Bytes < len(chunk) {
		line, rest := lines.Cut(chunk[b.Bytes:])
		if !l.scanRow(line, b) {
			return
		}
		b.Lines, b.Bytes = b.Lines+1, len(chunk)-len(rest)
	}
}

// scanRow adds a row to b, unless it might call for an error or a notice.
func (l *parser) scanRow(line []byte, b *lines.Batch) bool {
	cut := &b.Cut
	switch {
	case !isPlainText(line) || lines.CommentKindOf(line) != lines.NotComment || !cut.Split(line):
	case len(cut.Cells) != l.width || l.width <= max(l.columns[0], l.columns[1]):
	case l.header.cells != nil && (l.width > l.header.width || l.repeatsHeader(line)):
	case hasOpenDict(cut.Remark) || l.width > 2 && lines.IsDict(cut.Remark):
	default:
		return l.scanCells(cut.Cells, b)
	}
	return false
}

// isPlainText reports whether text needs no decoding.
func isPlainText(text []byte) bool {
	return lines.IsASCIIText(text) || utf8.Valid(text) && !bytes.ContainsAny(text, "\x00\ufffd")
}

// scanCells is scanRow for a row that is split.
func (l *parser) scanCells(cells [][]byte, b *lines.Batch) bool {
	from, to, way := cells[l.columns[0]], cells[l.columns[1]], l.directionOf(cells)
	if len(from) == 0 || len(to) == 0 || way == backward || l.isVoid(cells) {
		return false
	}
	mutual := way == bothWays
	if b.Words {
		b.AddWords(from, to)
		if mutual {
			b.AddWords(to, from)
		}
		return true
	}
	i, fromPlain := numeral.Plain(from)
	j, toPlain := numeral.Plain(to)
	if !fromPlain || !toPlain {
		return false
	}
	b.Numbers, b.Highest = append(b.Numbers, i, j), max(b.Highest, i, j)
	if mutual {
		b.Numbers = append(b.Numbers, j, i)
	}
	return true
}

// Take adds a batch, unless a row is open or the names have turned to words since.
func (l *parser) Take(b *lines.Batch) (bool, error) {
	if l.open != nil || b.Words != l.named.Load() {
		return false, nil
	}
	l.t.Rows += int64(b.Lines)
	if b.Words {
		return true, l.vertices.AddWords(b)
	}
	return true, l.vertices.AddNumbers(b.Numbers, b.Highest)
}
