package scaleout

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"slices"

	"github.com/boolblas/boolblas/cmd/boolblas/internal/partial"
)

// Ranks is the processes of one job. Each of them makes the same calls in the
// same order, with slices of the same length.
type Ranks interface {
	partial.Adder
	Size() int
	// Or sets each word, on each rank, to its union over the ranks.
	Or(words []uint64) error
}

type alone struct{}

func (alone) Rank() int                 { return 0 }
func (alone) Size() int                 { return 1 }
func (alone) Or([]uint64) error         { return nil }
func (alone) Sum([]uint64) error        { return nil }
func (alone) SumFloats([]float64) error { return nil }

// agree checks that the ranks have the same task, and tells them which sources
// rank 0 has already.
func agree(ranks Ranks, total partial.Result, sources []uint32, saving bool) error {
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
	return ranks.Or(total.Done().BitSet().Words())
}

// poll reports whether any rank is busy, and whether any wants to stop.
func poll(ranks Ranks, busy, stop bool) (anyBusy, anyStop bool, err error) {
	const busyBit, stopBit = 1, 2
	votes := []uint64{0}
	if busy {
		votes[0] |= busyBit
	}
	if stop {
		votes[0] |= stopBit
	}
	err = ranks.Or(votes)
	return votes[0]&busyBit != 0, votes[0]&stopBit != 0, err
}

// gather tells each rank of all ranks' sources, and moves their sums to rank 0.
func gather(ranks Ranks, total partial.Result) error {
	if ranks.Size() == 1 {
		return nil
	}
	if err := ranks.Or(total.Done().BitSet().Words()); err != nil {
		return err
	}
	return total.Gather(ranks)
}
