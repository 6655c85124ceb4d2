package matrix

import (
	"math/bits"
	"slices"
)

// sorter radix-sorts the entries of a block of rows, each row<<32 | column.
type sorter struct {
	keys, spare []uint64
	counts      []int
}

const (
	maxDigitBits = 11
	minRadixKeys = 256 // below this, clearing the counters costs more than comparing
)

// reset returns room for n keys, which the caller fills before sort.
func (s *sorter) reset(n int) []uint64 {
	s.keys, s.spare = slices.Grow(s.keys[:0], n)[:n], slices.Grow(s.spare[:0], n)[:n]
	return s.keys
}

func (s *sorter) sort(rows, cols int) []uint64 {
	if len(s.keys) < minRadixKeys {
		slices.Sort(s.keys)
	}
	if slices.IsSorted(s.keys) {
		return s.keys
	}
	if !s.columnsRise() {
		columnBits := bits.Len(uint(cols - 1))
		passes := (columnBits + maxDigitBits - 1) / maxDigitBits
		digit := (columnBits + passes - 1) / passes
		for low := 0; low < columnBits; low += digit {
			s.pass(low, min(digit, columnBits-low))
		}
	}
	if rows > 1 {
		s.pass(32, bits.Len(uint(rows-1)))
	}
	return s.keys
}

// columnsRise is true of a transposed matrix, which needs only the row pass.
func (s *sorter) columnsRise() bool {
	for p := 1; p < len(s.keys); p++ {
		if uint32(s.keys[p]) < uint32(s.keys[p-1]) {
			return false
		}
	}
	return true
}

// pass is a stable counting sort on width bits from bit low.
func (s *sorter) pass(low, width int) {
	s.counts = slices.Grow(s.counts[:0], 1<<width)[:1<<width]
	counts, from, to := s.counts, s.keys, s.spare
	shift, mask := uint(low)&63, uint64(len(counts)-1)
	clear(counts)
	for _, key := range from {
		counts[key>>shift&mask]++
	}
	total := 0
	for digit, n := range counts {
		counts[digit], total = total, total+n
	}
	for _, key := range from {
		count := &counts[key>>shift&mask]
		to[*count] = key
		*count++
	}
	s.keys, s.spare = to, from
}
