package lines

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
)

// MaxDepth bounds the nesting of brackets or elements in any format.
const MaxDepth = 1000

// MaxTokenBytes returns how long one piece of a file may be that a parser must
// hold whole, such as a string with a picture in it.
func MaxTokenBytes(budget int64) int { return int(min(max(budget/16, MaxLineBytes), 64<<20)) }

// Tokens hands out the pieces of a text whose line ends mean nothing, and keeps
// Source.Line at the line where the last piece started.
type Tokens struct {
	*input.Source
	scanner  *bufio.Scanner
	lineEnds int64 // in the last piece
}

var errEndsEarly = errors.New("the file ends early, inside a quote, a tag or a comment")

// Tokens reads the text by pieces. Measure returns the length of the piece that
// data starts with, or 0 if data does not hold all of it. The text is given a
// last line end, so that its last word ends too.
func (t *Reader) Tokens(measure func(data []byte) int) *Tokens {
	scanner := bufio.NewScanner(fullReader{io.MultiReader(t.Rest(), strings.NewReader("\n"))})
	scanner.Buffer(make([]byte, min(len(t.partial)+slackBytes, ChunkBytes)), MaxTokenBytes(t.MaxMemory))
	scanner.Split(func(data []byte, atEnd bool) (int, []byte, error) {
		if len(data) == 0 {
			return 0, nil, nil
		}
		if n := measure(data); n > 0 {
			return n, data[:n], nil
		}
		if atEnd && len(Trim(data)) > 0 {
			return 0, nil, errEndsEarly
		}
		return 0, nil, nil
	})
	t.Line = 1
	return &Tokens{Source: t.Source, scanner: scanner}
}

// Next returns a piece that lasts until the next call, or nil at the end.
func (t *Tokens) Next() ([]byte, error) {
	t.Line += t.lineEnds
	if t.scanner.Scan() {
		piece := t.scanner.Bytes()
		t.lineEnds = int64(bytes.Count(piece, []byte("\n")))
		return piece, nil
	}
	t.lineEnds = 0
	switch err := t.scanner.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return nil, t.Errorf("a text or a tag is longer than %s", memory.Format(float64(MaxTokenBytes(t.MaxMemory))))
	case err != nil:
		return nil, t.Errorf("%w", err)
	}
	return nil, nil
}

// fullReader fills the buffer, so that a long piece is measured few times.
type fullReader struct{ r io.Reader }

func (f fullReader) Read(p []byte) (n int, err error) {
	for n < len(p) && err == nil {
		var more int
		more, err = f.r.Read(p[n:])
		n += more
	}
	return n, err
}

// Until returns the length of data through the first end after skip bytes, or 0.
func Until(data []byte, skip int, end string) int {
	if at := bytes.Index(data[min(skip, len(data)):], []byte(end)); at >= 0 {
		return skip + at + len(end)
	}
	return 0
}

// Span returns the length of the start of data whose bytes pass test.
func Span(data []byte, test func(c byte) bool) int {
	for k, c := range data {
		if !test(c) {
			return k
		}
	}
	return len(data)
}

// IsSpace is true of blanks, line ends and the other control characters but zero.
func IsSpace(c byte) bool { return c-1 < ' ' }
