package matrix

import (
	"context"
	"fmt"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/parallel"
)

// Order is an immutable renumbering of the indices 0 to n-1. A nil *Order
// keeps the numbering as it is. Package reorder computes useful ones.
type Order struct {
	name         string
	toNew, toOld []uint32
}

// NewOrder returns the order that gives index i the number toNew[i]. The name
// tells people how it was made.
func NewOrder(name string, toNew []uint32) (*Order, error) {
	n := len(toNew)
	if err := checkShape(n, n); err != nil {
		return nil, err
	}
	o := &Order{name, memory.Make[uint32](n), memory.Make[uint32](n)}
	copy(o.toNew, toNew)
	for old, place := range o.toNew {
		if place >= uint32(n) {
			return nil, fmt.Errorf("%w: an order of %d indices moves %d to %d", ErrIndex, n, old, place)
		}
		o.toOld[place] = uint32(old)
	}
	for old, place := range o.toNew {
		if other := o.toOld[place]; other != uint32(old) {
			return nil, fmt.Errorf("%w: the order moves both %d and %d to %d", ErrArgument, old, other, place)
		}
	}
	return o, nil
}

// Name returns the name given to NewOrder, or "none" for nil.
func (o *Order) Name() string {
	if o == nil {
		return "none"
	}
	return o.name
}

// ToNew returns each index's new number, or nil for a nil order. The caller
// must not change it.
func (o *Order) ToNew() []uint32 {
	if o == nil {
		return nil
	}
	return o.toNew
}

// ToOld is the inverse of ToNew.
func (o *Order) ToOld() []uint32 {
	if o == nil {
		return nil
	}
	return o.toOld
}

// New returns the new number of index i, which must be in range.
func (o *Order) New(i uint32) uint32 {
	if o == nil {
		return i
	}
	return o.toNew[i]
}

// Old is the inverse of New.
func (o *Order) Old(i uint32) uint32 {
	if o == nil {
		return i
	}
	return o.toOld[i]
}

// Permute returns the matrix with entry (rows.New(i), cols.New(j)) for each
// entry (i, j) of m. To renumber a graph, pass the same order twice.
func (m *Matrix) Permute(ctx context.Context, rows, cols *Order) (*Matrix, error) {
	if rows != nil && len(rows.toNew) != m.rows || cols != nil && len(cols.toNew) != m.cols {
		return nil, fmt.Errorf("%w: orders of %d and %d indices for a %d×%d matrix",
			ErrSize, len(rows.ToNew()), len(cols.ToNew()), m.rows, m.cols)
	}
	if rows == nil && cols == nil {
		return m, nil
	}
	symmetric := rows == cols && m.Symmetric()
	var p *Matrix
	var err error
	if symmetric && m.suitsCountingSort() { // the result is its own transpose
		p, err = m.sortByColumn(ctx, rows)
	} else {
		p, err = m.permuteByBlocks(ctx, rows, cols)
	}
	if err == nil && rows == cols {
		p.setSymmetric(symmetric)
	}
	return p, err
}

// offsetsIn returns the offsets that m's rows have in another order.
func (m *Matrix) offsetsIn(order *Order) []int64 {
	if order == nil {
		return m.offsets
	}
	offsets := memory.Make[int64](m.rows + 1)
	var total int64
	for row, i := range order.toOld {
		total += m.offsets[i+1] - m.offsets[i]
		offsets[row+1] = total
	}
	return offsets
}

// permuteByBlocks copies the rows in blocks, and sorts each block in the cache.
func (m *Matrix) permuteByBlocks(ctx context.Context, rows, cols *Order) (*Matrix, error) {
	p := &Matrix{rows: m.rows, cols: m.cols, offsets: m.offsetsIn(rows), indices: memory.Make[uint32](len(m.indices))}
	cuts := []int{0}
	for i := range m.rows {
		first := cuts[len(cuts)-1]
		if p.offsets[i+1]-p.offsets[first] >= blockArcs || i-first >= blockArcs || i == m.rows-1 {
			cuts = append(cuts, i+1)
		}
	}
	sorters := make([]sorter, parallel.Workers())
	err := parallel.For(ctx, len(sorters), len(cuts)-1, func(worker, block int) {
		lo, hi := cuts[block], cuts[block+1]
		columns := p.indices[p.offsets[lo]:p.offsets[hi]]
		keys := sorters[worker].reset(len(columns))[:0]
		for i := lo; i < hi; i++ {
			for _, j := range m.Row(rows.Old(uint32(i))) {
				keys = append(keys, uint64(i-lo)<<32|uint64(j))
			}
		}
		if toNew := cols.ToNew(); toNew != nil { // a loop of its own overlaps the cache misses
			for k, key := range keys {
				keys[k] = key>>32<<32 | uint64(toNew[uint32(key)])
			}
		}
		for k, key := range sorters[worker].sort(hi-lo, m.cols) {
			columns[k] = uint32(key)
		}
	})
	if err != nil {
		return nil, err
	}
	return p, nil
}
