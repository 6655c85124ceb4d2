package graphio

import (
	"math"
	"math/bits"
	"slices"
	"strconv"
	"sync/atomic"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/matrix"
)

// namer gives the vertices of a list their indices. Until all are known, an
// edge holds keys: the numbers themselves while they fit in 32 bits, and
// otherwise places in a table of numbers or of words.
type namer struct {
	*edgeStore
	highest uint64
	wide    *idTable
	words   *textTable
}

func (v *namer) addNumbers(pairs []uint64, highest uint64) error {
	if v.highest = max(v.highest, highest); v.highest > math.MaxUint32 && v.wide == nil {
		if err := v.useTable(); err != nil {
			return err
		}
	}
	for k := 0; k < len(pairs) && v.wide != nil; k++ {
		if k%warmGroup == 0 {
			v.wide.warm(pairs[k:min(k+warmGroup, len(pairs))])
		}
		key, err := v.key(pairs[k])
		if err != nil {
			return err
		}
		pairs[k] = uint64(key)
	}
	return v.addPairs(pairs, 0)
}

// checkTable follows the growth of a table, during which it is held twice.
func (v *namer) checkTable(names int, bytes int64) error {
	if err := v.checkVertexCount(uint64(names)); err != nil {
		return err
	}
	return v.afford(v.line, "the graph up to this line", float64(2*bytes+8*v.count))
}

func (v *namer) key(id uint64) (uint32, error) {
	size := v.wide.size()
	key := v.wide.intern(id)
	if v.wide.size() != size || key == math.MaxInt32 {
		return key, v.checkTable(len(v.wide.ids), v.wide.size())
	}
	return key, nil
}

func (v *namer) id(key uint32) uint64 {
	if v.wide != nil {
		return v.wide.ids[key]
	}
	return uint64(key)
}

func (v *namer) useTable() error {
	v.wide = newIDTable()
	return v.rewrite(func(id uint32) (uint32, error) { return v.key(uint64(id)) })
}

// useWords turns the numbers so far into text. A held edge came before them.
func (v *namer) useWords(held []uint64) error {
	v.words = newTextTable()
	var digits []byte
	word := func(id uint64) (uint32, error) {
		digits = strconv.AppendUint(digits[:0], id, 10)
		return v.word(digits, hashOf(digits))
	}
	var ends [2]uint32
	for k, id := range held {
		var err error
		if ends[k], err = word(id); err != nil {
			return err
		}
	}
	err := v.rewrite(func(key uint32) (uint32, error) { return word(v.id(key)) })
	if v.wide = nil; err != nil || held == nil {
		return err
	}
	return v.add(ends[0], ends[1])
}

func (v *namer) word(name []byte, hash uint32) (uint32, error) {
	size := v.words.size()
	key := v.words.intern(name, hash)
	if v.words.size() != size || key == math.MaxInt32 {
		return key, v.checkTable(v.words.len(), v.words.size())
	}
	return key, nil
}

func (v *namer) addWords(b *batch) error {
	start := uint32(0)
	for group := range slices.Chunk(b.numbers, warmGroup) {
		v.words.warm(group)
		for k, word := range group {
			key, err := v.word(b.text[start:uint32(word)], uint32(word>>32))
			if err != nil {
				return err
			}
			group[k], start = uint64(key), uint32(word)
		}
	}
	return v.addPairs(b.numbers, 0)
}

func (v *namer) keyCount() int {
	if v.wide != nil {
		return len(v.wide.ids)
	}
	return int(v.highest) + 1
}

// usedIDs returns the numbers, in rising order, that occur as sources and as
// targets; or, unless apart, all of them twice.
func (v *namer) usedIDs(apart bool) (ids [2][]uint64, err error) {
	if v.wide == nil && v.highest > 2*uint64(v.count)+1<<16 { // too sparse for an array
		if err := v.useTable(); err != nil {
			return ids, err
		}
	}
	sources := make([]atomic.Uint64, v.keyCount()/64+1)
	targets := sources
	if apart {
		targets = make([]atomic.Uint64, len(sources))
	}
	err = v.each(func(edges []matrix.Edge) {
		for _, e := range edges {
			mark(sources, e.From)
			mark(targets, e.To)
		}
	})
	ids[0] = v.markedIDs(sources)
	if ids[1] = ids[0]; apart {
		ids[1] = v.markedIDs(targets)
	}
	return ids, err
}

func mark(set []atomic.Uint64, key uint32) {
	if word, bit := &set[key/64], uint64(1)<<(key%64); word.Load()&bit == 0 {
		word.Or(bit)
	}
}

func (v *namer) markedIDs(set []atomic.Uint64) []uint64 {
	count := 0
	for k := range set {
		count += bits.OnesCount64(set[k].Load())
	}
	ids := make([]uint64, 0, count+2) // room for a held edge
	for k := range set {
		for word := set[k].Load(); word != 0; word &= word - 1 {
			ids = append(ids, v.id(uint32(64*k+bits.TrailingZeros64(word))))
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids) // mergeFloats gives a number several keys
}

// relabel turns keys into indices of sources, and of targets plus offset.
func (v *namer) relabel(sources, targets *Names, offset int) error {
	if v.wide == nil && sources == targets && sources.consecutive() && sources.first == 0 {
		return nil
	}
	from := v.indices(sources)
	to := from
	if targets != sources {
		to = v.indices(targets)
	}
	v.wide = nil
	return v.each(func(edges []matrix.Edge) {
		for k, e := range edges {
			edges[k] = matrix.Edge{From: from[e.From], To: to[e.To] + uint32(offset)}
		}
	})
}

// indices returns each key's index in names.
func (v *namer) indices(names *Names) []uint32 {
	indices := memory.Make[uint32](v.keyCount())
	if v.wide != nil {
		for key, id := range v.wide.ids {
			indices[key], _ = names.indexOf(id)
		}
		return indices
	}
	for i := uint32(0); int(i) < names.n && names.id(i) <= v.highest; i++ {
		indices[names.id(i)] = i
	}
	return indices
}
