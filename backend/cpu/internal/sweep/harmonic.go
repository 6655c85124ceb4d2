package sweep

import (
	"math"
	"math/bits"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/distsum"
)

const (
	// limbWindow is the number of distances that sumLimbs looks up at once.
	limbWindow = 64
	// limbNearest is the least distance whose quotient fits four signed limbs.
	limbNearest = 3
)

// quotients holds the quotient ⌊(2⁶⁴−1)/d⌋ of each distance d. Harmonic sums are made
// of these and not of backend.Reciprocal(d), which needs 65 bits for d = 1.
type quotients struct {
	// table is indexed by d+1, so that an unreached lane wraps round to 0. It gives 0
	// for that lane and for d = 0.
	table []uint64
	// limbs is four tables that are indexed by d. They hold the quotients' digits, or
	// limbs, in base 2¹⁶ with signs. It is nil if there is no sumLimbs kernel.
	limbs []int16
}

// withReciprocals turns t's sum of quotients into one of reciprocals, each of which
// is greater by one unit in the last place.
func withReciprocals(t distsum.Total) distsum.Total {
	t.Harmonic = t.Harmonic.Add(backend.Harmonic{Fraction: uint64(t.Reached)})
	return t
}

func newQuotients(longest int, withLimbs bool) *quotients {
	q := &quotients{table: make([]uint64, longest+2)}
	for d := 1; d <= longest; d++ {
		q.table[d+1] = math.MaxUint64 / uint64(d)
	}
	if !withLimbs {
		return q
	}
	stride := longest + limbWindow
	q.limbs = make([]int16, 4*stride)
	for d := limbNearest; d <= longest; d++ {
		rest := int64(q.table[d+1])
		for limb := range 4 {
			digit := int16(rest)
			q.limbs[limb*stride+d] = digit
			rest = (rest - int64(digit)) >> 16
		}
	}
	return q
}

// fromHalves returns low + high·2³², in units of 2⁻⁶⁴.
func fromHalves(low, high uint64) backend.Harmonic {
	return backend.Harmonic{Whole: high >> 32, Fraction: high << 32}.Add(backend.Harmonic{Fraction: low})
}

// sumQuotients returns the sum of the quotients of a row, which s describes in detail.
func (w *worker[T]) sumQuotients(row []T, s *rowStats) backend.Harmonic {
	if s.farthest <= 0 {
		return backend.Harmonic{}
	}
	q := w.quotients
	if q.limbs != nil && s.farthest-int32(s.nearest) < limbSpread {
		return w.sumByLimbs(row, int(s.nearest), int(s.farthest))
	}
	// Two sums halve the chain of additions that wait for each other.
	var whole, even, odd, carry uint64
	for table := q.table; len(row) >= 2; row = row[2:] {
		even, carry = bits.Add64(even, table[row[0]+1], 0)
		whole, _ = bits.Add64(whole, 0, carry)
		odd, carry = bits.Add64(odd, table[row[1]+1], 0)
		whole, _ = bits.Add64(whole, 0, carry)
	}
	return backend.Harmonic{Whole: whole, Fraction: even}.Add(backend.Harmonic{Fraction: odd})
}

// nearLimbs is a table for sumLimbs with which limb d counts the lanes at distance d,
// for the distances below limbNearest.
var nearLimbs = [4 * limbWindow]int16{1*limbWindow + 1: 1, 2*limbWindow + 2: 1}

// sumByLimbs is sumQuotients for a row whose distances lie close together.
func (w *worker[T]) sumByLimbs(row []T, nearest, farthest int) backend.Harmonic {
	w.kernels.sumLimbs(&w.limbs, row, w.quotients.limbs, nearest, farthest)
	low := int64(w.limbs[0]) + int64(w.limbs[1])<<16 // may be negative
	high := int64(w.limbs[2]) + int64(w.limbs[3])<<16
	sum := fromHalves(uint64(uint32(low)), uint64(high+low>>32))
	if nearest >= limbNearest {
		return sum
	}
	w.kernels.sumLimbs(&w.limbs, row, nearLimbs[:], 0, 0)
	for d := uint64(1); d < limbNearest; d++ {
		sum = sum.Add(backend.Harmonic{Fraction: math.MaxUint64 / d}.Times(uint64(w.limbs[d])))
	}
	return sum
}

// addQuotients adds the quotient of each lane of a row to that lane's sum.
func addQuotients[T lane](sums []backend.Harmonic, row []T, q *quotients) {
	table := q.table
	for i, x := range row[:len(sums)] {
		sums[i] = sums[i].Add(backend.Harmonic{Fraction: table[x+1]})
	}
}
