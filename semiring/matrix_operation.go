package semiring

import (
	"context"
	"fmt"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/internal/sparse"
	"github.com/boolblas/boolblas/matrix"
)

// matrixOperation is what the operations that return a matrix share: it holds
// their operands, checks the options and writes the result.
type matrixOperation struct {
	*sparse.Run
	Option
	rule sparse.Write
	// first lends the result its backend.
	first *Matrix
	// layout has the hints of the result: those of first, unless WithHints changes them.
	layout backend.Layout
	held   []*Matrix
	// rows and cols are the spaces of the result; a nil one is made anew.
	rows, cols *Space
}

// operate runs an operation that accepts the given options beside those that
// say how to write. Its body calls expect, and then returns t.
func operate(ctx context.Context, name string, o Option, accepted optionFlags, operands []*Matrix,
	body func(*matrixOperation) (*matrix.Matrix, error),
) (*Matrix, error) {
	op := &matrixOperation{Option: o}
	defer op.end()
	if err := op.begin(ctx, accepted, operands); err != nil {
		return nil, named(name, err)
	}
	t, err := body(op)
	if err == nil {
		t, err = op.Write(t, op.rule)
	}
	if err != nil || t == nil {
		return nil, named(name, err)
	}
	c, err := op.adopt(t)
	return c, named(name, err)
}

func (op *matrixOperation) begin(ctx context.Context, accepted optionFlags, operands []*Matrix) error {
	switch unwanted := op.flags &^ accepted; {
	case op.has(repeated):
		return errRepeated
	case unwanted&transpose != 0:
		return fmt.Errorf("%w: Transposed applies to vectors; pass the result of Transpose, which is built once and kept", ErrArgument)
	case op.has(sumsNumbers | witness):
		return fmt.Errorf("%w: Witness and the semirings of numbers apply only to a product with a vector or batch", ErrArgument)
	case unwanted&(hasSemiring|hasDirection) != 0:
		return fmt.Errorf("%w: this operation takes no semiring or direction", ErrArgument)
	case op.has(hasMask) && !op.has(matrixMask):
		return fmt.Errorf("%w: the mask of a matrix must be a matrix", ErrArgument)
	case op.has(accumulate) && !op.has(hasOld):
		return fmt.Errorf("%w: Accumulate needs Onto, the matrix to add to", ErrArgument)
	}
	op.first = operands[0]
	for _, m := range operands {
		if err := op.take("an input", m); err != nil {
			return err
		}
	}
	op.rule = sparse.Write{Replace: op.has(replace), Accumulate: op.has(accumulate)}
	if op.has(hasMask) {
		if err := op.take("the mask", op.matrices.mask); err != nil {
			return err
		}
		op.rule.Mask = sparse.Mask{Matrix: op.matrices.mask.host, Complement: op.has(complement)}
	}
	if op.has(hasOld) {
		if err := op.take("Onto", op.matrices.old); err != nil {
			return err
		}
		op.rule.Old = op.matrices.old.host
	}
	op.layout = op.first.layout
	if op.has(hasHints) {
		var err error
		op.layout, err = applyHints(op.layout, op.matrices.hints)
		if err != nil {
			return err
		}
	}
	op.Run = op.first.rows.newRun(ctx, op.layout.MaxMemory)
	return ctx.Err()
}

// newRun keeps to the thread count of a backend that has one.
func (s *Space) newRun(ctx context.Context, maxMemory int64) *sparse.Run {
	workers := parallel.Workers()
	if b, ok := s.backend.(backend.Threaded); ok {
		workers = b.Threads()
	}
	return sparse.NewRun(ctx, workers, maxMemory)
}

func (op *matrixOperation) take(role string, m *Matrix) error {
	if err := m.hold(); err != nil {
		return fmt.Errorf("%s: %w", role, err)
	}
	op.held = append(op.held, m)
	if m.rows == op.first.rows || m.rows == op.first.cols {
		return nil
	}
	return checkShared(m.rows, op.first.rows.backend, m.rows.Len(), "rows of "+role)
}

func (op *matrixOperation) end() {
	for _, m := range op.held {
		m.leave()
	}
}

// expect checks the mask and the old content against the result's shape.
func (op *matrixOperation) expect(rows, cols int) error {
	if err := checkShape("the mask", op.rule.Matrix, rows, cols); err != nil {
		return err
	}
	return checkShape("Onto", op.rule.Old, rows, cols)
}

func checkShape(role string, m *matrix.Matrix, rows, cols int) error {
	if m != nil && (m.Rows() != rows || m.Cols() != cols) {
		return fmt.Errorf("%w: %s is %d×%d, not %d×%d", ErrSize, role, m.Rows(), m.Cols(), rows, cols)
	}
	return nil
}

// expectOver is expect for a result over known spaces.
func (op *matrixOperation) expectOver(rows, cols *Space) error {
	op.rows, op.cols = rows, cols
	return op.expect(rows.Len(), cols.Len())
}

// masked restricts the result of a kernel that does not read the mask itself.
func (op *matrixOperation) masked(t *matrix.Matrix, err error) (*matrix.Matrix, error) {
	if err != nil {
		return nil, err
	}
	return op.Restrict(t, op.rule.Mask)
}

func (op *matrixOperation) adopt(c *matrix.Matrix) (*Matrix, error) {
	if op.has(hasOld) {
		op.rows, op.cols = op.matrices.old.rows, op.matrices.old.cols
	}
	b, layout := op.first.rows.backend, op.layout
	if op.rows == nil {
		op.rows = newSpace(b, c.Rows(), nil, layout.MaxMemory)
		defer op.rows.leave()
		if op.cols == nil && c.Rows() == c.Cols() {
			op.cols = op.rows
		}
	}
	if op.cols == nil {
		op.cols = newSpace(b, c.Cols(), nil, layout.MaxMemory)
		defer op.cols.leave()
	}
	return newMatrix(c, op.rows, op.cols, layout)
}
