package graphio

import (
	"math/bits"
	"math/rand/v2"

	"github.com/boolblas/boolblas/internal/memory"
)

// idTable is a textTable for 64-bit numbers.
type idTable struct {
	ids    []uint64
	slots  []uint64 // open addressing, in pairs: an id, then its place in ids plus one
	shift  uint
	loaded uint64 // see textTable
}

var idSeed = rand.Uint64()

func newIDTable() *idTable {
	t := new(idTable)
	t.rehash()
	return t
}

func (t *idTable) size() int64 { return 8 * int64(cap(t.ids)+len(t.slots)) }

func (t *idTable) home(id uint64) int { return int(scramble(id, idSeed)>>t.shift) * 2 }

// probe returns the slot that holds id, or else the empty one where it belongs.
func (t *idTable) probe(id uint64) []uint64 {
	for p := t.home(id); ; p = (p + 2) & (len(t.slots) - 1) {
		if slot := t.slots[p : p+2]; slot[0] == id || slot[1] == 0 {
			return slot
		}
	}
}

func (t *idTable) intern(id uint64) uint32 {
	slot := t.probe(id)
	if slot[1] != 0 {
		return uint32(slot[1] - 1)
	}
	t.ids = append(grown(t.ids, 1), id)
	if slot[0], slot[1] = id, uint64(len(t.ids)); 4*len(t.ids) >= len(t.slots) {
		t.rehash()
	}
	return uint32(len(t.ids) - 1)
}

// warm overlaps the cache misses of the lookups to come.
func (t *idTable) warm(ids []uint64) {
	var sum uint64
	for _, id := range ids {
		sum += t.slots[t.home(id)]
	}
	t.loaded = sum
}

func (t *idTable) rehash() {
	width := bits.Len(uint(len(t.ids))) + 1
	t.slots, t.shift = memory.Make[uint64](2<<width), uint(64-width)
	for k, id := range t.ids {
		if k%warmGroup == 0 {
			t.warm(t.ids[k:min(k+warmGroup, len(t.ids))])
		}
		slot := t.probe(id)
		slot[0], slot[1] = id, uint64(k+1)
	}
}

// scramble is a keyed hash.
func scramble[T uint32 | uint64](n T, key uint64) uint64 {
	hi, lo := bits.Mul64(uint64(n)^key, 0x9e3779b97f4a7c15)
	hi, lo = bits.Mul64(hi^lo, 0xd6e8feb86659fd93)
	return hi ^ lo
}
