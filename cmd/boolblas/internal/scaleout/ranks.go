package scaleout

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"math"
	"slices"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/semiring"
)

// piece is the number of vertices whose sums are reduced at a time. It keeps
// the buffer small, and each message far below MPI's limit of 2³¹ elements.
const piece = 1 << 18

// Ranks is the processes of one job. Each of them calls Or and Sum in the same
// order, with slices of the same length.
type Ranks interface {
	Rank() int
	Size() int
	// Or sets each word, on each rank, to its union over the ranks.
	Or(words []uint64) error
	// Sum sets each value on rank 0 to its sum over the ranks.
	Sum(values []uint64) error
}

type alone struct{}

func (alone) Rank() int          { return 0 }
func (alone) Size() int          { return 1 }
func (alone) Or([]uint64) error  { return nil }
func (alone) Sum([]uint64) error { return nil }

// agree checks that the ranks have the same task, and tells them which sources
// rank 0 has already.
func agree(ranks Ranks, total *algorithms.PartialCloseness, sources []uint32, saving bool) error {
	if ranks.Size() == 1 {
		return nil
	}
	hash := sha256.New()
	_, err := total.Empty().WriteTo(hash) // holds the graph's fingerprint and the options
	err = errors.Join(err, binary.Write(hash, binary.LittleEndian, sources), binary.Write(hash, binary.LittleEndian, saving))
	if err != nil {
		return err
	}
	// A union leaves both a word and its complement alone only if all ranks have that word.
	var mine []uint64
	for bytes := range slices.Chunk(hash.Sum(nil), 8) {
		word := binary.LittleEndian.Uint64(bytes)
		mine = append(mine, word, ^word)
	}
	all := slices.Clone(mine)
	if err := ranks.Or(all); err != nil {
		return err
	}
	if !slices.Equal(all, mine) {
		return errors.New("the ranks do not all have the same graph and options")
	}
	return ranks.Or(total.Sources.BitSet().Words())
}

// reduce gives each rank all ranks' sources, and rank 0 their sums. It reports
// whether any rank wants to stop.
func reduce(ranks Ranks, p *algorithms.PartialCloseness, stop bool) (bool, error) {
	if ranks.Size() == 1 {
		return stop, nil
	}
	stops := []uint64{0}
	if stop {
		stops[0] = 1
	}
	if err := errors.Join(ranks.Or(stops), ranks.Or(p.Sources.BitSet().Words())); err != nil {
		return false, err
	}
	var values []uint64
	for lo, n := 0, p.Sources.Len(); lo < n; lo += piece {
		hi := min(lo+piece, n)
		values = pack(values[:0], p.Sums, lo, hi)
		if err := ranks.Sum(values); err != nil {
			return false, err
		}
		unpack(values, p.Sums, lo, hi)
	}
	return stops[0] != 0, nil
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
