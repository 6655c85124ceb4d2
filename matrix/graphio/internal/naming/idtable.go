package naming

import (
	"math/bits"
	"math/rand/v2"

	"github.com/boolblas/boolblas/internal/memory"
)

// IDTable is a TextTable for 64-bit numbers.
type IDTable struct {
	IDs    []uint64
	slots  []uint64 // open addressing, in pairs: an id, then its place in ids plus one
	shift  uint
	loaded uint64 // see TextTable
}

var idSeed = rand.Uint64()

// NewIDTable returns an empty table.
func NewIDTable() *IDTable {
	t := new(IDTable)
	t.rehash()
	return t
}

// Size returns the bytes that the table holds.
func (t *IDTable) Size() int64 { return 8 * int64(cap(t.IDs)+len(t.slots)) }

func (t *IDTable) home(id uint64) int { return int(Scramble(id, idSeed)>>t.shift) * 2 }

// probe returns the slot that holds id, or else the empty one where it belongs.
func (t *IDTable) probe(id uint64) []uint64 {
	for p := t.home(id); ; p = (p + 2) & (len(t.slots) - 1) {
		if slot := t.slots[p : p+2]; slot[0] == id || slot[1] == 0 {
			return slot
		}
	}
}

// Intern returns the number of a key, which it adds if it is new.
func (t *IDTable) Intern(id uint64) uint32 {
	slot := t.probe(id)
	if slot[1] != 0 {
		return uint32(slot[1] - 1)
	}
	t.IDs = append(grown(t.IDs, 1), id)
	slot[0], slot[1] = id, uint64(len(t.IDs))
	if 4*len(t.IDs) >= len(t.slots) {
		t.rehash()
	}
	return uint32(len(t.IDs) - 1)
}

// Warm overlaps the cache misses of the lookups to come.
func (t *IDTable) Warm(ids []uint64) {
	var sum uint64
	for _, id := range ids {
		sum += t.slots[t.home(id)]
	}
	t.loaded = sum
}

func (t *IDTable) rehash() {
	width := bits.Len(uint(len(t.IDs))) + 1
	t.slots, t.shift = memory.Make[uint64](2<<width), uint(64-width)
	for k, id := range t.IDs {
		if k%WarmGroup == 0 {
			t.Warm(t.IDs[k:min(k+WarmGroup, len(t.IDs))])
		}
		slot := t.probe(id)
		slot[0], slot[1] = id, uint64(k+1)
	}
}

// Scramble is a keyed hash.
func Scramble[T uint32 | uint64](n T, key uint64) uint64 {
	hi, lo := bits.Mul64(uint64(n)^key, 0x9e3779b97f4a7c15)
	hi, lo = bits.Mul64(hi^lo, 0xd6e8feb86659fd93)
	return hi ^ lo
}
