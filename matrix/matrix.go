// Package matrix provides immutable sparse bit matrices.
//
// Entry (i, j) is the edge from i to j, as in GraphBLAS and Matrix Market. A
// matrix is stored as compressed sparse rows, each sorted and without repeats,
// and is safe for use by many goroutines. Building uses GOMAXPROCS threads.
package matrix

import (
	"fmt"
	"iter"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/boolblas/boolblas/internal/errs"
	"github.com/boolblas/boolblas/vector"
)

// Errors for use with errors.Is. Package semiring exports the same values.
var (
	ErrSize     = errs.Size
	ErrIndex    = errs.Index
	ErrArgument = errs.Argument
	ErrMemory   = errs.Memory
)

// rowGrain is the number of rows in one task of a parallel pass.
const rowGrain = 4096

// Matrix is a sparse matrix of bits. The zero value is not usable.
type Matrix struct {
	rows, cols int
	offsets    []int64
	indices    []uint32

	symmetryOnce  sync.Once
	symmetric     atomic.Bool
	transposeOnce sync.Once
	transposed    *Matrix
}

// Rows returns the number of rows.
func (m *Matrix) Rows() int { return m.rows }

// Cols returns the number of columns.
func (m *Matrix) Cols() int { return m.cols }

// Count returns the number of entries. An undirected edge is two.
func (m *Matrix) Count() int64 { return int64(len(m.indices)) }

// Row returns the columns of row i's entries in rising order, or nil if there
// is no such row. The caller must not change them.
func (m *Matrix) Row(i uint32) []uint32 {
	if int64(i) >= int64(m.rows) {
		return nil
	}
	return m.indices[m.offsets[i]:m.offsets[i+1]:m.offsets[i+1]]
}

// CSR returns the matrix's own arrays: row i is indices[offsets[i]:offsets[i+1]].
// The caller must not change them.
func (m *Matrix) CSR() (offsets []int64, indices []uint32) { return m.offsets, m.indices }

// Has reports whether (i, j) is an entry.
func (m *Matrix) Has(i, j uint32) bool {
	_, found := slices.BinarySearch(m.Row(i), j)
	return found
}

// All yields the row and column of each entry, in row-major order.
func (m *Matrix) All() iter.Seq2[uint32, uint32] {
	return func(yield func(uint32, uint32) bool) {
		for i := range uint32(m.rows) {
			for _, j := range m.Row(i) {
				if !yield(i, j) {
					return
				}
			}
		}
	}
}

// Equal reports whether m and o have the same shape and entries.
func (m *Matrix) Equal(o *Matrix) bool {
	return m.cols == o.cols && slices.Equal(m.offsets, o.offsets) && slices.Equal(m.indices, o.indices)
}

// String gives the shape and the number of entries.
func (m *Matrix) String() string {
	return fmt.Sprintf("%d×%d matrix with %d entries", m.rows, m.cols, m.Count())
}

func checkShape(rows, cols int) error {
	if min(rows, cols) < 0 || max(rows, cols) > vector.MaxLen {
		return fmt.Errorf("%w: %d×%d; each dimension must be 0 to %d", ErrSize, rows, cols, vector.MaxLen)
	}
	return nil
}
