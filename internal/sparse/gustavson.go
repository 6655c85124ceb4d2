package sparse

import (
	"math/bits"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/matrix"
)

// gustavson is the row-by-row product with no mask or a complemented one. The
// size of its result is unknown, so it sums each row twice: to count its
// entries, and, if they all fit, to store them.
func (r *Run) gustavson(p Product) (*matrix.Matrix, []uint32, error) {
	rows, cols, entryBytes := p.A.Rows(), p.B.Cols(), float64(4+4*bit(p.hasValues()))
	if err := r.refuseEarly(p, entryBytes); err != nil {
		return nil, nil, err
	}
	sums, err := r.accumulators(p)
	if err != nil {
		return nil, nil, err
	}
	c, err := r.layOut(rows, cols, entryBytes, func(worker, i int) int { return sums[worker].size(i) })
	if err != nil {
		return nil, nil, err
	}
	var values []uint32
	if p.hasValues() {
		values = memory.Make[uint32](len(c.indices))
	}
	m, err := r.finish(c, cols, func(worker, i int, row []uint32) {
		s := &sums[worker]
		s.store(i, row)
		if values != nil {
			for at, j := range row {
				values[c.offsets[i]+int64(at)] = s.values[j]
			}
		}
	})
	return m, values, err
}

// refuseEarly spares the counting where a hub makes the result hopeless: a row
// is at least as long as its longest term, unless terms cancel.
func (r *Run) refuseEarly(p Product, entryBytes float64) error {
	if p.Semiring == backend.XorAnd || entryBytes*float64(p.A.Rows())*float64(p.B.Cols()) <= r.room() {
		return nil
	}
	a, b := view(p.A), view(p.B)
	atLeast, err := r.total(p.A.Rows(), func(_, i int) (longest int64) {
		for _, k := range a.row(i) {
			longest = max(longest, b.degree(k))
		}
		return longest
	})
	if err != nil {
		return err
	}
	if p.Matrix != nil {
		atLeast -= p.Matrix.Count()
	}
	return memory.Check(describe(p.A.Rows(), p.B.Cols(), float64(atLeast)), entryBytes*float64(atLeast), r.budget)
}

// accumulator sums one row at a time.
type accumulator struct {
	Product
	a, b    csr
	bits    []uint64 // the row; empty between rows
	touched []uint32 // room to list its words
	values  []uint32 // for the set bits; empty over OrAnd
}

func (r *Run) accumulators(p Product) ([]accumulator, error) {
	rows, words := p.A.Rows(), (p.B.Cols()+63)/64
	values, err := scratch[uint32](r, rows, p.B.Cols()*bit(p.Semiring != backend.OrAnd), 4)
	if err != nil {
		return nil, err
	}
	bitmaps, err := scratch[uint64](r, rows, words, 8)
	if err != nil {
		return nil, err
	}
	touched, err := scratch[uint32](r, rows, words+1, 4)
	sums := make([]accumulator, len(touched))
	for w := range sums {
		sums[w] = accumulator{p, view(p.A), view(p.B), bitmaps[w], touched[w], values[w]}
	}
	return sums, err
}

// sum sets the bits of row i, and lists the words that may hold them.
func (s *accumulator) sum(i int, withValues bool) []uint32 {
	row, touched, n := s.bits, s.touched, 0
	for _, k := range s.a.row(i) {
		for _, j := range s.b.row(int(k)) {
			word := row[j/64]
			touched[n] = j / 64
			n += bit(word == 0)
			row[j/64] = word | 1<<(j%64)
		}
	}
	touched = touched[:n]
	if withValues {
		if s.counts() {
			s.eachBit(touched, func(j uint32) { s.values[j] = 0 })
		}
		addTerms(s.values, s.a.row(i), s.b, s.counts())
	}
	if s.Semiring == backend.XorAnd {
		s.eachBit(touched, func(j uint32) { row[j/64] ^= uint64(^s.values[j]&1) << (j % 64) })
	}
	if s.Matrix != nil {
		s.exclude(s.Matrix.Row(uint32(i)), touched)
	}
	return touched
}

// exclude clears the bits of a row of the mask. In a closure the mask grows long
// while the sums stay short, and each bit of the sum is then looked up in it.
func (s *accumulator) exclude(mask, touched []uint32) {
	row, set := s.bits, 0
	for _, w := range touched {
		set += bits.OnesCount64(row[w])
	}
	if len(mask) < lopsided*set {
		for _, j := range mask {
			row[j/64] &^= 1 << (j % 64)
		}
		return
	}
	for _, w := range touched {
		rest := mask
		for word := row[w]; word != 0; word &= word - 1 {
			j := 64*w + uint32(bits.TrailingZeros64(word))
			rest = rest[countBelow(rest, j):]
			row[w] &^= uint64(bit(len(rest) > 0 && rest[0] == j)) << (j % 64)
		}
	}
}

func (s *accumulator) eachBit(words []uint32, do func(j uint32)) {
	for _, w := range words {
		for word := s.bits[w]; word != 0; word &= word - 1 {
			do(w*64 + uint32(bits.TrailingZeros64(word)))
		}
	}
}

func (s *accumulator) size(i int) (n int) {
	for _, w := range s.sum(i, s.Semiring == backend.XorAnd) {
		n += bits.OnesCount64(s.bits[w])
		s.bits[w] = 0
	}
	return n
}

func (s *accumulator) store(i int, row []uint32) {
	words := s.sum(i, len(s.values) > 0)
	if len(words) < len(s.bits)/32 {
		slices.Sort(words)
	} else { // a scan is cheaper than sorting this many
		n := 0
		for w, word := range s.bits {
			s.touched[n] = uint32(w)
			n += bit(word != 0)
		}
		words = s.touched[:n]
	}
	row = row[:0]
	s.eachBit(words, func(j uint32) { row = append(row, j) })
	for _, w := range words {
		s.bits[w] = 0
	}
}
