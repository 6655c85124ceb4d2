package graphio

import (
	"context"
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/matrix"
)

// Error tells where and why a file could not be read. It wraps
// [matrix.ErrMemory] if the graph does not fit in Options.MaxMemory.
type Error struct {
	// File is the file's name, and for an archive the member's in brackets.
	File string
	// Line counts from 1. It is 0 where no one line is at fault.
	Line int64
	// Err is the cause.
	Err error

	_ struct{}
}

func (e *Error) Error() string { return place(e.File, e.Line) + e.Err.Error() }

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

func place(file string, line int64) string {
	if line == 0 {
		return file + ": "
	}
	return fmt.Sprintf("%s:%d: ", file, line)
}

// source is one file or archive member that is being read.
type source struct {
	Options
	ctx       context.Context
	name      string // for messages
	base      string // see baseName
	layers    int
	notices   []string
	noticed   []string // the patterns of the notices
	rows      int64    // the edges that a list held
	unscanned bool     // parse each line in full
	known     *Names   // if set, a list may name no other vertex
}

func newSource(ctx context.Context, name string, o Options) (*source, error) {
	if err := o.check(); err != nil {
		return nil, fmt.Errorf("%w: %w", matrix.ErrArgument, err)
	}
	o.MaxMemory = memory.Budget(o.MaxMemory)
	return &source{Options: o, ctx: ctx, name: name, base: baseName(name)}, nil
}

// other returns a source with the same options for a member or a neighbour.
func (s *source) other(name, file string) *source {
	return &source{Options: s.Options, ctx: s.ctx, name: name, base: baseName(file), layers: s.layers}
}

func (s *source) ending() string { return path.Ext(s.base) }

func (s *source) errorAt(line int64, pattern string, args ...any) error {
	return &Error{File: s.name, Line: line, Err: fmt.Errorf(pattern, args...)}
}

// noticeAt adds a notice, unless there is one of its kind already.
func (s *source) noticeAt(line int64, pattern string, args ...any) {
	if !slices.Contains(s.noticed, pattern) {
		s.noticed = append(s.noticed, pattern)
		s.notices = append(s.notices, place(s.name, line)+fmt.Sprintf(pattern, args...))
	}
}

// afford returns an error unless what fits in the budget.
func (s *source) afford(line int64, what string, bytes float64) error {
	if err := memory.Check(what, bytes, s.MaxMemory); err != nil {
		return s.errorAt(line, "%w (--max-memory)", err)
	}
	return nil
}

func (o *Options) check() error {
	if err := o.Format.check(); err != nil {
		return err
	}
	if _, ok := separatorNamed(o.Separator); !ok && o.Separator != "" {
		return fmt.Errorf("--separator %q is not one punctuation character, tab or space", o.Separator)
	}
	if o.Encoding != "" && encodingNamed(o.Encoding) == nil {
		return fmt.Errorf("--encoding %q is not known; try utf-8, utf-16le, windows-1252 or shift_jis", o.Encoding)
	}
	switch {
	case o.Header != "" && o.Header != HeaderPresent && o.Header != HeaderAbsent:
		return fmt.Errorf("--header %q is neither %s nor %s", o.Header, HeaderPresent, HeaderAbsent)
	case (o.SourceColumn == "") != (o.TargetColumn == ""):
		return fmt.Errorf("--source-column and --target-column go together")
	case o.SourceColumn != "" && o.SourceColumn == o.TargetColumn:
		return fmt.Errorf("--source-column and --target-column are both %q", o.SourceColumn)
	case o.MaxMemory < 0:
		return fmt.Errorf("--max-memory %d is negative", o.MaxMemory)
	}
	return nil
}

func (o *Options) describesList() bool {
	return o.Header != "" || o.Separator != "" || o.SourceColumn != ""
}

func (f Format) check() error {
	switch f {
	case "", MatrixMarket, EdgeList, CSV, TSV, METIS, DIMACS, Graphalytics, BBM:
		return nil
	}
	return fmt.Errorf("--format %q is not mtx, edgelist, csv, tsv, metis, dimacs, graphalytics or bbm", string(f))
}

// show quotes a piece of a file for a message, cut short if it is long.
func show[T string | []byte](text T) string {
	const limit = 60
	if len(text) > limit {
		return strconv.Quote(strings.ToValidUTF8(string(text[:limit]), "")) + "…"
	}
	return strconv.Quote(string(text))
}
