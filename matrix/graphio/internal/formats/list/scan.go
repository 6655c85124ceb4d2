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
	if !words && l.columns == [2]int{0, 1} && l.typeColumn < 0 {
		if l.syntax.Scan(chunk, b); b.Lines > 0 {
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
	if !lines.IsASCIIText(line) && (!utf8.Valid(line) || bytes.ContainsAny(line, "\x00\ufffd")) {
		return false
	}
	if lines.CommentKindOf(line) != lines.NotComment || !b.Cut.Split(line) || len(b.Cut.Cells) != l.width || l.width <= max(l.columns[0], l.columns[1]) {
		return false
	}
	from, to := b.Cut.Cells[l.columns[0]], b.Cut.Cells[l.columns[1]]
	if len(from) == 0 || len(to) == 0 || l.header.cells != nil && (l.width > l.header.width || l.repeatsHeader(line)) {
		return false
	}
	mutual := l.isMutual(b.Cut.Cells)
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
	if b.Numbers, b.Highest = append(b.Numbers, i, j), max(b.Highest, i, j); mutual {
		b.Numbers = append(b.Numbers, j, i)
	}
	return true
}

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
