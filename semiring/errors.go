package semiring

import (
	"errors"

	"github.com/boolblas/boolblas/internal/errs"
)

// Errors for use with errors.Is.
var (
	// ErrSize marks operands whose lengths or widths do not agree.
	ErrSize = errs.Size
	// ErrIndex marks an index, source, target or lane that is out of range.
	ErrIndex = errs.Index
	// ErrArgument marks a nil operand, or options that make no sense together.
	ErrArgument = errs.Argument
	// ErrMemory marks work that was refused because it would not fit.
	ErrMemory = errs.Memory
	// ErrClosed marks an operand that is closed, or whose matrices all are.
	ErrClosed = errors.New("operand is closed")
	// ErrForeign marks an operand from another backend or [Space].
	ErrForeign = errors.New("foreign operand")
)
