// Package xmlscan walks the elements of an XML document as a stream.
//
// It finds tags and attributes itself, in place, and leaves the decoding of
// character references to encoding/xml: that package's own tokens allocate, and
// take several times as long. Names lose their namespace prefixes. A document
// that declares entities is refused, so none can expand.
package xmlscan

import (
	"bytes"
	"encoding/xml"
	"strings"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
)

// Scanner stands on a start tag. After a fault it finds no more, and Finish
// returns the fault.
type Scanner struct {
	tokens *lines.Tokens
	err    error

	name       []byte
	attributes []attribute
	empty      bool // the tag ends with "/>", and is yet to be closed

	open   []byte // the names of the open elements, joined
	starts []int  // where each starts in open

	keepText bool
	text     []byte
}

type attribute struct{ name, value []byte }

// Open returns a scanner on the root element, which must have this name.
func Open(t *lines.Reader, root string) (*Scanner, error) {
	s := &Scanner{tokens: t.Tokens(measure)}
	if !s.Child(0) || !s.Is(root) {
		s.Failf("expected the XML element <%s>", root)
	}
	return s, s.err
}

// Finish reads to the end of the document, and returns the first fault.
func (s *Scanner) Finish() error {
	if s.Child(0) {
		s.Failf("a second XML document starts here")
	}
	return s.err
}

// Fail records err, if it is the first fault.
func (s *Scanner) Fail(err error) {
	if s.err == nil {
		s.err = err
	}
}

// Failf records a fault on the current line.
func (s *Scanner) Failf(pattern string, args ...any) { s.Fail(s.tokens.Errorf(pattern, args...)) }

// Depth returns the number of open elements, with the current one.
func (s *Scanner) Depth() int { return len(s.starts) }

// Name returns the name of the current element.
func (s *Scanner) Name() []byte { return s.name }

// Is reports whether the current element has a name.
func (s *Scanner) Is(name string) bool { return string(s.name) == name }

// Child moves to the next child of the open element at depth, past anything
// deeper. It returns false once that element ends.
func (s *Scanner) Child(depth int) bool {
	for s.Descendant(depth) {
		if s.Depth() == depth+1 {
			return true
		}
	}
	return false
}

// Descendant is Child for elements at any depth below.
func (s *Scanner) Descendant(depth int) bool {
	for s.err == nil && s.Depth() >= depth {
		if s.empty {
			s.empty = false
			s.pop()
			continue
		}
		piece, err := s.tokens.Next()
		switch {
		case err != nil:
			s.Fail(err)
		case piece == nil && s.Depth() > 0:
			s.Failf("the file ends early, inside <%s>", s.innermost())
		case piece == nil:
			return false
		case s.take(piece):
			return s.err == nil
		}
	}
	return false
}

// Attribute returns a value of the current tag, or nil. It lasts until the scanner moves.
func (s *Scanner) Attribute(name string) []byte {
	for _, a := range s.attributes {
		if string(a.name) == name {
			return s.unescape(a.value)
		}
	}
	return nil
}

// Text reads to the end of the current element, and returns the text in it.
func (s *Scanner) Text() []byte {
	s.text, s.keepText = s.text[:0], true
	for depth := s.Depth(); s.Descendant(depth); {
		continue
	}
	s.keepText = false
	return s.text
}

func (s *Scanner) keep(text []byte) {
	if limit := lines.MaxTokenBytes(s.tokens.MaxMemory); len(s.text)+len(text) > limit {
		s.Failf("a text is longer than %s", memory.Format(float64(limit)))
		return
	}
	s.text = append(s.text, text...)
}

func (s *Scanner) unescape(text []byte) []byte {
	if bytes.IndexByte(text, '&') < 0 {
		return text
	}
	// An attribute may hold what text may not.
	escaped := strings.NewReplacer("<", "&lt;", ">", "&gt;").Replace(string(lines.AsUTF8(text)))
	decoder := xml.NewDecoder(strings.NewReader(escaped))
	decoder.Entity = xml.HTMLEntity
	token, err := decoder.RawToken()
	decoded, ok := token.(xml.CharData)
	if err != nil || !ok {
		s.Failf("%s is not valid XML: a lone & must be written &amp;", input.Show(text))
	}
	return decoded
}

func (s *Scanner) innermost() []byte { return s.open[s.starts[len(s.starts)-1]:] }

func (s *Scanner) pop() {
	last := len(s.starts) - 1
	s.open, s.starts = s.open[:s.starts[last]], s.starts[:last]
}
