package graphio

import (
	"bytes"
	"hash/maphash"
	"math/bits"
)

// textTable numbers distinct strings in order of first appearance. Unlike a
// map it holds no pointers, so the collector never scans it.
type textTable struct {
	bytes []byte
	ends  []int64  // string i is bytes[ends[i]:ends[i+1]]
	slots []uint64 // open addressing: the hash's high half, then the number plus one
}

var hashSeed = maphash.MakeSeed()

func newTextTable() *textTable { return &textTable{ends: []int64{0}, slots: make([]uint64, 16)} }

func (t *textTable) len() int { return len(t.ends) - 1 }

func (t *textTable) size() int64 { return int64(cap(t.bytes) + 8*cap(t.ends) + 8*len(t.slots)) }

func (t *textTable) at(i uint32) []byte { return t.bytes[t.ends[i]:t.ends[i+1]] }

// probe returns the slot that holds s, or else the empty one where it belongs.
func (t *textTable) probe(s []byte) (slot *uint64, tag uint64) {
	tag = maphash.Bytes(hashSeed, s) >> 32 << 32
	mask := uint64(len(t.slots) - 1)
	for p := tag >> 32 & mask; ; p = (p + 1) & mask {
		slot = &t.slots[p]
		if *slot == 0 || (*slot^tag)>>32 == 0 && bytes.Equal(t.at(uint32(*slot)-1), s) {
			return slot, tag
		}
	}
}

func (t *textTable) find(s []byte) (uint32, bool) {
	if slot, _ := t.probe(s); *slot != 0 {
		return uint32(*slot) - 1, true
	}
	return 0, false
}

func (t *textTable) intern(s []byte) uint32 {
	slot, tag := t.probe(s)
	if *slot != 0 {
		return uint32(*slot) - 1
	}
	t.bytes = append(t.bytes, s...)
	t.ends = append(t.ends, int64(len(t.bytes)))
	*slot = tag | uint64(t.len())
	if 2*t.len() >= len(t.slots) {
		t.rehash()
	}
	return uint32(t.len() - 1)
}

// rehash builds the slots anew, and reports whether the strings all differ.
func (t *textTable) rehash() (distinct bool) {
	t.slots, distinct = make([]uint64, 2<<bits.Len(uint(t.len()))), true
	for i := range uint32(t.len()) {
		slot, tag := t.probe(t.at(i))
		distinct = distinct && *slot == 0
		*slot = tag | uint64(i+1)
	}
	return distinct
}
