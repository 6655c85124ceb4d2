// Package reference is the backend that is obviously right: one bool for each
// bit, and each operation written as its definition. It is the oracle for the
// other backends and an example of the smallest one. It is slow: each step
// takes time in proportion to the length of its vectors.
package reference

import (
	"context"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/matrix"
)

// Backend is the reference backend.
type Backend struct{}

// New returns the reference backend.
func New() Backend { return Backend{} }

// Name returns "reference".
func (Backend) Name() string { return "reference" }

// Load implements [backend.Backend].
func (Backend) Load(_ context.Context, m *matrix.Matrix, _ backend.Layout) (backend.Matrix, error) {
	return loaded{m}, nil
}

// NewVector implements [backend.Backend].
func (Backend) NewVector(s backend.Space, width int) (backend.Vector, error) {
	return &bitTable{width, make([]bool, s.Len*width)}, nil
}
