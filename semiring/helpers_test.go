package semiring_test

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/reference"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func errorOf[T any](_ T, err error) error { return err }

func expectError(t *testing.T, what string, got, want error) {
	t.Helper()
	if !errors.Is(got, want) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func expectIndices(t *testing.T, v *semiring.Vector, want ...uint32) {
	t.Helper()
	if got, err := v.Indices(); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}

// path returns the matrix with each (i, i+1) that fits.
func path(rows, cols int) *matrix.Matrix {
	var edges []matrix.Edge
	for i := range min(rows, cols-1) {
		edges = append(edges, matrix.Edge{From: uint32(i), To: uint32(i + 1)})
	}
	return must(matrix.FromEdges(rows, cols, edges))
}

func load(tb testing.TB, b backend.Backend, m *matrix.Matrix, options ...semiring.LoadOption) *semiring.Matrix {
	tb.Helper()
	a := must(semiring.Load(tb.Context(), b, m, options...))
	tb.Cleanup(func() { _ = a.Close() })
	return a
}

// spy is the reference backend with a count of what is open. It declines each
// optional call, and can fail an allocation.
type spy struct {
	reference.Backend
	open, loads, declined atomic.Int64
	// failAt is the number of the next allocation to fail, from 1.
	failAt     atomic.Int64
	onMultiply func()
	onFree     func()
	threads    int
}

var errDevice = errors.New("the device failed")

func (s *spy) allocate() error {
	if s.failAt.Add(-1) == 0 {
		return errDevice
	}
	s.open.Add(1)
	return nil
}

func (s *spy) free() error {
	if s.onFree != nil {
		s.onFree()
	}
	s.open.Add(-1)
	return nil
}

func (s *spy) decline() error {
	s.declined.Add(1)
	return backend.ErrSkip
}

func (s *spy) Threads() int { return s.threads }

func (s *spy) Order(context.Context, *matrix.Matrix, backend.Hints) (*matrix.Order, error) {
	return nil, s.decline()
}

func (s *spy) Load(ctx context.Context, m *matrix.Matrix, layout backend.Layout) (backend.Matrix, error) {
	s.loads.Add(1)
	return spyMatrix{must(s.Backend.Load(ctx, m, layout)), s}, s.allocate()
}

func (s *spy) NewVector(space backend.Space, width int) (backend.Vector, error) {
	if err := s.allocate(); err != nil {
		return nil, err
	}
	return spyVector{must(s.Backend.NewVector(space, width)), s}, nil
}

func (s *spy) NewValues(space backend.Space, width int, fill uint32) (backend.Values, error) {
	if err := s.allocate(); err != nil {
		return nil, err
	}
	return spyValues{must(s.Backend.NewValues(space, width, fill)), s}, nil
}

type spyMatrix struct {
	backend.Matrix
	spy *spy
}

func (m spyMatrix) Close() error { return m.spy.free() }

func (m spyMatrix) Multiply(ctx context.Context, p backend.Product) (backend.Kernel, error) {
	if m.spy.onMultiply != nil {
		m.spy.onMultiply()
	}
	if p.Out, p.In, p.Mask = bare(p.Out), bare(p.In), bare(p.Mask); p.Values != nil {
		p.Values = p.Values.(spyValues).Values
	}
	return m.Matrix.Multiply(ctx, p)
}

func (m spyMatrix) FixedPoint(context.Context, backend.Search) (backend.Summary, error) {
	return backend.Summary{}, m.spy.decline()
}

func (m spyMatrix) FixedPointEach(context.Context, backend.Searches) error { return m.spy.decline() }

type spyVector struct {
	backend.Vector
	spy *spy
}

func bare(v backend.Vector) backend.Vector {
	if v == nil {
		return nil
	}
	return v.(spyVector).Vector
}

func (v spyVector) Close() error { return v.spy.free() }

func (v spyVector) Combine(c backend.Combination) error {
	c.A, c.B, c.Mask = bare(c.A), bare(c.B), bare(c.Mask)
	return v.Vector.Combine(c)
}

type spyValues struct {
	backend.Values
	spy *spy
}

func (v spyValues) Close() error { return v.spy.free() }
