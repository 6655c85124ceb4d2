package graphio

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/boolblas/boolblas/internal/memory"
)

const (
	chunkBytes   = 256 << 10 // a chunk and the numbers in it stay in the L2 cache
	maxLineBytes = 4 << 20
	slackBytes   = 16 // scanners load whole words past the end of a chunk
)

// text hands out a file's lines, one by one or in chunks.
type text struct {
	*source
	r          io.Reader
	transcoded bool
	maxLine    int

	head         []byte // whole lines, read and not yet handed out
	partial      []byte // what was read after them
	readErr      error
	unterminated bool // the last line had no end

	line    int64  // the number of the line last handed out
	lineEnd []byte // what ended it
	titles  int
}

func (t *text) errorf(pattern string, args ...any) error { return t.errorAt(t.line, pattern, args...) }

func (t *text) noticef(pattern string, args ...any) { t.noticeAt(t.line, pattern, args...) }

// chunk reuses buffer for the next whole lines, and returns none at the end.
func (t *text) chunk(buffer []byte) ([]byte, error) {
	buffer = append(append(buffer[:0], t.head...), t.partial...)
	t.head, t.partial = nil, t.partial[:0]
	for searched := 0; ; searched = max(0, len(buffer)-2) {
		buffer = slices.Grow(t.readInto(buffer, max(chunkBytes, searched+searched/2)), 1+slackBytes)
		if t.exhausted() {
			if n := len(buffer); n > 0 && buffer[n-1] != '\n' && buffer[n-1] != '\r' {
				buffer, t.unterminated = append(buffer, '\n'), true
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
		case len(buffer) > t.maxLine:
			return nil, fmt.Errorf("the line is longer than %s", memory.Format(float64(t.maxLine)))
		}
	}
}

// readInto fills buffer to size bytes, growing it only as data arrives.
func (t *text) readInto(buffer []byte, size int) []byte {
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

// refill makes head a full chunk, or all that is left.
func (t *text) refill() (err error) {
	if t.head, err = t.chunk(nil); err != nil {
		return t.errorAt(t.line+1, "%w", err)
	}
	return nil
}

// exhausted reports whether head is all that is left.
func (t *text) exhausted() bool { return errors.Is(t.readErr, io.EOF) }

// preamble passes use one line after another, until it has had enough.
func (t *text) preamble(use func(line []byte) (enough bool, err error)) error {
	for {
		if len(t.head) == 0 {
			if err := t.refill(); err != nil || len(t.head) == 0 {
				return err
			}
		}
		line, err := t.next(&t.head)
		if err != nil {
			return err
		}
		if enough, err := use(line); enough || err != nil {
			return err
		}
	}
}

// next takes a line from the front of lines, and counts and decodes it.
func (t *text) next(lines *[]byte) ([]byte, error) {
	line, rest := cutLine(*lines)
	t.lineEnd, *lines = (*lines)[len(line):len(*lines)-len(rest)], rest
	t.line++
	return t.decode(line)
}

// cutLine splits text at the first LF, CR, CR LF or CR CR LF. The last is what
// Windows makes of a CR LF that is written in text mode.
func cutLine(text []byte) (line, rest []byte) {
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

// isPadding includes what nobody can see: the zero-width space, the byte-order
// mark of a concatenated file and the end-of-file mark of DOS.
func isPadding(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' || r == 0x1a }

func trim(b []byte) []byte {
	if n := len(b); n == 0 || b[0] > ' ' && b[n-1] > ' ' && b[0]|b[n-1] < utf8.RuneSelf {
		return b
	}
	return bytes.TrimFunc(b, isPadding)
}

// words splits a line of a numeric format, and drops any comment.
func words(dst [][]byte, line []byte) [][]byte {
	dst = dst[:0]
	for word := range bytes.FieldsFuncSeq(line, isPadding) {
		if isCommentMark(word[0]) {
			break
		}
		dst = append(dst, word)
	}
	return dst
}

func isCommentMark(c byte) bool { return c == '#' || c == '%' }
