package graphio

import (
	"bytes"
	"hash/maphash"
	"math/bits"

	"github.com/boolblas/boolblas/internal/memory"
)

// textTable numbers distinct strings in order of first appearance. Unlike a
// map it holds no pointers, and can overlap the cache misses of many lookups.
type textTable struct {
	bytes  []byte
	ends   []int64  // string i is bytes[ends[i]:ends[i+1]]
	slots  []uint64 // open addressing: the hash, then the number plus one
	loaded uint64   // keeps the compiler from dropping the loads in warm
}

var hashSeed = maphash.MakeSeed()

func hashOf(s []byte) uint32 { return uint32(maphash.Bytes(hashSeed, s)) }

func newTextTable() *textTable { return &textTable{ends: []int64{0}, slots: make([]uint64, 16)} }

func (t *textTable) len() int { return len(t.ends) - 1 }

func (t *textTable) size() int64 { return int64(cap(t.bytes) + 8*cap(t.ends) + 8*len(t.slots)) }

func (t *textTable) at(i uint32) []byte { return t.bytes[t.ends[i]:t.ends[i+1]] }

// probe returns the slot that holds s, or else the empty one where it belongs.
func (t *textTable) probe(s []byte, hash uint32) *uint64 {
	mask := uint32(len(t.slots) - 1)
	for p := hash & mask; ; p = (p + 1) & mask {
		if slot := &t.slots[p]; *slot == 0 || uint32(*slot>>32) == hash && bytes.Equal(t.at(uint32(*slot)-1), s) {
			return slot
		}
	}
}

func (t *textTable) find(s []byte) (uint32, bool) {
	if slot := t.probe(s, hashOf(s)); *slot != 0 {
		return uint32(*slot) - 1, true
	}
	return 0, false
}

func (t *textTable) intern(s []byte, hash uint32) uint32 {
	slot := t.probe(s, hash)
	if *slot != 0 {
		return uint32(*slot) - 1
	}
	t.bytes = append(grown(t.bytes, len(s)), s...)
	t.ends = append(grown(t.ends, 1), int64(len(t.bytes)))
	*slot = uint64(hash)<<32 | uint64(t.len())
	if 2*t.len() >= len(t.slots) {
		t.rehash()
	}
	return uint32(t.len() - 1)
}

// grown is slices.Grow on huge pages.
func grown[T memory.Number](s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	return append(memory.Make[T](len(s) + len(s)/2 + n)[:0], s...)
}

// warmGroup is how many lookups warm takes at a time.
const warmGroup = 128

// warm brings into the cache what lookups will read, given their hashes in the
// high halves. A lookup misses three times in a row; here each loop's misses
// overlap.
func (t *textTable) warm(hashes []uint64) {
	const cachedSlots = 1 << 14
	if len(t.slots) <= cachedSlots {
		return
	}
	var found [warmGroup]uint64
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
func (t *textTable) rehash() (distinct bool) {
	t.slots, distinct = memory.Make[uint64](2<<bits.Len(uint(t.len()))), true
	var hashes [warmGroup]uint32
	for first := 0; first < t.len(); first += warmGroup {
		group := hashes[:min(warmGroup, t.len()-first)]
		for k := range group {
			group[k] = hashOf(t.at(uint32(first + k)))
		}
		for _, hash := range group {
			t.loaded += t.slots[int(hash)&(len(t.slots)-1)]
		}
		for k, hash := range group {
			slot := t.probe(t.at(uint32(first+k)), hash)
			distinct = distinct && *slot == 0
			*slot = uint64(hash)<<32 | uint64(first+k+1)
		}
	}
	return distinct
}
