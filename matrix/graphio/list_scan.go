package graphio

import (
	"bytes"
	"unicode/utf8"
)

// scan tries the scanner for two leading numbers, and then the general one.
func (l *list) scan(chunk []byte, b *batch) {
	words := l.named.Load()
	if !words && l.columns == [2]int{0, 1} && l.typeColumn < 0 {
		if l.syntax.scan(chunk, b); b.lines > 0 {
			return
		}
	}
	b.reset()
	b.words, b.cut.separator = words, l.separator
	for b.bytes < len(chunk) {
		line, rest := cutLine(chunk[b.bytes:])
		if !l.scanRow(line, b) {
			return
		}
		b.lines, b.bytes = b.lines+1, len(chunk)-len(rest)
	}
}

// scanRow adds a row to b, unless it might call for an error or a notice.
func (l *list) scanRow(line []byte, b *batch) bool {
	if !isASCIIText(line) && (!utf8.Valid(line) || bytes.ContainsAny(line, "\x00\ufffd")) {
		return false
	}
	if commentKindOf(line) != notComment || !b.cut.split(line) || len(b.cut.cells) != l.width || l.width <= max(l.columns[0], l.columns[1]) {
		return false
	}
	from, to := b.cut.cells[l.columns[0]], b.cut.cells[l.columns[1]]
	if len(from) == 0 || len(to) == 0 || l.header.cells != nil && (l.width > l.header.width || l.repeatsHeader(line)) {
		return false
	}
	mutual := l.isMutual(b.cut.cells)
	if b.words {
		b.addWords(from, to)
		if mutual {
			b.addWords(to, from)
		}
		return true
	}
	i, fromPlain := plainNumber(from)
	j, toPlain := plainNumber(to)
	if !fromPlain || !toPlain {
		return false
	}
	if b.numbers, b.highest = append(b.numbers, i, j), max(b.highest, i, j); mutual {
		b.numbers = append(b.numbers, j, i)
	}
	return true
}

func (l *list) take(b *batch) (bool, error) {
	if l.open != nil || b.words != l.named.Load() {
		return false, nil
	}
	l.t.rows += int64(b.lines)
	if b.words {
		return true, l.vertices.addWords(b)
	}
	return true, l.vertices.addNumbers(b.numbers, b.highest)
}
