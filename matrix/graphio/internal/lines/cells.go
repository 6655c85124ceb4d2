package lines

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/boolblas/boolblas/matrix/graphio/internal/numeral"
)

// Blanks is the separator that stands for any run of spaces and tabs.
const Blanks = ' '

// SeparatorNamed parses Options.Separator.
func SeparatorNamed(name string) (byte, bool) {
	switch strings.ToLower(name) {
	case "tab", `\t`, "\t":
		return '\t', true
	case "space", " ":
		return Blanks, true
	}
	if len(name) != 1 || name[0] == '"' || name[0] >= unicode.MaxASCII {
		return 0, false
	}
	return name[0], unicode.IsPunct(rune(name[0])) || unicode.IsSymbol(rune(name[0]))
}

// DescribeSeparator names a separator in a message.
func DescribeSeparator(separator byte) string {
	switch separator {
	case Blanks:
		return "spaces"
	case '\t':
		return "tabs"
	}
	return `"` + string(separator) + `"`
}

// Splitter cuts rows into cells, with the quoting of RFC 4180. Unlike
// encoding/csv it takes runs of blanks, allocates nothing, and keeps a name
// such as `"Weird Al" Yankovic` whole.
type Splitter struct {
	Separator byte
	Cells     [][]byte
	unescaped []byte
	CutQuote  bool   // some cell began with a quote that did not enclose it
	Remark    []byte // what followed the cells of a row of words
}

// Split fills Cells, which last until the next call. It returns false if the
// row ends inside quotes, or has a line end outside them.
func (s *Splitter) Split(row []byte) bool {
	s.Cells, s.unescaped, s.Remark = s.Cells[:0], s.unescaped[:0], nil
	for p := 0; ; p++ {
		p = s.skipPadding(row, p)
		if s.Separator == Blanks && (p == len(row) || len(s.Cells) >= 2 && startsRemark(row[p:])) {
			s.Remark = row[p:]
			return true
		}
		if len(s.Cells) >= 2 && p < len(row) && row[p] == '{' && IsDict(row[p:]) && bytes.HasSuffix(Trim(row), []byte("}")) {
			s.Cells = append(s.Cells, Trim(row[p:]))
			return true
		}
		cell, end, quoted := row[p:], p, false
		if p < len(row) && row[p] == '"' {
			var closed bool
			cell, end, closed = s.unquote(row, p)
			if !closed {
				return false
			}
			after := s.skipPadding(row, end)
			quoted = after == len(row) || row[after] == s.Separator || s.Separator == Blanks && after > end
			if s.Separator != Blanks {
				end = after
			}
		}
		if !quoted {
			s.CutQuote = s.CutQuote || end > p
			for end = p; end < len(row) && row[end] != s.Separator && (row[end] != '\t' || s.Separator != Blanks); end++ {
				if row[end] == '\n' || row[end] == '\r' {
					return false
				}
				if row[end] == '(' && row[p] == '(' {
					end += tupleLength(row[end:])
				}
			}
			cell = Trim(row[p:end])
		}
		if quoted || len(cell) > 0 || s.Separator != Blanks {
			s.Cells = append(s.Cells, cell)
		}
		p = end
		if p == len(row) {
			return true
		}
	}
}

func (s *Splitter) skipPadding(row []byte, p int) int {
	for p < len(row) && (row[p] <= ' ' || row[p] > unicode.MaxASCII) {
		r, size := utf8.DecodeRune(row[p:])
		if !IsPadding(r) || r == '\n' || r == '\r' || r == '\t' && s.Separator == '\t' {
			break
		}
		p += size
	}
	return p
}

// unquote returns what the quote at row[p] encloses, and where it ends.
func (s *Splitter) unquote(row []byte, p int) (cell []byte, end int, closed bool) {
	start := len(s.unescaped)
	for p++; ; p++ {
		length := bytes.IndexByte(row[p:], '"')
		if length < 0 {
			return nil, 0, false
		}
		s.unescaped = append(s.unescaped, row[p:p+length]...)
		p += length + 1
		if p == len(row) || row[p] != '"' {
			return s.unescaped[start:], p, true
		}
		s.unescaped = append(s.unescaped, '"')
	}
}

// tupleLength returns the place of the parenthesis that closes a Python tuple
// such as "(0, 1)", which NetworkX writes without quotes. Otherwise it is 0.
func tupleLength(text []byte) int {
	const longest = 256
	depth := 0
	for k, c := range text[:min(len(text), longest)] {
		switch c {
		case '(':
			depth++
		case ')':
			depth--
		case '\n', '\r', '\t':
			return 0
		}
		if depth == 0 && k > 2 && bytes.IndexByte(text[:k], ',') > 0 {
			return k
		} else if depth == 0 {
			break
		}
	}
	return 0
}

// IsDict reports whether text starts as the attributes that NetworkX writes do.
func IsDict(text []byte) bool {
	return bytes.HasPrefix(text, []byte("{'")) || bytes.HasPrefix(text, []byte("{}"))
}

// startsRemark is true of a comment, and of the attributes that NetworkX writes.
func startsRemark(b []byte) bool {
	return isCommentMark(b[0]) || b[0] == '{' || bytes.HasPrefix(b, []byte("//"))
}

// Filled returns cells without the empty ones that spreadsheets pad rows with.
func Filled(cells [][]byte) [][]byte {
	for len(cells) > 0 && len(cells[len(cells)-1]) == 0 {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// CommentKind tells a comment from a name such as #golang.
type CommentKind int

// The kinds of line.
const (
	NotComment   CommentKind = iota
	MaybeComment             // the mark is joined to a word
	Comment
)

// CommentKindOf judges a line by its first characters.
func CommentKindOf(line []byte) CommentKind {
	line = Trim(line)
	switch {
	case len(line) == 0 || !startsRemark(line) || line[0] == '{':
		return NotComment
	case line[0] == '/':
		line = line[1:]
	}
	if len(line) > 1 && (line[1]-'0' <= 9 || line[1]|0x20-'a' < 26 || line[1] > unicode.MaxASCII || line[1] == '_') {
		return MaybeComment
	}
	return Comment
}

// IsText reports whether a cell is neither empty nor a number.
func IsText(cell []byte) bool { return len(cell) > 0 && !numeral.Is(cell) }
