// Package backend is the contract between package semiring and the code that
// computes. Programs that only use boolblas do not import it.
//
// Package semiring checks each argument before it calls a backend: sizes agree,
// indices are in range, operands are open and were made by this backend for
// the right [Space]. Each index that crosses the contract is in the user's
// numbering, whatever order the backend stores.
//
// [Backend], [Matrix], [Vector] and [Values] are required, and never gain a
// method. Further abilities are optional interfaces, such as [Orderer] and
// [Calculator], for which package semiring has a fallback. A backend is sent
// nothing that its release did not know, unless it opts in through such an
// interface or accepts a [Feature].
//
// A Backend and a Matrix serve many goroutines at once. So does a Vector that
// none of them writes. Package backendtest checks all of this.
package backend

import (
	"context"
	"errors"

	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/bvss"
)

// ErrSkip lets a method of an optional interface decline one call, and
// package semiring falls back. The method must not have written any output.
var ErrSkip = errors.New("backend: call declined")

// Backend makes matrices and vectors.
type Backend interface {
	// Name is a short word for messages and tables, such as "cpu".
	Name() string
	// Load prepares m for products.
	Load(ctx context.Context, m *matrix.Matrix, layout Layout) (Matrix, error)
	// NewVector returns width empty vectors over s; width is at least 1.
	NewVector(s Space, width int) (Vector, error)
	// NewValues returns width integers for each index of s, all set to fill.
	NewValues(s Space, width int, fill uint32) (Values, error)
}

// Orderer is a [Backend] that gains from renumbering vertices.
type Orderer interface {
	// Order returns the order in which to store the square matrix m, or nil to
	// keep its numbering. It is not asked when the user gives an order.
	Order(ctx context.Context, m *matrix.Matrix, hints Hints) (*matrix.Order, error)
}

// Space is a set of indices: the rows or the columns of a matrix.
type Space struct {
	// Len is the number of indices.
	Len int
	// Order is where to store each index; nil keeps the numbering. It affects
	// speed alone, so a backend may ignore it everywhere.
	Order *matrix.Order

	_ [0]func()
}

// Hints tell a backend how a matrix will be used.
type Hints struct {
	// Searches is about how many traversals will run, so that the backend can
	// skip preparation that they would not repay. Zero means many.
	Searches int
	// MaxMemory is the most host memory, in bytes, that one operation may use
	// for its work. It is always positive.
	MaxMemory int64

	_ [0]func()
}

// Layout says how to store a matrix.
type Layout struct {
	Hints
	Rows, Cols Space
	// Slices, if not nil, is the matrix as slice sets in the spaces' order, for a
	// backend that would otherwise build them.
	Slices *bvss.Matrix

	_ struct{}
}

// Matrix is a loaded matrix.
type Matrix interface {
	// Multiply computes one masked product. If ctx ends first, it returns the
	// context's error, and the outputs are usable but hold anything.
	Multiply(ctx context.Context, p Product) (Kernel, error)
	// Close frees the matrix. It is called once, after all other calls.
	Close() error
}

// Vector is one bit vector, or a batch of them: its lanes.
type Vector interface {
	// Insert sets the bits in e, where an index may repeat.
	Insert(e Entries) error
	// Entries appends each index that is set in any lane to e, once, in any order.
	Entries(e *Entries) error
	// Has reports whether one bit is set.
	Has(lane int, index uint32) (bool, error)
	// Count returns the number of set bits in all lanes.
	Count() (int64, error)
	// Clear empties each lane.
	Clear() error
	// Combine writes an element-wise result into the receiver.
	Combine(c Combination) error
	// Close frees the vector. It is called once, after all other calls, perhaps
	// from another goroutine.
	Close() error
}

// WordReader is a [Vector] of width 1 with a faster way than Entries to be read whole.
type WordReader interface {
	// ReadWords sets bit i%64 of dst[i/64] for each set index i. dst is zero, and
	// has (Len+63)/64 words.
	ReadWords(dst []uint64) error
}

// Entries lists bits of a [Vector].
type Entries struct {
	Indices []uint32
	// Lanes holds (width+63)/64 words for each of Indices: lane k is bit k%64
	// of word k/64. Bits beyond the width are zero.
	Lanes []uint64

	_ struct{}
}

// Values holds a 32-bit integer for each index and lane: the counts or parents
// of a [Product].
type Values interface {
	// Read copies one lane into dst, which has the length of the space.
	Read(lane int, dst []uint32) error
	// Close frees the values, as for a [Vector].
	Close() error
}
