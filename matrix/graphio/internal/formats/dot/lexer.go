package dot

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
)

// kind is a token's class: one of these, or a punctuation character.
type kind byte

const (
	end    kind = 0
	word   kind = 'w' // an id without quotes, or a keyword
	quoted kind = 'q' // an id in quotes or in angle brackets
	arrow  kind = '>'
	line   kind = '-'
)

// lexer holds one token. After a fault it holds the end.
type lexer struct {
	*lines.Tokens
	kind kind
	text []byte
	err  error
}

func isWordByte(c byte) bool {
	return c|0x20-'a' < 26 || c-'0' <= 9 || c == '_' || c == '.' || c >= utf8.RuneSelf
}

// measure is for [lines.Reader.Tokens].
func measure(data []byte) int {
	switch c := data[0]; {
	case lines.IsSpace(c):
		return lines.Span(data, lines.IsSpace)
	case len(data) < 2:
		return 0
	case c == '#' || c == '/' && data[1] == '/':
		return bytes.IndexAny(data, "\r\n") + 1
	case c == '/' && data[1] == '*':
		return lines.Until(data, 2, "*/")
	case c == '-' && (data[1] == '>' || data[1] == '-'):
		return 2
	case c == '"':
		return measureString(data)
	case c == '<':
		return measureHTML(data)
	case isWordByte(c) || c == '-' && (data[1]-'0' <= 9 || data[1] == '.'):
		return (1 + lines.Span(data[1:], isWordByte)) % len(data)
	}
	return 1
}

func measureString(data []byte) int {
	for p := 1; p < len(data); p++ {
		switch data[p] {
		case '\\':
			p++
		case '"':
			return p + 1
		}
	}
	return 0
}

func measureHTML(data []byte) int {
	depth := 0
	for p, c := range data {
		switch c {
		case '<':
			depth++
		case '>':
			depth--
		}
		if depth == 0 {
			return p + 1
		}
	}
	return 0
}

// escapes are all that DOT has. Other backslashes stay, for the renderer.
var escapes = strings.NewReplacer(`\\`, `\\`, `\"`, `"`, "\\\r\n", "", "\\\n", "")

func (l *lexer) advance() {
	var piece []byte
	for l.err == nil {
		piece, l.err = l.Next()
		if piece == nil || !lines.IsSpace(piece[0]) && piece[0] != '#' && (piece[0] != '/' || len(piece) == 1) {
			break
		}
	}
	l.text = piece
	switch {
	case l.err != nil || piece == nil:
		l.kind = end
	case piece[0] == '"' || piece[0] == '<':
		l.kind, l.text = quoted, piece[1:len(piece)-1]
		if piece[0] == '"' && bytes.IndexByte(piece, '\\') >= 0 {
			l.text = []byte(escapes.Replace(string(l.text)))
		}
	case string(piece) == "->":
		l.kind = arrow
	case string(piece) == "--":
		l.kind = line
	case isWordByte(piece[len(piece)-1]):
		l.kind = word
	case strings.IndexByte("{}[]=;,:+", piece[0]) >= 0:
		l.kind = kind(piece[0])
	default:
		l.kind = '?'
	}
}

func (l *lexer) fail(err error) {
	if l.err == nil && err != nil {
		l.err, l.kind = err, end
	}
}

func (l *lexer) unexpected(wanted string) {
	if l.kind == end {
		l.fail(l.Errorf("the file ends early, where DOT needs %s", wanted))
	}
	l.fail(l.Errorf("expected %s, as in DOT, and found %s", wanted, input.Show(l.text)))
}

// accept passes over a token, if it is of a kind.
func (l *lexer) accept(k kind) bool {
	if l.kind != k {
		return false
	}
	l.advance()
	return true
}

func (l *lexer) isKeyword(name string) bool {
	return l.kind == word && len(l.text) == len(name) && bytes.EqualFold(l.text, []byte(name))
}

func (l *lexer) isID() bool { return l.kind == word || l.kind == quoted }

// id reads an id, or strings that + joins, into the memory of dst.
func (l *lexer) id(dst []byte) []byte {
	dst = dst[:0]
	for joined := true; joined; {
		if !l.isID() || len(dst) > lines.MaxLineBytes {
			l.unexpected("a name")
			break
		}
		dst, joined = append(dst, l.text...), l.kind == quoted
		l.advance()
		joined = joined && l.accept('+')
	}
	return dst
}
