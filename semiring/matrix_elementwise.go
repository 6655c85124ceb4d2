package semiring

import (
	"context"
	"errors"
	"fmt"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/vector"
)

// Or returns a ∨ b, over the spaces of a. It takes a mask, [Onto], [Replace],
// [Accumulate] and [WithHints] as [MxM] does, and so do the other methods that
// return a matrix.
func (a *Matrix) Or(ctx context.Context, b *Matrix, options ...Option) (*Matrix, error) {
	return a.combine(ctx, "Or", backend.Or, b, options)
}

// And returns a ∧ b.
func (a *Matrix) And(ctx context.Context, b *Matrix, options ...Option) (*Matrix, error) {
	return a.combine(ctx, "And", backend.And, b, options)
}

// AndNot returns a ∧ ¬b.
func (a *Matrix) AndNot(ctx context.Context, b *Matrix, options ...Option) (*Matrix, error) {
	return a.combine(ctx, "AndNot", backend.AndNot, b, options)
}

// Xor returns a ⊕ b.
func (a *Matrix) Xor(ctx context.Context, b *Matrix, options ...Option) (*Matrix, error) {
	return a.combine(ctx, "Xor", backend.Xor, b, options)
}

func (a *Matrix) combine(ctx context.Context, name string, operator backend.Operator, b *Matrix, options []Option) (*Matrix, error) {
	return operate(ctx, "Matrix."+name, merge(options), 0, []*Matrix{a, b}, func(op *matrixOperation) (*matrix.Matrix, error) {
		err := errors.Join(checkShape("the second input", b.host, a.rows.Len(), a.cols.Len()), op.expectOver(a.rows, a.cols))
		if err != nil {
			return nil, err
		}
		return op.masked(op.Combine(operator, a.host, b.host))
	})
}

// Select returns the entries of a for which keep is true. It calls keep once for
// each, from several goroutines.
func (a *Matrix) Select(ctx context.Context, keep func(i, j uint32) bool, options ...Option) (*Matrix, error) {
	return a.part(ctx, "Select", options, func(op *matrixOperation) (*matrix.Matrix, error) {
		if keep == nil {
			return nil, fmt.Errorf("%w: a nil function", ErrArgument)
		}
		return op.Select(a.host, keep)
	})
}

// Lower returns the triangle of a on and below diagonal k: the entries with
// j−i ≤ k. So k = −1 leaves out the main diagonal.
func (a *Matrix) Lower(ctx context.Context, k int, options ...Option) (*Matrix, error) {
	return a.part(ctx, "Lower", options, func(op *matrixOperation) (*matrix.Matrix, error) {
		return op.Band(a.host, -vector.MaxLen, k)
	})
}

// Upper returns the triangle of a on and above diagonal k: the entries with
// j−i ≥ k.
func (a *Matrix) Upper(ctx context.Context, k int, options ...Option) (*Matrix, error) {
	return a.part(ctx, "Upper", options, func(op *matrixOperation) (*matrix.Matrix, error) {
		return op.Band(a.host, k, vector.MaxLen)
	})
}

// part runs a kernel whose result is over the spaces of a.
func (a *Matrix) part(ctx context.Context, name string, options []Option, kernel func(*matrixOperation) (*matrix.Matrix, error)) (*Matrix, error) {
	return operate(ctx, "Matrix."+name, merge(options), 0, []*Matrix{a}, func(op *matrixOperation) (*matrix.Matrix, error) {
		if err := op.expectOver(a.rows, a.cols); err != nil {
			return nil, err
		}
		return op.masked(kernel(op))
	})
}
