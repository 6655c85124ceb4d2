package build

import (
	"math"
	"math/bits"
	"slices"
	"strconv"
	"sync/atomic"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
	"github.com/boolblas/boolblas/matrix/graphio/internal/naming"
)

// Namer gives the vertices of a list their indices. Until all are known, an
// edge holds keys: the numbers themselves while they fit in 32 bits, and
// otherwise places in a table of numbers or of words.
type Namer struct {
	*Edges
	highest uint64
	Wide    *naming.IDTable
	Words   *naming.TextTable
}

// AddNumbers adds an edge for each two numbers, of which highest is the greatest.
func (v *Namer) AddNumbers(pairs []uint64, highest uint64) error {
	v.highest = max(v.highest, highest)
	if v.highest > math.MaxUint32 && v.Wide == nil {
		if err := v.useTable(); err != nil {
			return err
		}
	}
	for k := 0; k < len(pairs) && v.Wide != nil; k++ {
		if k%naming.WarmGroup == 0 {
			v.Wide.Warm(pairs[k:min(k+naming.WarmGroup, len(pairs))])
		}
		key, err := v.key(pairs[k])
		if err != nil {
			return err
		}
		pairs[k] = uint64(key)
	}
	return v.AddPairs(pairs, 0)
}

// checkTable follows the growth of a table, during which it is held twice.
func (v *Namer) checkTable(names int, bytes int64) error {
	if err := v.CheckVertexCount(uint64(names)); err != nil {
		return err
	}
	return v.Afford(v.Line, "the graph up to this line", float64(2*bytes+8*v.Count))
}

func (v *Namer) key(id uint64) (uint32, error) {
	size := v.Wide.Size()
	key := v.Wide.Intern(id)
	if v.Wide.Size() != size || key == math.MaxInt32 {
		return key, v.checkTable(len(v.Wide.IDs), v.Wide.Size())
	}
	return key, nil
}

// ID returns the number that a key stands for.
func (v *Namer) ID(key uint32) uint64 {
	if v.Wide != nil {
		return v.Wide.IDs[key]
	}
	return uint64(key)
}

func (v *Namer) useTable() error {
	v.Wide = naming.NewIDTable()
	return v.Rewrite(func(id uint32) (uint32, error) { return v.key(uint64(id)) })
}

// UseWords turns the numbers so far into text. A held edge came before them.
func (v *Namer) UseWords(held []uint64) error {
	v.Words = naming.NewTextTable()
	var digits []byte
	word := func(id uint64) (uint32, error) {
		digits = strconv.AppendUint(digits[:0], id, 10)
		return v.word(digits, naming.Hash(digits))
	}
	var ends [2]uint32
	for k, id := range held {
		var err error
		if ends[k], err = word(id); err != nil {
			return err
		}
	}
	err := v.Rewrite(func(key uint32) (uint32, error) { return word(v.ID(key)) })
	v.Wide = nil
	if err != nil || held == nil {
		return err
	}
	return v.Add(ends[0], ends[1])
}

func (v *Namer) word(name []byte, hash uint32) (uint32, error) {
	size := v.Words.Size()
	key := v.Words.Intern(name, hash)
	if v.Words.Size() != size || key == math.MaxInt32 {
		return key, v.checkTable(v.Words.Len(), v.Words.Size())
	}
	return key, nil
}

// AddWords adds the edges of a batch of words.
func (v *Namer) AddWords(b *lines.Batch) error {
	start := uint32(0)
	for group := range slices.Chunk(b.Numbers, naming.WarmGroup) {
		v.Words.Warm(group)
		for k, word := range group {
			key, err := v.word(b.Text[start:uint32(word)], uint32(word>>32))
			if err != nil {
				return err
			}
			group[k], start = uint64(key), uint32(word)
		}
	}
	return v.AddPairs(b.Numbers, 0)
}

func (v *Namer) keyCount() int {
	if v.Wide != nil {
		return len(v.Wide.IDs)
	}
	return int(v.highest) + 1
}

// UsedIDs returns the numbers, in rising order, that occur as sources and as
// targets; or, unless apart, all of them twice.
func (v *Namer) UsedIDs(apart bool) (ids [2][]uint64, err error) {
	if v.Wide == nil && v.highest > 2*uint64(v.Count)+1<<16 { // too sparse for an array
		if err := v.useTable(); err != nil {
			return ids, err
		}
	}
	sources := make([]atomic.Uint64, v.keyCount()/64+1)
	targets := sources
	if apart {
		targets = make([]atomic.Uint64, len(sources))
	}
	err = v.Each(func(edges []matrix.Edge) {
		for _, e := range edges {
			mark(sources, e.From)
			mark(targets, e.To)
		}
	})
	ids[0] = v.markedIDs(sources)
	ids[1] = ids[0]
	if apart {
		ids[1] = v.markedIDs(targets)
	}
	return ids, err
}

func mark(set []atomic.Uint64, key uint32) {
	if word, bit := &set[key/64], uint64(1)<<(key%64); word.Load()&bit == 0 {
		word.Or(bit)
	}
}

func (v *Namer) markedIDs(set []atomic.Uint64) []uint64 {
	count := 0
	for k := range set {
		count += bits.OnesCount64(set[k].Load())
	}
	ids := make([]uint64, 0, count+2) // room for a held edge
	for k := range set {
		for word := set[k].Load(); word != 0; word &= word - 1 {
			ids = append(ids, v.ID(uint32(64*k+bits.TrailingZeros64(word))))
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids) // mergeFloats gives a number several keys
}

// Relabel turns keys into indices of sources, and of targets plus offset.
func (v *Namer) Relabel(sources, targets *naming.Names, offset int) error {
	if v.Wide == nil && sources == targets && sources.Consecutive() && sources.First() == 0 {
		return nil
	}
	from := v.indices(sources)
	to := from
	if targets != sources {
		to = v.indices(targets)
	}
	v.Wide = nil
	return v.Each(func(edges []matrix.Edge) {
		for k, e := range edges {
			edges[k] = matrix.Edge{From: from[e.From], To: to[e.To] + uint32(offset)}
		}
	})
}

// indices returns each key's index in names.
func (v *Namer) indices(names *naming.Names) []uint32 {
	indices := memory.Make[uint32](v.keyCount())
	if v.Wide != nil {
		for key, id := range v.Wide.IDs {
			indices[key], _ = names.IndexOf(id)
		}
		return indices
	}
	for i := uint32(0); int(i) < names.Len() && names.ID(i) <= v.highest; i++ {
		indices[names.ID(i)] = i
	}
	return indices
}
