package semiring

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/errs"
	"github.com/boolblas/boolblas/internal/sparse"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/vector"
)

// Transpose returns aᵀ, over the columns and the rows of a. Its entries are
// built once and kept, so a second call costs nothing.
func (a *Matrix) Transpose(ctx context.Context, options ...Option) (*Matrix, error) {
	return operate(ctx, "Matrix.Transpose", merge(options), 0, []*Matrix{a}, func(op *matrixOperation) (*matrix.Matrix, error) {
		if err := op.expectOver(a.cols, a.rows); err != nil {
			return nil, err
		}
		return op.masked(op.Transpose(a.host))
	})
}

// Permute returns the matrix with (rows.New(i), cols.New(j)) for each entry
// (i, j) of a. A nil order keeps that numbering and its space. Unlike
// [WithOrder], it changes the indices that the caller sees.
func (a *Matrix) Permute(ctx context.Context, rows, cols *matrix.Order, options ...Option) (*Matrix, error) {
	return operate(ctx, "Matrix.Permute", merge(options), 0, []*Matrix{a}, func(op *matrixOperation) (*matrix.Matrix, error) {
		op.keepSpaces(rows == nil, cols == nil)
		if err := op.expect(a.rows.Len(), a.cols.Len()); err != nil {
			return nil, err
		}
		return op.masked(op.Permute(a.host, rows, cols))
	})
}

// Extract returns a(rows, cols): its entry (p, q) is (rows[p], cols[q]) of a. A
// list may repeat an index. A nil list means all indices, and keeps their space;
// an empty one that is not nil means none.
func (a *Matrix) Extract(ctx context.Context, rows, cols []uint32, options ...Option) (*Matrix, error) {
	return operate(ctx, "Matrix.Extract", merge(options), 0, []*Matrix{a}, func(op *matrixOperation) (*matrix.Matrix, error) {
		op.keepSpaces(rows == nil, cols == nil)
		err := errors.Join(checkList("row", rows, a.rows.Len()), checkList("column", cols, a.cols.Len()),
			op.expect(sparse.Extent(rows, a.rows.Len()), sparse.Extent(cols, a.cols.Len())))
		if err != nil {
			return nil, err
		}
		return op.masked(op.Extract(a.host, rows, cols))
	})
}

func (op *matrixOperation) keepSpaces(rows, cols bool) {
	if rows {
		op.rows = op.first.rows
	}
	if cols {
		op.cols = op.first.cols
	}
}

// Assign returns a with b in place of a(rows, cols), or added to it with
// [Accumulate]. Lists are as for [Matrix.Extract], but may not repeat an index.
// As in GrB_assign, the mask and [Replace] cover the whole of a, which is the
// old output: it takes no [Onto].
func (a *Matrix) Assign(ctx context.Context, b *Matrix, rows, cols []uint32, options ...Option) (*Matrix, error) {
	o := merge([]Option{merge(options), Onto(a)})
	return operate(ctx, "Matrix.Assign", o, 0, []*Matrix{a, b}, func(op *matrixOperation) (*matrix.Matrix, error) {
		err := errors.Join(checkTargets("row", rows, a.rows.Len()), checkTargets("column", cols, a.cols.Len()),
			checkShape("the input", b.host, sparse.Extent(rows, a.rows.Len()), sparse.Extent(cols, a.cols.Len())),
			op.expectOver(a.rows, a.cols))
		if err != nil {
			return nil, err
		}
		placed, err := op.Scatter(a.host, b.host, rows, cols)
		if err != nil || op.has(accumulate) {
			return op.masked(placed, err)
		}
		rest, err := op.Outside(a.host, rows, cols)
		if err != nil {
			return nil, err
		}
		return op.masked(op.Combine(backend.Or, rest, placed))
	})
}

func checkList(what string, list []uint32, n int) error {
	if len(list) > vector.MaxLen {
		return fmt.Errorf("%w: a list of %d indices", ErrSize, len(list))
	}
	return errs.CheckIndices(what, list, n)
}

// checkTargets also refuses a repeat, for which GraphBLAS defines no result.
func checkTargets(what string, list []uint32, n int) error {
	sorted := slices.Clone(list)
	slices.Sort(sorted)
	for k := 1; k < len(sorted); k++ {
		if sorted[k] == sorted[k-1] {
			return fmt.Errorf("%w: %s %d is assigned twice", ErrArgument, what, sorted[k])
		}
	}
	return checkList(what, list, n)
}
