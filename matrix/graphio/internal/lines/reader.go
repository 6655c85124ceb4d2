// Package lines reads text that is made of lines. A [Reader] decodes it and
// hands out lines, a [Splitter] cuts a line into cells, and [Reader.ParseBody]
// scans the plain lines of a large file on many threads.
package lines

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
)

// The sizes of what is read at a time.
const (
	ChunkBytes   = 256 << 10 // a chunk and the numbers in it stay in the L2 cache
	MaxLineBytes = 4 << 20
	slackBytes   = 16 // scanners load whole words past the end of a chunk
)

// Reader hands out a file's lines, one by one or in chunks.
type Reader struct {
	*input.Source
	r       io.Reader
	MaxLine int

	Head         []byte // whole lines, read and not yet handed out
	partial      []byte // what was read after them
	readErr      error
	Unterminated bool // the last line had no end

	LineEnd []byte // what ended the line last handed out
	titles  int
}

// chunk reuses buffer for the next whole lines, and returns none at the end.
func (t *Reader) chunk(buffer []byte) ([]byte, error) {
	buffer = append(append(buffer[:0], t.Head...), t.partial...)
	t.Head, t.partial = nil, t.partial[:0]
	for searched := 0; ; searched = max(0, len(buffer)-2) {
		buffer = slices.Grow(t.readInto(buffer, max(ChunkBytes, searched+searched/2)), 1+slackBytes)
		if t.Exhausted() {
			if n := len(buffer); n > 0 && buffer[n-1] != '\n' && buffer[n-1] != '\r' {
				buffer, t.Unterminated = append(buffer, '\n'), true
			}
			return buffer, nil
		}
		end := bytes.LastIndexByte(buffer[searched:], '\n')
		if end < 0 { // a return near the end may be the start of a longer line end
			end = bytes.LastIndexByte(buffer[searched:max(searched, len(buffer)-2)], '\r')
		}
		switch whole := searched + end + 1; {
		case end >= 0:
			t.partial = append(t.partial, buffer[whole:]...)
			return buffer[:whole], nil
		case t.readErr != nil:
			return nil, t.readErr
		case len(buffer) > t.MaxLine:
			return nil, fmt.Errorf("the line is longer than %s", memory.Format(float64(t.MaxLine)))
		}
	}
}

// readInto fills buffer to size bytes, growing it only as data arrives.
func (t *Reader) readInto(buffer []byte, size int) []byte {
	for len(buffer) < size && t.readErr == nil {
		if len(buffer) == cap(buffer) {
			buffer = slices.Grow(buffer, min(max(3*len(buffer), 1024), size-len(buffer))+1+slackBytes)
		}
		var n int
		n, t.readErr = t.r.Read(buffer[len(buffer):min(size, cap(buffer))])
		buffer = buffer[:len(buffer)+n]
	}
	return buffer
}

// Refill makes Head a full chunk, or all that is left.
func (t *Reader) Refill() (err error) {
	if t.Head, err = t.chunk(nil); err != nil {
		return t.ErrorAt(t.Line+1, "%w", err)
	}
	return nil
}

// Exhausted reports whether Head is all that is left.
func (t *Reader) Exhausted() bool { return errors.Is(t.readErr, io.EOF) }

// Preamble passes use one line after another, until it has had enough.
func (t *Reader) Preamble(use func(line []byte) (enough bool, err error)) error {
	for {
		if len(t.Head) == 0 {
			if err := t.Refill(); err != nil || len(t.Head) == 0 {
				return err
			}
		}
		line, err := t.Next(&t.Head)
		if err != nil {
			return err
		}
		if enough, err := use(line); enough || err != nil {
			return err
		}
	}
}

// Next takes a line from the front of lines, and counts and decodes it.
func (t *Reader) Next(lines *[]byte) ([]byte, error) {
	line, rest := Cut(*lines)
	t.LineEnd, *lines = (*lines)[len(line):len(*lines)-len(rest)], rest
	t.Line++
	return Decode(t.Source, line)
}

// Cut splits text at the first LF, CR, CR LF or CR CR LF. The last is what
// Windows makes of a CR LF that is written in text mode.
func Cut(text []byte) (line, rest []byte) {
	for i, c := range text {
		if c <= '\r' && (c == '\n' || c == '\r') {
			return text[:i], text[i+lineEndAt(text, i):]
		}
	}
	return text, nil
}

// lineEndAt returns the length of the line end at text[i], or 0 if there is none.
func lineEndAt(text []byte, i int) int {
	switch rest := text[i:]; {
	case rest[0] == '\n':
		return 1
	case rest[0] != '\r':
		return 0
	case len(rest) > 1 && rest[1] == '\n':
		return 2
	case len(rest) > 2 && rest[1] == '\r' && rest[2] == '\n':
		return 3
	}
	return 1
}

// IsPadding includes what nobody can see: the zero-width space, the byte-order
// mark of a concatenated file and the end-of-file mark of DOS.
func IsPadding(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' || r == 0x1a }

// Trim removes the padding at both ends.
func Trim(b []byte) []byte {
	if n := len(b); n == 0 || b[0] > ' ' && b[n-1] > ' ' && b[0]|b[n-1] < utf8.RuneSelf {
		return b
	}
	return bytes.TrimFunc(b, IsPadding)
}

// Words splits a line of a numeric format, and drops any comment.
func Words(dst [][]byte, line []byte) [][]byte {
	dst = dst[:0]
	for word := range bytes.FieldsFuncSeq(line, IsPadding) {
		if isCommentMark(word[0]) {
			break
		}
		dst = append(dst, word)
	}
	return dst
}

func isCommentMark(c byte) bool { return c == '#' || c == '%' }

// Start returns the first bytes of the text. It serves until a line is read.
func (t *Reader) Start() []byte { return t.partial }

// Rest returns all of the text as a stream, in place of its lines.
func (t *Reader) Rest() io.Reader {
	if t.readErr != nil {
		return io.MultiReader(bytes.NewReader(t.partial), failingReader{t.readErr})
	}
	return io.MultiReader(bytes.NewReader(t.partial), t.r)
}

type failingReader struct{ err error }

func (r failingReader) Read([]byte) (int, error) { return 0, r.err }

// Widen makes Head hold at least so many lines, if the text has them.
func (t *Reader) Widen(lines int) error {
	for bytes.Count(t.Head, []byte("\n")) < lines && bytes.Count(t.Head, []byte("\r")) < lines && t.readErr == nil {
		head := t.Head
		t.Head = nil
		if err := t.Refill(); err != nil {
			return err
		}
		t.Head = append(head, t.Head...)
	}
	return nil
}
