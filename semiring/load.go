package semiring

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"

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

// WithSlices is [WithOrder] for the order of some slice sets, and spares the backend
// building them. Load refuses with [ErrForeign] slices that do not hold the
// matrix being loaded. Nil does nothing.
func WithSlices(sets *bvss.Matrix) LoadOption {
	return func(c *loadConfig) {
		if sets != nil {
			c.layout.Slices, c.order, c.ordered = sets, sets.Order(), true
		}
	}
}

// Over loads a matrix over the spaces of matrices that are already loaded on
// the same backend, so that they share vectors. A nil space is made anew.
func Over(rows, cols *Space) LoadOption {
	return func(c *loadConfig) { c.rows, c.cols = rows, cols }
}

// ExpectSearches says about how many traversals will run, so that Load does all
// the preparation that they repay, and no more. The default, 0, leaves it open:
// the CPU backend then prepares as use repays it, and others expect many.
func ExpectSearches(n int) LoadOption {
	return func(c *loadConfig) { c.layout.Searches = n }
}

// WithMaxMemory bounds the host memory, in bytes, that one operation on the
// matrix uses for its work and result. The default, 0, is three quarters of what
// the machine, container or ulimit has left for the process at Load. It does not
// count garbage: under a hard limit, also set GOMEMLIMIT.
func WithMaxMemory(bytes int64) LoadOption {
	return func(c *loadConfig) { c.layout.MaxMemory = bytes }
}

// WithHints gives the result of a matrix operation its own [ExpectSearches] or
// [WithMaxMemory], in place of those of the first operand. The memory bound also
// applies to the operation itself.
func WithHints(hints ...LoadOption) Option {
	return Option{matrices: &matrixOperands{hints: slices.Clone(hints)}}.with(hasHints)
}

// applyHints returns layout as changed by the options given to [WithHints].
func applyHints(layout backend.Layout, hints []LoadOption) (backend.Layout, error) {
	c := loadConfig{layout: layout}
	c.apply(hints)
	if c.ordered || c.rows != nil || c.cols != nil {
		return layout, fmt.Errorf("%w: WithHints takes only ExpectSearches and WithMaxMemory, as a result has the spaces of its operands", ErrArgument)
	}
	if err := c.checkHints(); err != nil {
		return layout, err
	}
	c.layout.MaxMemory = memory.Budget(c.layout.MaxMemory)
	return c.layout, nil
}

// Load prepares m on a backend: it reorders, builds layouts and uploads, as
// that backend needs. The CPU backend puts off most of that until the first
// vector is made or searches have repaid it.
//
// Close the result to free it and its vectors.
func Load(ctx context.Context, b backend.Backend, m *matrix.Matrix, options ...LoadOption) (*Matrix, error) {
	var c loadConfig
	c.apply(options)
	if err := c.check(b, m); err != nil {
		return nil, fmt.Errorf("semiring.Load: %w", err)
	}
	foreign := c.layout.Slices != nil && !c.layout.Slices.Holds(ctx, m)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if foreign {
		return nil, fmt.Errorf("semiring.Load: %w: the slices were built from another matrix", ErrForeign)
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
	a.madeOrder = len(made) > 0 && c.rows.toOrder.Load() == m
	a.givenOrder = c.ordered
	if a.lateSearches > 0 && (!c.ordered || c.layout.Searches == 0 && c.layout.Slices == nil) {
		err = a.loadUnordered(ctx)
	} else {
		_, err = a.loaded(ctx)
	}
	if err != nil {
		return nil, errors.Join(err, a.Close())
	}
	a.layout.Slices = nil // matrices derived from a inherit its layout
	return a, nil
}

func (c *loadConfig) apply(options []LoadOption) {
	for _, option := range options {
		if option != nil {
			option(c)
		}
	}
}

func (c *loadConfig) checkHints() error {
	if c.layout.Searches < 0 || c.layout.MaxMemory < 0 {
		return fmt.Errorf("%w: ExpectSearches and WithMaxMemory cannot be negative", ErrArgument)
	}
	return nil
}

func (c *loadConfig) check(b backend.Backend, m *matrix.Matrix) error {
	switch {
	case b == nil || m == nil:
		return fmt.Errorf("%w: a nil backend or matrix", ErrArgument)
	case c.ordered && (c.rows != nil || c.cols != nil):
		return fmt.Errorf("%w: WithOrder and Over exclude each other, as a space has its order", ErrArgument)
	case c.order != nil && (len(c.order.ToNew()) != m.Rows() || m.Rows() != m.Cols()):
		return fmt.Errorf("%w: an order of %d indices for a %v", ErrSize, len(c.order.ToNew()), m)
	case c.layout.Slices != nil && c.layout.Slices.Order() != c.order:
		return fmt.Errorf("%w: the slices were built in another order", ErrForeign)
	}
	return errors.Join(c.checkHints(), checkShared(c.rows, b, m.Rows(), "rows"), checkShared(c.cols, b, m.Cols(), "columns"))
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
		c.rows, err = c.squareSpace(ctx, b, m)
		c.cols = c.rows
		return []*Space{c.rows}, err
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

// squareSpace returns the one space of a square matrix. Its order is the user's,
// or the backend's choice, which may be put off.
func (c *loadConfig) squareSpace(ctx context.Context, b backend.Backend, m *matrix.Matrix) (*Space, error) {
	s := newSpace(b, m.Rows(), c.order, c.layout.MaxMemory)
	orderer, ok := b.(backend.Orderer)
	if !ok || c.ordered {
		return s, nil
	}
	if c.layout.Searches == 0 && searchesBeforeOrder(b, c.layout.Hints) > 0 {
		s.toOrder.Store(m)
		return s, nil
	}
	order, err := orderer.Order(ctx, m, c.layout.Hints)
	if err != nil && !errors.Is(err, backend.ErrSkip) {
		return nil, err
	}
	s.shape.Order = order
	return s, nil
}
