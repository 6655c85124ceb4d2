package sparse

import (
	"cmp"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/memory"
)

// hubs are the inner indices of a product that have the longest rows in B. A
// signature says which of them a row or column holds, so one AND finds a term of
// most dot products on a scale-free graph. Every row has bit 0. A column has it
// if A is the mask and B has a loop there, which is then a term of each product.
type hubs struct {
	bitOf    []uint8    // for each inner index
	ofColumn []uint64   // signatures
	witness  [65]uint32 // for each bit, its index plus 1; 0 at 64, for no bit
}

// findHubs finds none for a product that needs all of its terms.
func (r *Run) findHubs(p Product) (*hubs, error) {
	if err := r.reserve("the work space", float64(p.B.Rows())+8*float64(p.B.Cols())); err != nil {
		return nil, err
	}
	h := &hubs{bitOf: make([]uint8, p.B.Rows()), ofColumn: memory.Make[uint64](p.B.Cols())}
	if p.counts() {
		return h, nil
	}
	b := view(p.B)
	for n, k := range b.longestRows(63) {
		h.bitOf[k], h.witness[n+1] = uint8(n+1), k+1
		for _, j := range b.row(int(k)) {
			h.ofColumn[j] |= 2 << n
		}
	}
	if p.Semiring != backend.OrAnd || p.Matrix != p.A {
		return h, nil
	}
	h.witness[0] = 1 // never read as an index
	return h, r.eachRange(p.B.Rows(), func(_, lo, hi int) {
		for j := uint32(lo); j < uint32(min(hi, p.B.Cols())); j++ {
			h.ofColumn[j] |= uint64(bit(p.B.Has(j, j)))
		}
	})
}

func (h *hubs) signature(row []uint32) uint64 {
	signature := uint64(1)
	for _, k := range row {
		signature |= 1 << (h.bitOf[k] % 64)
	}
	return signature
}

// longestRows returns at most count rows, none of them empty.
func (c csr) longestRows(count int) (rows []uint32) {
	var floor int64
	trim := func() {
		slices.SortFunc(rows, func(i, j uint32) int { return cmp.Compare(c.degree(j), c.degree(i)) })
		if len(rows) > count {
			rows, floor = rows[:count], c.degree(rows[count-1])
		}
	}
	for i := range uint32(len(c.offsets) - 1) {
		if c.degree(i) > floor {
			rows = append(rows, i)
			if len(rows) == 2*count {
				trim()
			}
		}
	}
	trim()
	return rows
}
