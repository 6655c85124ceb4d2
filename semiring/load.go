package semiring

import (
	"context"
	"errors"
	"fmt"
	"reflect"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/bvss"
)

// LoadOption changes how [Load] prepares a matrix.
type LoadOption func(*loadConfig)

type loadConfig struct {
	layout     backend.Layout
	rows, cols *Space
	order      *matrix.Order
	ordered    bool
}

// WithOrder stores a square matrix in the given order, in place of the one that
// the backend would choose. Nil keeps the caller's numbering. Only speed
// depends on it.
func WithOrder(order *matrix.Order) LoadOption {
	return func(c *loadConfig) { c.order, c.ordered = order, true }
}

// WithSlices is [WithOrder] for the order of slices, and spares the backend
// building them. They must have been built from the matrix being loaded, as
// those of a prepared file were. Nil does nothing.
func WithSlices(slices *bvss.Matrix) LoadOption {
	return func(c *loadConfig) {
		if slices != nil {
			c.layout.Slices, c.order, c.ordered = slices, slices.Order(), true
		}
	}
}

// Over loads a matrix over the spaces of matrices that are already loaded on
// the same backend, so that they share vectors. A nil space is made anew.
func Over(rows, cols *Space) LoadOption {
	return func(c *loadConfig) { c.rows, c.cols = rows, cols }
}

// ExpectSearches says about how many traversals will run, so that the backend
// skips preparation that they would not repay. The default, 0, means many.
func ExpectSearches(n int) LoadOption {
	return func(c *loadConfig) { c.layout.Searches = n }
}

// WithMaxMemory bounds the host memory, in bytes, that one operation on the
// matrix uses for its work and result. The default, 0, is three quarters of the
// machine's or container's memory.
func WithMaxMemory(bytes int64) LoadOption {
	return func(c *loadConfig) { c.layout.MaxMemory = bytes }
}

// Load prepares m on a backend: it reorders, builds layouts and uploads, as
// that backend needs. Close the result to free it and its vectors.
func Load(ctx context.Context, b backend.Backend, m *matrix.Matrix, options ...LoadOption) (*Matrix, error) {
	var c loadConfig
	for _, option := range options {
		if option != nil {
			option(&c)
		}
	}
	if err := c.check(b, m); err != nil {
		return nil, fmt.Errorf("semiring.Load: %w", err)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	c.layout.MaxMemory = memory.Budget(c.layout.MaxMemory)
	made, err := c.makeSpaces(ctx, b, m)
	if err != nil {
		return nil, err
	}
	for _, s := range made {
		defer s.leave()
	}
	a, err := newMatrix(m, c.rows, c.cols, c.layout)
	if err != nil {
		return nil, fmt.Errorf("semiring.Load: %w", err)
	}
	if _, err := a.loaded(ctx); err != nil {
		return nil, errors.Join(err, a.Close())
	}
	a.layout.Slices = nil // matrices derived from a inherit its layout
	return a, nil
}

func (c *loadConfig) check(b backend.Backend, m *matrix.Matrix) error {
	switch {
	case b == nil || m == nil:
		return fmt.Errorf("%w: a nil backend or matrix", ErrArgument)
	case c.layout.Searches < 0 || c.layout.MaxMemory < 0:
		return fmt.Errorf("%w: ExpectSearches and WithMaxMemory cannot be negative", ErrArgument)
	case c.ordered && (c.rows != nil || c.cols != nil):
		return fmt.Errorf("%w: WithOrder and Over exclude each other, as a space has its order", ErrArgument)
	case c.order != nil && (len(c.order.ToNew()) != m.Rows() || m.Rows() != m.Cols()):
		return fmt.Errorf("%w: an order of %d indices for a %v", ErrSize, len(c.order.ToNew()), m)
	}
	if s := c.layout.Slices; s != nil &&
		(s.Order() != c.order || s.Rows() != m.Rows() || s.Cols() != m.Cols() || s.Count() != m.Count()) {
		return fmt.Errorf("%w: the slices were built from another matrix or order", ErrForeign)
	}
	return errors.Join(checkShared(c.rows, b, m.Rows(), "rows"), checkShared(c.cols, b, m.Cols(), "columns"))
}

func checkShared(s *Space, b backend.Backend, n int, what string) error {
	switch {
	case s == nil:
		return nil
	case s.Len() != n:
		return fmt.Errorf("%w: a space of %d indices for %d %s", ErrSize, s.Len(), n, what)
	case !reflect.ValueOf(b).Comparable() || s.backend != b:
		return fmt.Errorf("%w: the space of the %s belongs to another backend value", ErrForeign, what)
	}
	return nil
}

// makeSpaces fills in the spaces that were not given, and returns them.
func (c *loadConfig) makeSpaces(ctx context.Context, b backend.Backend, m *matrix.Matrix) (made []*Space, err error) {
	if c.rows == nil && c.cols == nil && m.Rows() == m.Cols() {
		if orderer, ok := b.(backend.Orderer); ok && !c.ordered {
			if c.order, err = orderer.Order(ctx, m, c.layout.Hints); err != nil && !errors.Is(err, backend.ErrSkip) {
				return nil, err
			}
		}
		c.rows = newSpace(b, m.Rows(), c.order, c.layout.MaxMemory)
		c.cols = c.rows
		return []*Space{c.rows}, nil
	}
	if c.rows == nil {
		c.rows = newSpace(b, m.Rows(), nil, c.layout.MaxMemory)
		made = append(made, c.rows)
	}
	if c.cols == nil {
		c.cols = newSpace(b, m.Cols(), nil, c.layout.MaxMemory)
		made = append(made, c.cols)
	}
	return made, nil
}
