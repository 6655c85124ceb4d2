package bvss

import (
	"context"
	"fmt"
	"math/bits"

	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/vector"
)

// FromArrays returns the rows×cols matrix with the given contents, numbered by
// order. It accepts only what Build could have made, so kernels need no checks
// of their own. The caller must not change the arrays afterwards.
func FromArrays(rows, cols int, order *matrix.Order, a Arrays) (*Matrix, error) {
	if min(rows, cols) < 0 || max(rows, cols) > vector.MaxLen {
		return nil, fmt.Errorf("%w: BVSS of %d×%d; each dimension must be 0 to %d", matrix.ErrSize, rows, cols, vector.MaxLen)
	}
	if n := len(order.ToNew()); order != nil && (n != rows || n != cols) {
		return nil, fmt.Errorf("%w: an order of %d indices for BVSS of %d×%d", matrix.ErrSize, n, rows, cols)
	}
	if err := a.checkPointers(sliceSets(rows)); err != nil {
		return nil, err
	}
	b := &Matrix{rows: rows, cols: cols, order: order, arrays: a}
	type tally struct {
		count, slices int64
		err           error
	}
	const grain = 16 * setGrain
	tallies := make([]tally, sliceSets(rows)/grain+1)
	_ = parallel.Ranges(context.Background(), parallel.Workers(), sliceSets(rows), grain, func(_, lo, hi int) {
		var t tally
		for set := lo; set < hi && t.err == nil; set++ {
			count, slices, err := b.checkSet(set)
			t = tally{t.count + count, t.slices + slices, err}
		}
		tallies[lo/grain] = t
	})
	for _, t := range tallies {
		if t.err != nil {
			return nil, t.err
		}
		b.count, b.slices = b.count+t.count, b.slices+t.slices
	}
	return b, nil
}

func (a *Arrays) checkPointers(sets int) error {
	virtual := len(a.VirtualToReal)
	if len(a.RealPtrs) != sets+1 || a.RealPtrs[0] != 0 || int64(a.RealPtrs[sets]) != int64(virtual) {
		return fmt.Errorf("%w: BVSS needs %d real pointers that run from 0 to %d", matrix.ErrSize, sets+1, virtual)
	}
	if len(a.Offsets) != virtual+1 || a.Offsets[0] != 0 || a.Offsets[virtual] != int64(len(a.RowIDs)) {
		return fmt.Errorf("%w: BVSS needs %d offsets that run from 0 to %d", matrix.ErrSize, virtual+1, len(a.RowIDs))
	}
	if len(a.Masks) != len(a.RowIDs) {
		return fmt.Errorf("%w: BVSS has %d masks for %d row ids", matrix.ErrSize, len(a.Masks), len(a.RowIDs))
	}
	for set := range sets {
		first, end := a.RealPtrs[set], a.RealPtrs[set+1]
		if first > end || end > a.RealPtrs[sets] {
			return fmt.Errorf("%w: BVSS slice set %d runs from VSS %d to %d of %d", matrix.ErrArgument, set, first, end, virtual)
		}
		for v := first; v < end; v++ {
			if owner := a.VirtualToReal[v]; owner != uint32(set) {
				return fmt.Errorf("%w: VSS %d of slice set %d names slice set %d", matrix.ErrArgument, v, set, owner)
			}
			if length := a.Offsets[v+1] - a.Offsets[v]; length <= 0 || length > Tau || length%theta != 0 {
				return fmt.Errorf("%w: VSS %d has %d slices, not a multiple of %d up to %d", matrix.ErrArgument, v, length, theta, Tau)
			}
		}
	}
	return nil
}

// checkSet returns the numbers of entries and of slices in a slice set.
func (b *Matrix) checkSet(set int) (count, slices int64, err error) {
	a, last := &b.arrays, int64(-1)
	absentRows := uint8(0xff) << min(b.rows-set*Sigma, Sigma)
	for v := a.RealPtrs[set]; v < a.RealPtrs[set+1]; v++ {
		ids, masks := a.RowIDs[a.Offsets[v]:a.Offsets[v+1]], a.Masks[a.Offsets[v]:a.Offsets[v+1]]
		used := 0
		for k := range ids {
			p := place(k, len(ids))
			id, mask := ids[p], masks[p]
			switch {
			case mask == 0 && id == 0:
				continue
			case mask&absentRows != 0 || id >= uint32(b.cols):
				return 0, 0, fmt.Errorf("%w: VSS %d has an entry outside the %d×%d matrix", matrix.ErrIndex, v, b.rows, b.cols)
			case mask == 0 || used != k || int64(id) <= last:
				return 0, 0, fmt.Errorf("%w: slice %d of VSS %d is empty or out of order", matrix.ErrArgument, p, v)
			}
			count, used, last = count+int64(bits.OnesCount8(mask)), used+1, int64(id)
		}
		if used <= len(ids)-theta || used < Tau && v+1 < a.RealPtrs[set+1] {
			return 0, 0, fmt.Errorf("%w: VSS %d has too few slices, %d", matrix.ErrArgument, v, used)
		}
		slices += int64(used)
	}
	return count, slices, nil
}
