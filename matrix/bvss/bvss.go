// Package bvss stores a bit matrix as Binarized Virtual Slice Sets, the layout
// of BLEST (Elbek and Kaya), for products u·A.
//
// Slice set s covers rows 8s to 8s+7 of A, so one byte of u selects from it. A
// slice is a column in which those rows have an entry, with an 8-bit mask that
// says which. A slice set is cut into virtual slice sets (VSSs) of at most 128
// slices, each one warp's work. The paper's matrix is the transpose of A: its
// row ids are columns here, the targets of edges.
package bvss

import (
	"sync/atomic"
	"weak"

	"github.com/boolblas/boolblas/matrix"
)

const (
	// Sigma is the number of rows in a slice set.
	Sigma = 8
	// Tau is the greatest number of slices in a VSS.
	Tau = 128

	theta = 32 / Sigma // slices in one lane's mask word
)

// Arrays are the contents of a Matrix, under the paper's names.
//
// A VSS has Tau slices, except that a set's last is padded only to a multiple
// of 4, with id 0 and mask 0. Lane t of a warp takes slices 4t to 4t+3. In a
// VSS of L lanes the k-th lowest target is at 4·(k mod L) + k/L, so that the
// lanes touch near targets at the same moment.
type Arrays struct {
	// RealPtrs gives slice set s the VSSs from RealPtrs[s] up to RealPtrs[s+1].
	RealPtrs []uint32
	// VirtualToReal gives each VSS's slice set.
	VirtualToReal []uint32
	// Offsets gives VSS v the slices from Offsets[v] up to Offsets[v+1].
	Offsets []int64
	// RowIDs gives each slice's target.
	RowIDs []uint32
	// Masks has bit i set where row 8s+i has an entry at the slice's target.
	Masks []uint8

	_ struct{}
}

// Matrix is an immutable matrix in BVSS form, safe for use by many goroutines.
type Matrix struct {
	rows, cols    int
	order         *matrix.Order
	arrays        Arrays
	count, slices int64
	// source is a matrix that this one is known to hold.
	source atomic.Pointer[weak.Pointer[matrix.Matrix]]
}

// Rows returns the number of rows.
func (b *Matrix) Rows() int { return b.rows }

// Cols returns the number of columns.
func (b *Matrix) Cols() int { return b.cols }

// Count returns the number of entries.
func (b *Matrix) Count() int64 { return b.count }

// Slices returns the number of slices, without the padding.
func (b *Matrix) Slices() int64 { return b.slices }

// Order returns the numbering of the arrays' rows and columns: nil if it is
// the original one.
func (b *Matrix) Order() *matrix.Order { return b.order }

// Arrays returns the matrix's own arrays. The caller must not change them.
func (b *Matrix) Arrays() Arrays { return b.arrays }

func sliceSets(rows int) int { return (rows + Sigma - 1) / Sigma }

// place returns where a VSS of the given length keeps its k-th lowest target.
func place(k, length int) int {
	lanes := uint32(length / theta)
	return int(uint32(k)%lanes*theta + uint32(k)/lanes)
}
