package sweep

import (
	"math"
	"math/bits"

	"github.com/boolblas/boolblas/backend"
)

const (
	// limbWindow is the number of distances that sumLimbs looks up at once.
	limbWindow = 64
	// limbSpread is the widest range of distances for which that is faster.
	limbSpread = 8 * limbWindow
	// limbNearest is the least distance whose quotient fits four signed limbs.
	limbNearest = 3
)

// quotients holds ⌊(2⁶⁴−1)/d⌋, which is one unit below backend.Reciprocal(d) for
// each d ≥ 1. The units are added at the end, from the number of distances.
type quotients struct {
	// table is indexed by d+1, and gives 0 for d = 0 and for an unreached lane.
	table []uint64
	// limbs is four tables indexed by d, of the signed digits in base 2¹⁶.
	limbs []int16
}

func newQuotients(longest int, withLimbs bool) *quotients {
	q := &quotients{table: make([]uint64, longest+2)}
	for d := 1; d <= longest; d++ {
		q.table[d+1] = math.MaxUint64 / uint64(d)
	}
	if withLimbs {
		stride := longest + limbWindow
		q.limbs = make([]int16, 4*stride)
		for d := limbNearest; d <= longest; d++ {
			for limb, rest := 0, int64(q.table[d+1]); limb < 4; limb++ {
				q.limbs[limb*stride+d] = int16(rest)
				rest = (rest - int64(int16(rest))) >> 16
			}
		}
	}
	return q
}

// sumRow returns the sum of the quotients of a row, which s describes.
func (w *worker[T]) sumRow(row []T, s *rowStats) backend.Harmonic {
	q := w.quotients
	if s.farthest <= 0 {
		return backend.Harmonic{}
	}
	if q.limbs != nil && s.nearest >= limbNearest && s.farthest-int32(s.nearest) < limbSpread {
		w.kernels.sumLimbs(&w.limbs, row, q.limbs, int(s.nearest), int(s.farthest))
		low := int64(w.limbs[0]) + int64(w.limbs[1])<<16
		high := int64(w.limbs[2]) + int64(w.limbs[3])<<16 + low>>32
		return backend.Harmonic{Whole: uint64(high) >> 32, Fraction: uint64(high)<<32 | uint64(uint32(low))}
	}
	var whole, even, odd, carry uint64
	for table := q.table; len(row) >= 2; row = row[2:] {
		even, carry = bits.Add64(even, table[row[0]+1], 0)
		whole, _ = bits.Add64(whole, 0, carry)
		odd, carry = bits.Add64(odd, table[row[1]+1], 0)
		whole, _ = bits.Add64(whole, 0, carry)
	}
	return backend.Harmonic{Whole: whole, Fraction: even}.Add(backend.Harmonic{Fraction: odd})
}

// addQuotients adds the quotient of each lane of a row to its sum.
func addQuotients[T lane](sums []backend.Harmonic, row []T, table []uint64) {
	for i, x := range row[:len(sums)] {
		sums[i] = sums[i].Add(backend.Harmonic{Fraction: table[x+1]})
	}
}
