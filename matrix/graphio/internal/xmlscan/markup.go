package xmlscan

import (
	"bytes"

	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
)

const cdataStart, cdataEnd = "<![CDATA[", "]]>"

// measure returns the length of the text, tag, comment or declaration that data starts with.
func measure(data []byte) int {
	switch {
	case data[0] != '<':
		return max(bytes.IndexByte(data, '<'), 0)
	case len(data) < len("<a>"):
		return 0
	case data[1] == '?':
		return lines.Until(data, len("<?"), "?>")
	case data[1] == '!' && data[2] == '-':
		return lines.Until(data, len("<!--"), "-->")
	case data[1] == '!' && data[2] == '[':
		return lines.Until(data, len(cdataStart), cdataEnd)
	}
	for p := 1; p < len(data); p++ {
		switch c := data[p]; c {
		case '>':
			return p + 1
		case '[': // the declarations inside a DOCTYPE come one by one
			if data[1] == '!' {
				return p + 1
			}
		case '"', '\'':
			for p++; p < len(data) && data[p] != c; {
				p++
			}
		}
	}
	return 0
}

// take handles a piece of the document, and reports whether it is a start tag.
func (s *Scanner) take(piece []byte) bool {
	switch {
	case piece[0] != '<':
		if s.keepText {
			s.keep(s.unescape(piece))
		}
	case piece[1] == '/':
		s.endTag(bytes.TrimSpace(piece[len("</") : len(piece)-1]))
	case piece[1] != '?' && piece[1] != '!':
		s.startTag(piece)
		return true
	case bytes.HasPrefix(piece, []byte("<!ENTITY")):
		s.Failf("the file declares XML entities, which are not expanded (write it anew with xmllint --noent --dropdtd)")
	case s.keepText && bytes.HasPrefix(piece, []byte(cdataStart)):
		s.keep(piece[len(cdataStart) : len(piece)-len(cdataEnd)])
	}
	return false
}

func (s *Scanner) endTag(name []byte) {
	if s.Depth() == 0 || !bytes.Equal(name, s.innermost()) {
		s.Failf("the end tag %s matches no open element", input.Show(name))
		return
	}
	s.pop()
}

func (s *Scanner) startTag(piece []byte) {
	const maxNameBytes, maxAttributes = 1 << 10, 1 << 12
	var rest []byte
	rest, s.empty = bytes.CutSuffix(piece[1:len(piece)-1], []byte("/"))
	name := rest[:lines.Span(rest, func(c byte) bool { return c > ' ' })]
	s.name, s.attributes = name[bytes.IndexByte(name, ':')+1:], s.attributes[:0]
	s.starts = append(s.starts, len(s.open))
	s.open = append(s.open, name...)
	if s.Depth() > lines.MaxDepth {
		s.Failf("elements are nested more than %d deep", lines.MaxDepth)
	}
	valid := len(name) > 0 && len(name) <= maxNameBytes
	for rest = skipSpace(rest[len(name):]); len(rest) > 0 && valid; rest = skipSpace(rest) {
		var a attribute
		a, rest, valid = cutAttribute(rest)
		s.attributes = append(s.attributes, a)
		valid = valid && len(s.attributes) <= maxAttributes
	}
	if !valid {
		s.Failf("%s is not a valid XML tag", input.Show(piece))
	}
}

func cutAttribute(text []byte) (a attribute, rest []byte, ok bool) {
	a.name = text[:lines.Span(text, func(c byte) bool { return c > ' ' && c != '=' })]
	rest = skipSpace(text[len(a.name):])
	if len(rest) == 0 || rest[0] != '=' {
		return a, nil, false
	}
	rest = skipSpace(rest[1:])
	if len(rest) == 0 || rest[0] != '"' && rest[0] != '\'' {
		return a, nil, false
	}
	end := 1 + bytes.IndexByte(rest[1:], rest[0])
	if end == 0 {
		return a, nil, false
	}
	a.value = rest[1:end]
	return a, rest[end+1:], true
}

func skipSpace(text []byte) []byte { return text[lines.Span(text, lines.IsSpace):] }
