package naming

import (
	"bytes"
	"hash/maphash"
	"math/bits"

	"github.com/boolblas/boolblas/internal/memory"
)

// TextTable numbers distinct strings in order of first appearance. Unlike a
// map it holds no pointers, and can overlap the cache misses of many lookups.
type TextTable struct {
	bytes  []byte
	ends   []int64  // string i is bytes[ends[i]:ends[i+1]]
	slots  []uint64 // open addressing: the hash, then the number plus one
	loaded uint64   // keeps the compiler from dropping the loads in warm
}

var hashSeed = maphash.MakeSeed()

// Hash returns what Intern needs. It differs from one process to the next.
func Hash(s []byte) uint32 { return uint32(maphash.Bytes(hashSeed, s)) }

// NewTextTable returns an empty table.
func NewTextTable() *TextTable { return &TextTable{ends: []int64{0}, slots: make([]uint64, 16)} }

// Len returns the number of strings.
func (t *TextTable) Len() int { return len(t.ends) - 1 }

// Size returns the bytes that the table holds.
func (t *TextTable) Size() int64 { return int64(cap(t.bytes) + 8*cap(t.ends) + 8*len(t.slots)) }

// At returns string i.
func (t *TextTable) At(i uint32) []byte { return t.bytes[t.ends[i]:t.ends[i+1]] }

// probe returns the slot that holds s, or else the empty one where it belongs.
func (t *TextTable) probe(s []byte, hash uint32) *uint64 {
	mask := uint32(len(t.slots) - 1)
	for p := hash & mask; ; p = (p + 1) & mask {
		if slot := &t.slots[p]; *slot == 0 || uint32(*slot>>32) == hash && bytes.Equal(t.At(uint32(*slot)-1), s) {
			return slot
		}
	}
}

// Find returns the number of s, if it is in the table.
func (t *TextTable) Find(s []byte) (uint32, bool) {
	if slot := t.probe(s, Hash(s)); *slot != 0 {
		return uint32(*slot) - 1, true
	}
	return 0, false
}

// Intern returns the number of a key, which it adds if it is new.
func (t *TextTable) Intern(s []byte, hash uint32) uint32 {
	slot := t.probe(s, hash)
	if *slot != 0 {
		return uint32(*slot) - 1
	}
	t.bytes = append(grown(t.bytes, len(s)), s...)
	t.ends = append(grown(t.ends, 1), int64(len(t.bytes)))
	*slot = uint64(hash)<<32 | uint64(t.Len())
	if 2*t.Len() >= len(t.slots) {
		t.rehash()
	}
	return uint32(t.Len() - 1)
}

// grown is slices.Grow on huge pages.
func grown[T memory.Number](s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	return append(memory.Make[T](len(s) + len(s)/2 + n)[:0], s...)
}

// WarmGroup is how many lookups warm takes at a time.
const WarmGroup = 128

// Warm brings into the cache what lookups will read, given their hashes in the
// high halves. A lookup misses three times in a row; here each loop's misses
// overlap.
func (t *TextTable) Warm(hashes []uint64) {
	const cachedSlots = 1 << 14
	if len(t.slots) <= cachedSlots {
		return
	}
	var found [WarmGroup]uint64
	mask, sum := uint64(len(t.slots)-1), uint64(0)
	for k, hash := range hashes {
		found[k] = t.slots[hash>>32&mask]
	}
	for k, hash := range hashes {
		slot := found[k]
		for p := hash >> 32; slot != 0 && slot>>32 != hash>>32; slot = t.slots[p&mask] {
			p++
		}
		found[k] = uint64(max(uint32(slot), 1) - 1)
	}
	for k := range hashes {
		found[k] = uint64(t.ends[found[k]])
	}
	for k := range hashes {
		sum += uint64(t.bytes[found[k]])
	}
	t.loaded = sum
}

// rehash builds the slots anew, and reports whether the strings all differ.
func (t *TextTable) rehash() (distinct bool) {
	t.slots, distinct = memory.Make[uint64](2<<bits.Len(uint(t.Len()))), true
	var hashes [WarmGroup]uint32
	for first := 0; first < t.Len(); first += WarmGroup {
		group := hashes[:min(WarmGroup, t.Len()-first)]
		for k := range group {
			group[k] = Hash(t.At(uint32(first + k)))
		}
		for _, hash := range group {
			t.loaded += t.slots[int(hash)&(len(t.slots)-1)]
		}
		for k, hash := range group {
			slot := t.probe(t.At(uint32(first+k)), hash)
			distinct = distinct && *slot == 0
			*slot = uint64(hash)<<32 | uint64(first+k+1)
		}
	}
	return distinct
}

// Arrays returns the strings, joined, and where each starts and the last ends.
func (t *TextTable) Arrays() (joined []byte, ends []int64) { return t.bytes, t.ends }

// TextTableOf is the inverse of Arrays. It returns nil unless the strings are
// valid names that all differ.
func TextTableOf(joined []byte, ends []int64) *TextTable {
	t, n := &TextTable{bytes: joined, ends: ends}, len(ends)-1
	if ends[0] != 0 || ends[n] != int64(len(joined)) {
		return nil
	}
	for i := range uint32(n) {
		if ends[i] > ends[i+1] || ends[i+1] > ends[n] || !validName(t.At(i)) {
			return nil
		}
	}
	if !t.rehash() {
		return nil
	}
	return t
}
