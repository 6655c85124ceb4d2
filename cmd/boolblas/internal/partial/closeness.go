package partial

import (
	"math"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/semiring"
	"github.com/boolblas/boolblas/vector"
)

// Closeness is a [Result] of integers, so any division gives the same bytes.
type Closeness struct{ *algorithms.PartialCloseness }

// Measure implements [Result].
func (Closeness) Measure() string { return "closeness" }

// Done implements [Result].
func (c Closeness) Done() *vector.Vector { return c.Sources }

// Empty implements [Result].
func (c Closeness) Empty() Result { return Closeness{c.PartialCloseness.Empty()} }

// Merge implements [Result].
func (c Closeness) Merge(other Result) error {
	if same, ok := other.(Closeness); ok {
		return c.PartialCloseness.Merge(same.PartialCloseness)
	}
	return otherMeasure(other)
}

// Gather implements [Result].
func (c Closeness) Gather(ranks Adder) error {
	var values []uint64
	for lo, n := 0, c.Sources.Len(); lo < n; lo += piece {
		hi := min(lo+piece, n)
		values = pack(values[:0], c.Sums, lo, hi)
		if err := ranks.Sum(values); err != nil {
			return err
		}
		if ranks.Rank() != 0 {
			clear(values)
		}
		unpack(values, c.Sums, lo, hi)
	}
	return nil
}

// pack lays sums out so that adding words never needs a carry: a harmonic sum's
// fraction travels in halves, and its whole part, which is at most the number
// reached, shares a word with that.
func pack(values []uint64, s semiring.Sums, lo, hi int) []uint64 {
	for v := lo; v < hi; v++ {
		if s.Harmonic == nil {
			values = append(values, s.Farness[v], uint64(s.Reached[v]))
			continue
		}
		h := s.Harmonic[v]
		values = append(values, s.Farness[v], h.Whole<<32|uint64(s.Reached[v]), h.Fraction>>32, h.Fraction&math.MaxUint32)
	}
	return values
}

func unpack(values []uint64, s semiring.Sums, lo, hi int) {
	stride := len(values) / (hi - lo)
	for v := lo; v < hi; v++ {
		words := values[(v-lo)*stride:]
		s.Farness[v], s.Reached[v] = words[0], uint32(words[1])
		if s.Harmonic != nil {
			high := semiring.Harmonic{Whole: words[1]>>32 + words[2]>>32, Fraction: words[2] << 32}
			s.Harmonic[v] = high.Add(semiring.Harmonic{Fraction: words[3]})
		}
	}
}
