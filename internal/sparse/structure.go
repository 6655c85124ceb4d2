package sparse

import (
	"fmt"
	"math"
	"slices"

	"github.com/boolblas/boolblas/internal/errs"
	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/vector"
)

// Transpose returns m's transpose, which m keeps.
func (r *Run) Transpose(m *matrix.Matrix) (*matrix.Matrix, error) {
	if !m.Symmetric() {
		if err := r.reserve("the transpose of a "+m.String(), transposeBytes(m)); err != nil {
			return nil, err
		}
	}
	return m.Transpose(), r.ctx.Err()
}

func transposeBytes(m *matrix.Matrix) float64 { return 8*float64(m.Cols()) + 6*float64(m.Count()) }

// Permute is m.Permute within the budget.
func (r *Run) Permute(m *matrix.Matrix, rows, cols *matrix.Order) (*matrix.Matrix, error) {
	if err := r.reserve("a permuted "+m.String(), 8*float64(m.Rows())+4*float64(m.Count())); err != nil {
		return nil, err
	}
	return m.Permute(r.ctx, rows, cols)
}

// Select returns the entries of m for which keep is true. It asks once for each.
func (r *Run) Select(m *matrix.Matrix, keep func(i, j uint32) bool) (*matrix.Matrix, error) {
	if err := r.reserve("a selection from a "+m.String(), float64(m.Count())); err != nil {
		return nil, err
	}
	from, kept := view(m), memory.Make[uint8](int(m.Count()))
	return r.build(m.Rows(), m.Cols(), func(_, i int) (n int) {
		kept := kept[from.offsets[i]:]
		for p, j := range from.row(i) {
			k := bit(keep(uint32(i), j))
			kept[p], n = uint8(k), n+k
		}
		return n
	}, func(_, i int, row []uint32) { compress(row, from.row(i), kept[from.offsets[i]:]) })
}

// compress fills dst with the elements of src whose flag is not zero.
func compress[Flag uint8 | uint32](dst, src []uint32, flags []Flag) {
	for n, p := 0, 0; n < len(dst); p++ {
		dst[n] = src[p]
		n += bit(flags[p] != 0)
	}
}

// Band returns the entries (i, j) of m with lowest ≤ j−i ≤ highest.
func (r *Run) Band(m *matrix.Matrix, lowest, highest int) (*matrix.Matrix, error) {
	from := view(m)
	band := func(i int) []uint32 {
		below := func(offset, more int) int {
			column := int64(i) + int64(min(max(offset, -vector.MaxLen), vector.MaxLen)) + int64(more)
			n, _ := slices.BinarySearch(from.row(i), uint32(min(max(column, 0), math.MaxUint32)))
			return n
		}
		return from.row(i)[below(lowest, 0):below(highest, 1)]
	}
	return r.build(m.Rows(), m.Cols(),
		func(_, i int) int { return len(band(i)) },
		func(_, i int, row []uint32) { copy(row, band(i)) })
}

// Diagonal returns the n×n matrix with (i, i) for each of indices, which rise.
func (r *Run) Diagonal(n int, indices []uint32) (*matrix.Matrix, error) {
	if err := r.reserve(describe(n, n, float64(len(indices))), 8*float64(n)+4*float64(len(indices))); err != nil {
		return nil, err
	}
	offsets := memory.Make[int64](n + 1)
	for _, i := range indices {
		offsets[i+1] = 1
	}
	for i := range n {
		offsets[i+1] += offsets[i]
	}
	return matrix.FromCSR(n, n, offsets, indices)
}

// Kronecker returns a ⊗ b.
func (r *Run) Kronecker(a, b *matrix.Matrix) (*matrix.Matrix, error) {
	rows, cols := int64(a.Rows())*int64(b.Rows()), int64(a.Cols())*int64(b.Cols())
	if max(rows, cols) > vector.MaxLen {
		return nil, fmt.Errorf("%w: the result would be %d×%d, and a dimension is at most %d", errs.Size, rows, cols, vector.MaxLen)
	}
	count := float64(a.Count()) * float64(b.Count())
	if err := memory.Check(describe(int(rows), int(cols), count), 8*float64(rows)+4*count, r.budget); err != nil {
		return nil, err
	}
	x, y := view(a), view(b)
	return r.build(int(rows), int(cols),
		func(_, i int) int { return len(x.row(i/b.Rows())) * len(y.row(i%b.Rows())) },
		func(_, i int, row []uint32) {
			inner := y.row(i % b.Rows())
			for block, j := range x.row(i / b.Rows()) {
				for p, l := range inner {
					row[block*len(inner)+p] = j*uint32(b.Cols()) + l
				}
			}
		})
}
