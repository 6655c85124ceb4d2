package graphio

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"
)

// blanks, as a separator, stands for any run of spaces and tabs.
const blanks = ' '

func separatorNamed(name string) (byte, bool) {
	switch strings.ToLower(name) {
	case "tab", `\t`, "\t":
		return '\t', true
	case "space", " ":
		return blanks, true
	}
	if len(name) != 1 || name[0] == '"' || name[0] >= unicode.MaxASCII {
		return 0, false
	}
	return name[0], unicode.IsPunct(rune(name[0])) || unicode.IsSymbol(rune(name[0]))
}

func describeSeparator(separator byte) string {
	switch separator {
	case blanks:
		return "spaces"
	case '\t':
		return "tabs"
	}
	return `"` + string(separator) + `"`
}

// splitter cuts rows into cells, with the quoting of RFC 4180. Unlike
// encoding/csv it takes runs of blanks, allocates nothing, and keeps a name
// such as `"Weird Al" Yankovic` whole.
type splitter struct {
	separator byte
	cells     [][]byte
	unescaped []byte
	cutQuote  bool // some cell began with a quote that did not enclose it
}

// split fills cells, which last until the next call. It returns false if the
// row ends inside quotes, or has a line end outside them.
func (s *splitter) split(row []byte) bool {
	s.cells, s.unescaped = s.cells[:0], s.unescaped[:0]
	for p := 0; ; p++ {
		p = s.skipPadding(row, p)
		if s.separator == blanks && (p == len(row) || len(s.cells) >= 2 && startsRemark(row[p:])) {
			return true
		}
		cell, end, quoted := row[p:], p, false
		if p < len(row) && row[p] == '"' {
			var closed bool
			if cell, end, closed = s.unquote(row, p); !closed {
				return false
			}
			after := s.skipPadding(row, end)
			if quoted = after == len(row) || row[after] == s.separator || s.separator == blanks && after > end; s.separator != blanks {
				end = after
			}
		}
		if !quoted {
			s.cutQuote = s.cutQuote || end > p
			for end = p; end < len(row) && row[end] != s.separator && (row[end] != '\t' || s.separator != blanks); end++ {
				if row[end] == '\n' || row[end] == '\r' {
					return false
				}
			}
			cell = trim(row[p:end])
		}
		if quoted || len(cell) > 0 || s.separator != blanks {
			s.cells = append(s.cells, cell)
		}
		if p = end; p == len(row) {
			return true
		}
	}
}

func (s *splitter) skipPadding(row []byte, p int) int {
	for p < len(row) && (row[p] <= ' ' || row[p] > unicode.MaxASCII) {
		r, size := utf8.DecodeRune(row[p:])
		if !isPadding(r) || r == '\n' || r == '\r' || r == '\t' && s.separator == '\t' {
			break
		}
		p += size
	}
	return p
}

// unquote returns what the quote at row[p] encloses, and where it ends.
func (s *splitter) unquote(row []byte, p int) (cell []byte, end int, closed bool) {
	start := len(s.unescaped)
	for p++; ; p++ {
		length := bytes.IndexByte(row[p:], '"')
		if length < 0 {
			return nil, 0, false
		}
		s.unescaped = append(s.unescaped, row[p:p+length]...)
		if p += length + 1; p == len(row) || row[p] != '"' {
			return s.unescaped[start:], p, true
		}
		s.unescaped = append(s.unescaped, '"')
	}
}

// startsRemark is true of a comment, and of the attributes that NetworkX writes.
func startsRemark(b []byte) bool {
	return isCommentMark(b[0]) || b[0] == '{' || bytes.HasPrefix(b, []byte("//"))
}

// filled returns cells without the empty ones that spreadsheets pad rows with.
func filled(cells [][]byte) [][]byte {
	for len(cells) > 0 && len(cells[len(cells)-1]) == 0 {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// commentKind tells a comment from a name such as #golang.
type commentKind int

const (
	notComment   commentKind = iota
	maybeComment             // the mark is joined to a word
	comment
)

func commentKindOf(line []byte) commentKind {
	switch line = trim(line); {
	case len(line) == 0 || !startsRemark(line) || line[0] == '{':
		return notComment
	case line[0] == '/':
		line = line[1:]
	}
	if len(line) > 1 && (line[1]-'0' <= 9 || line[1]|0x20-'a' < 26 || line[1] > unicode.MaxASCII || line[1] == '_') {
		return maybeComment
	}
	return comment
}
