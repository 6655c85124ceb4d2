package graphio

import (
	"errors"

	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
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

func (e *Error) Error() string { return input.Place(e.File, e.Line) + e.Err.Error() }

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// exportError gives a reader's error the public type.
func exportError(err error) error {
	if located := new(input.Error); errors.As(err, &located) {
		return &Error{File: located.File, Line: located.Line, Err: located.Err}
	}
	return err
}
