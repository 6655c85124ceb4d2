// Package input opens a file for the readers of all formats. A [Source] holds
// the options, places errors and notices, and guards the memory budget. A
// [Stream] holds the bytes, without any compression.
package input

import (
	"context"
	"fmt"
	"io"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/graphio/internal/naming"
	"github.com/boolblas/boolblas/vector"
)

// Error becomes a graphio.Error.
type Error struct {
	File string
	Line int64
	Err  error
}

func (e *Error) Error() string { return Place(e.File, e.Line) + e.Err.Error() }

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// Place returns the start of a message: "file:line: ".
func Place(file string, line int64) string {
	if line == 0 {
		return file + ": "
	}
	return fmt.Sprintf("%s:%d: ", file, line)
}

// Source is one file or archive member that is being read.
type Source struct {
	Options
	Ctx        context.Context
	Name       string // for messages
	Base       string // see BaseName
	Line       int64  // the line that is being read, or 0
	Transcoded bool   // the text is converted from another encoding
	layers     int
	Notices    []string
	noticed    []string      // the patterns of the notices
	Rows       int64         // the edges that a list held
	Unscanned  bool          // parse each line in full
	Known      *naming.Names // if set, a list may name no other vertex
}

// NewSource starts the reading of a file, and fixes its budget.
func NewSource(ctx context.Context, name string, o Options) *Source {
	o.MaxMemory = memory.Budget(o.MaxMemory)
	return &Source{Options: o, Ctx: ctx, Name: name, Base: BaseName(name)}
}

// Other returns a source with the same options for a member or a neighbour.
func (s *Source) Other(name, file string) *Source {
	return &Source{Options: s.Options, Ctx: s.Ctx, Name: name, Base: BaseName(file), layers: s.layers}
}

// Ending returns the end of the file's name, such as ".csv" for "a.CSV.gz".
func (s *Source) Ending() string { return path.Ext(s.Base) }

// ErrorAt returns an Error for a line, or with 0 for the whole file.
func (s *Source) ErrorAt(line int64, pattern string, args ...any) error {
	return &Error{File: s.Name, Line: line, Err: fmt.Errorf(pattern, args...)}
}

// NoticeAt adds a notice, unless there is one of its kind already.
func (s *Source) NoticeAt(line int64, pattern string, args ...any) {
	if !slices.Contains(s.noticed, pattern) {
		s.noticed = append(s.noticed, pattern)
		s.Notices = append(s.Notices, Place(s.Name, line)+fmt.Sprintf(pattern, args...))
	}
}

// Afford returns an error unless what fits in the budget.
func (s *Source) Afford(line int64, what string, bytes float64) error {
	if err := memory.Check(what, bytes, s.MaxMemory); err != nil {
		return s.ErrorAt(line, "%w (Options.MaxMemory)", err)
	}
	return nil
}

// Show quotes a piece of a file for a message, cut short if it is long.
func Show[T string | []byte](text T) string {
	const limit = 60
	if len(text) > limit {
		return strconv.Quote(strings.ToValidUTF8(string(text[:limit]), "")) + "…"
	}
	return strconv.Quote(string(text))
}

// Opener passes a member's bytes to use.
type Opener func(use func(io.Reader) error) error

// Errorf is ErrorAt the line that is being read.
func (s *Source) Errorf(pattern string, args ...any) error {
	return s.ErrorAt(s.Line, pattern, args...)
}

// Noticef is NoticeAt the line that is being read.
func (s *Source) Noticef(pattern string, args ...any) { s.NoticeAt(s.Line, pattern, args...) }

// CheckVertexCount refuses more vertices than a matrix can have.
func (s *Source) CheckVertexCount(n uint64) error {
	if n > vector.MaxLen {
		return s.Errorf("%w: %d vertices, and the limit is %d", matrix.ErrSize, n, vector.MaxLen)
	}
	return nil
}

// ShowAll is Show for the first few of a list.
func ShowAll(names []string) string {
	const limit = 10
	if len(names) == 0 {
		return "nothing"
	}
	var shown []string
	for _, name := range names[:min(len(names), limit)] {
		shown = append(shown, Show(name))
	}
	if len(names) > limit {
		shown = append(shown, "…")
	}
	return strings.Join(shown, ", ")
}
