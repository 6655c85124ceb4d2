package semiring

import (
	"context"
	"fmt"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/sparse"
	"github.com/boolblas/boolblas/matrix"
)

// MxM returns A ∨.∧ B, or the product over GF(2) with [XorAnd]: entry (i, j) says
// whether an edge of a and then one of b lead from i to j.
//
// Like each operation that returns a matrix, it runs on the host, takes a matrix
// as its [Mask] and the old output as [Onto], and keeps to the memory budget of its
// first operand: a result that would not fit is refused with [ErrMemory] before
// it is built. The operands need one backend, but not the same spaces. The
// result is over the rows of a and the columns of b, or those of a if b has one
// space for both. It reaches the backend when it is first traversed, with the
// hints of a or those of [WithHints]. Close it as a loaded matrix.
//
// Under a mask that is not complemented, [Force] chooses between adding rows of
// b (Push) and a dot product for each entry of the mask (Pull).
func MxM(ctx context.Context, a, b *Matrix, options ...Option) (*Matrix, error) {
	return operate(ctx, "MxM", merge(options), hasSemiring|hasDirection, []*Matrix{a, b},
		func(op *matrixOperation) (*matrix.Matrix, error) {
			switch op.semiring {
			case backend.PlusAnd, backend.AnyParent:
				return nil, fmt.Errorf("%w: for the counts or parents of a matrix, call MxMCounts or MxMParents", ErrArgument)
			case backend.XorAnd:
				op.rule.Sum = backend.Xor
			}
			p, err := op.product(a, b, op.semiring)
			if err != nil {
				return nil, err
			}
			t, _, err := op.Multiply(p)
			return t, err
		})
}

// MxMCounts is [MxM] over (+, ∧): it also returns the number of terms in each
// entry of the result, in the order of [matrix.Matrix.All]. It takes a mask and a
// direction.
func MxMCounts(ctx context.Context, a, b *Matrix, options ...Option) (*Matrix, []uint32, error) {
	return multiplyWithValues(ctx, "MxMCounts", a, b, backend.PlusAnd, merge(options))
}

// MxMParents is [MxMCounts] with, for each entry (i, j), any one k such that a has
// (i, k) and b has (k, j).
func MxMParents(ctx context.Context, a, b *Matrix, options ...Option) (*Matrix, []uint32, error) {
	return multiplyWithValues(ctx, "MxMParents", a, b, backend.AnyParent, merge(options))
}

func multiplyWithValues(ctx context.Context, name string, a, b *Matrix, s backend.Semiring, o Option) (*Matrix, []uint32, error) {
	var values []uint32
	c, err := operate(ctx, name, o, hasDirection, []*Matrix{a, b}, func(op *matrixOperation) (t *matrix.Matrix, _ error) {
		p, err := op.product(a, b, s)
		if err == nil {
			t, values, err = op.Multiply(p)
		}
		return t, err
	})
	if err != nil {
		return nil, nil, err
	}
	return c, values, nil
}

// MxMSum returns the sum of the counts that [MxMCounts] would give, and builds no
// matrix.
func MxMSum(ctx context.Context, a, b *Matrix, options ...Option) (int64, error) {
	var sum int64
	_, err := operate(ctx, "MxMSum", merge(options), hasDirection, []*Matrix{a, b}, func(op *matrixOperation) (*matrix.Matrix, error) {
		p, err := op.product(a, b, backend.PlusAnd)
		if err == nil {
			sum, err = op.Sum(p)
		}
		return nil, err
	})
	if err != nil {
		return 0, err
	}
	return sum, nil
}

func (op *matrixOperation) product(a, b *Matrix, s backend.Semiring) (sparse.Product, error) {
	p := sparse.Product{A: a.host, B: b.host, Mask: op.rule.Mask, Semiring: s, Direction: op.direction}
	if op.has(hasOld) && (s == backend.PlusAnd || s == backend.AnyParent) {
		return p, fmt.Errorf("%w: Onto holds no counts or parents to keep", ErrArgument)
	}
	if a.cols.Len() != b.rows.Len() {
		return p, fmt.Errorf("%w: a %v times a %v", ErrSize, a.host, b.host)
	}
	if err := checkDirection(op.direction); err != nil {
		return p, err
	}
	if b.rows == b.cols {
		return p, op.expectOver(a.rows, a.cols)
	}
	return p, op.expectOver(a.rows, b.cols)
}

// Kronecker returns a ⊗ b, over new spaces: where a has (i, j) and b has (k, l),
// it has (i·p + k, j·q + l), for a b of p rows and q columns. Options are as
// for [MxM].
func Kronecker(ctx context.Context, a, b *Matrix, options ...Option) (*Matrix, error) {
	return operate(ctx, "Kronecker", merge(options), 0, []*Matrix{a, b}, func(op *matrixOperation) (*matrix.Matrix, error) {
		if err := op.expect(a.rows.Len()*b.rows.Len(), a.cols.Len()*b.cols.Len()); err != nil {
			return nil, err
		}
		return op.masked(op.Kronecker(a.host, b.host))
	})
}
