package kernel

import (
	"math/bits"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/boolblas/boolblas/backend/cpu/internal/guard"
	"github.com/boolblas/boolblas/backend/cpu/internal/isa"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/bvss"
)

// inputs makes a kernel's arguments from a seed. Each has the least room that
// the kernel may assume, and ends at a guard page.
type inputs struct {
	testing.TB
	*rand.Rand
	n, degree int
	density   float64
	parents   bool
}

func (in inputs) words() int { return (in.n + 63) / 64 }

func (in inputs) bitmap() []uint64 {
	words := make([]uint64, in.words())
	for v := range in.n {
		if in.Float64() < in.density {
			words[v/64] |= 1 << (v % 64)
		}
	}
	return guard.Copy(in, words)
}

func (in inputs) anyWords(count int) []uint64 {
	in.n = 64 * count
	return in.bitmap()
}

func (in inputs) vertices(count, slack int) []uint32 {
	list := make([]uint32, count+slack)
	for k := range list {
		if list[k] = in.Uint32N(uint32(in.n)); k >= count {
			list[k] = 1<<31 - 1 // faults if it is looked up
		}
	}
	return guard.Copy(in, list)[:count]
}

func (in inputs) owners(count, slack int) []uint32 {
	if !in.parents {
		return nil
	}
	return in.vertices(count, slack)
}

func (in inputs) matrix(leastDegree int) *matrix.Matrix {
	var edges []matrix.Edge
	for v := range uint32(in.n) {
		for range leastDegree + in.IntN(2*in.degree) {
			edges = append(edges, matrix.Edge{From: v, To: in.Uint32N(uint32(in.n))})
		}
	}
	m, err := matrix.FromEdges(in.n, in.n, edges)
	if err != nil {
		in.Fatal(err)
	}
	return m
}

func (in inputs) rows(leastDegree int) ([]int64, []uint32) {
	offsets, indices := in.matrix(leastDegree).CSR()
	return guard.Copy(in, offsets), guard.Copy(in, indices)
}

// tiles has one for each word, and at least as many linked ones.
func (in inputs) tiles(spare int) []Tile {
	sparse := func() uint64 { return in.Uint64() & in.Uint64() & in.Uint64() & -min(in.Uint64N(4), 1) }
	tiles := make([]Tile, 2*in.words()+spare)
	for k := range 2 * in.words() {
		tile, used := &tiles[k], 0
		tile.GoesOn, tile.Next = in.Uint64()|1, in.Uint64N(uint64(len(tiles)))
		for range tile.Segments {
			vertices := in.Uint64()>>in.IntN(64)&(sparse()|-in.Uint64N(2)) | 1<<in.IntN(64)
			if used+bits.OnesCount64(vertices) > Link {
				break
			}
			AddSegment(tile, Segment{vertices, in.Uint32N(uint32(in.words())), uint32(used)})
			used += bits.OnesCount64(vertices)
		}
		for v := range 64 {
			tile.Rows[v] = Row{sparse(), sparse() & (1<<used - 1 | 1<<Link)}
		}
	}
	return guard.Copy(in, tiles)
}

// pushInPlace prepares a call of Sum or Visit.
func (in inputs) pushInPlace(size int, push func(k *Set, words []uint32, bitmap []uint64, tiles []Tile, halos []Halo) (kept, listed int, more []any)) func(*Set) []any {
	tiles := in.tiles(0)
	if size%4 == 1 { // so many tiles are prefetched
		tiles = in.tiles(1 << 12)
	}
	before, bitmap := in.bitmap(), in.bitmap()
	var given []uint32
	for _, w := range in.Perm(len(before)) {
		if before[w] != 0 {
			given = append(given, uint32(w))
		}
	}
	words, halos := guard.Copy(in, given), guard.Copy(in, make([]Halo, len(given)))
	return func(k *Set) []any {
		copy(words, given)
		copy(bitmap, before)
		kept, listed, more := push(k, words, bitmap, tiles, halos)
		return append(more, words[:kept], bitmap, named(halos[:listed]))
	}
}

func (in inputs) halos(tiles []Tile, count int) []Halo {
	halos := make([]Halo, count)
	for k := range halos {
		tile := in.Uint64N(uint64(len(tiles)))
		halos[k] = Halo{Places: tiles[tile].Rows[k%64][1], Rows: in.Uint64()>>in.IntN(64) | 1, Tile: tile}
	}
	return guard.Copy(in, halos)
}

// named leaves out the field that the assembly keeps to itself.
func named(halos []Halo) (fields [][3]uint64) {
	for _, h := range halos {
		fields = append(fields, [3]uint64{h.Places, h.Rows, h.Tile})
	}
	return fields
}

func prefix(s []uint32, n int) []uint32 { return s[:min(n, len(s))] }

// A trial builds its inputs and returns a call of the kernel, which gives its
// outputs. It copies whatever the kernel overwrites, so that it can be repeated.
var trials = []struct {
	name    string
	prepare func(in inputs, size int) func(k *Set) []any
}{
	{"Expand", func(in inputs, size int) func(*Set) []any {
		offsets, indices := in.rows(0)
		room := size*in.degree + Slack
		frontier, out, owners := in.vertices(size, 0), in.vertices(room, 0), in.owners(room, 0)
		if size > 0 {
			frontier[0] = uint32(in.n - 1)
		}
		return func(k *Set) []any {
			used, n := k.Expand(frontier, offsets, indices, out, owners)
			return []any{used, out[:n], prefix(owners, n)}
		}
	}},
	{"Sum", func(in inputs, size int) func(*Set) []any {
		mask, flip := in.bitmap(), -in.Uint64N(2)
		return in.pushInPlace(size, func(k *Set, words []uint32, bitmap []uint64, tiles []Tile, halos []Halo) (int, int, []any) {
			kept, listed := k.Sum(words, bitmap, tiles, halos, mask, flip, size%12)
			return kept, listed, nil
		})
	}},
	{"Visit", func(in inputs, size int) func(*Set) []any {
		visited, depths := in.bitmap(), in.depths(64*in.words())
		if !in.parents {
			depths = nil
		}
		return in.pushInPlace(size, func(k *Set, words []uint32, bitmap []uint64, tiles []Tile, halos []Halo) (int, int, []any) {
			kept, listed, count := k.Visit(words, bitmap, tiles, halos, visited, depths, 300, size%12)
			return kept, listed, []any{count, visited, depths}
		})
	}},
	{"Spread", func(in inputs, size int) func(*Set) []any {
		tiles, mask, flip, before, bitmap := in.tiles(0), in.bitmap(), -in.Uint64N(2), in.bitmap(), in.bitmap()
		halos := in.halos(tiles, min(size, MostHalos))
		found, room := in.vertices(in.words()+1, 0), in.vertices(16*len(halos)+Slack, 0)
		return func(k *Set) []any {
			copy(bitmap, before)
			n, links := k.Spread(halos, tiles, mask, flip, bitmap, found, room)
			return []any{found[:n], links, bitmap}
		}
	}},
	{"Follow", func(in inputs, size int) func(*Set) []any {
		tiles := in.tiles(0)
		given, halos := in.halos(tiles, size), in.halos(tiles, size)
		return func(k *Set) []any {
			copy(halos, given)
			return []any{named(halos[:k.Follow(halos, tiles)])}
		}
	}},
	{"FindParents", func(in inputs, size int) func(*Set) []any {
		m := in.matrix(0)
		offsets, indices := m.Transpose().CSR()
		tree := Tree{Depths: guard.Copy(in, levelsFromZero(m)), Offsets: guard.Copy(in, offsets), Indices: guard.Copy(in, indices)}
		tree.Names = in.owners(in.n, 0)
		parents := in.vertices(in.n, 0)
		return func(k *Set) []any {
			k.FindParents(parents, &tree, size%in.n, in.n)
			return []any{parents}
		}
	}},
	{"Gather", func(in inputs, size int) func(*Set) []any {
		values, table, places := in.vertices(size, 0), in.vertices(in.n, 0), in.vertices(size, 0)
		return func(k *Set) []any {
			k.Gather(values, table, places)
			return []any{values}
		}
	}},
	{"GatherBits", func(in inputs, _ int) func(*Set) []any {
		words, bitmap, places := in.bitmap(), in.bitmap(), in.vertices(64*in.words(), 0)
		return func(k *Set) []any {
			k.GatherBits(words, bitmap, places)
			return []any{words}
		}
	}},
	{"Translate", func(in inputs, _ int) func(*Set) []any {
		words, given, values, table := in.bitmap(), in.vertices(64*in.words(), 0), in.vertices(64*in.words(), 0), in.vertices(in.n, 0)
		return func(k *Set) []any {
			copy(values, given)
			k.Translate(words, values, table)
			return []any{values}
		}
	}},
	{"Select", func(in inputs, size int) func(*Set) []any {
		b, err := bvss.Build(in.Context(), in.matrix(1), nil, bvss.Options{})
		if err != nil {
			in.Fatal(err)
		}
		a, queue, frontier := b.Arrays(), in.vertices(size, 0), in.bitmap()
		for k := range queue {
			queue[k] = uint32(len(a.VirtualToReal) - 1 - int(queue[k])*k%len(a.VirtualToReal))
		}
		sets, offsets, ids, masks := guard.Copy(in, a.VirtualToReal), guard.Copy(in, a.Offsets), guard.Copy(in, a.RowIDs), guard.Copy(in, a.Masks)
		out := in.vertices(size*in.degree+bvss.Tau+Slack, 0)
		return func(k *Set) []any {
			used, n := k.Select(queue, sets, offsets, ids, masks, frontier, out)
			return []any{used, out[:n]}
		}
	}},
	{"Filter", func(in inputs, size int) func(*Set) []any {
		given, list, owners := in.vertices(size, 0), in.vertices(size, Slack), in.owners(size, Slack)
		bitmap, flip := in.bitmap(), -in.Uint64N(2)
		return func(k *Set) []any {
			copy(list, given)
			n := k.Filter(list, owners, bitmap, flip)
			return []any{list[:n], prefix(owners, n)}
		}
	}},
	{"Mark", func(in inputs, size int) func(*Set) []any {
		list, bitmap := in.vertices(size, 0), in.bitmap()
		return func(k *Set) []any {
			k.Mark(list, bitmap)
			return []any{bitmap}
		}
	}},
	{"Claim", func(in inputs, size int) func(*Set) []any {
		given, list, owners := in.vertices(size, 0), in.vertices(size, 0), in.owners(size, 0)
		before, bitmap := in.bitmap(), in.bitmap()
		return func(k *Set) []any {
			copy(list, given)
			copy(bitmap, before)
			n := k.Claim(list, owners, bitmap)
			return []any{list[:n], prefix(owners, n), bitmap}
		}
	}},
	{"Probe", func(in inputs, _ int) func(*Set) []any {
		given, todo, found, more, frontier := in.bitmap(), in.bitmap(), in.bitmap(), in.bitmap(), in.bitmap()
		neighbours, parents := in.vertices(64*in.words(), 0), in.owners(64*in.words(), 0)
		room := in.vertices(64*in.words()+Slack, 0)
		return func(k *Set) []any {
			copy(todo, given)
			return []any{k.Probe(todo, found, more, neighbours, frontier, parents, room, neighbours), todo, found, parents}
		}
	}},
	{"Scan", func(in inputs, size int) func(*Set) []any {
		offsets, indices := in.rows(1)
		skip := in.IntN(3)
		var given []uint32
		for _, v := range append(in.vertices(size, 1), uint32(in.n-1)) {
			if offsets[v+1]-offsets[v] > int64(skip) {
				given = append(given, v)
			}
		}
		list, owners, frontier := guard.Copy(in, given), in.owners(len(given), 0), in.bitmap()
		return func(k *Set) []any {
			copy(list, given)
			n := k.Scan(list, owners, offsets, indices, skip, frontier)
			return []any{list[:n], prefix(owners, n)}
		}
	}},
	{"Count", func(in inputs, size int) func(*Set) []any {
		words := in.anyWords(size)
		return func(k *Set) []any { return []any{k.Count(words)} }
	}},
	{"Weigh", func(in inputs, size int) func(*Set) []any {
		words, weights := in.anyWords(size), in.vertices(size, 0)
		for k := range weights {
			weights[k] = in.Uint32()
		}
		return func(k *Set) []any { return []any{k.Weigh(words, weights)} }
	}},
	{"Combine", func(in inputs, size int) func(*Set) []any {
		out, a, b := in.anyWords(size), in.anyWords(size), in.anyWords(size)
		truth := Truth{-in.Uint64N(2), -in.Uint64N(2), -in.Uint64N(2)}
		return func(k *Set) []any { return []any{k.Combine(out, a, b, truth), k.Combine(a, a, b, truth), out, a} }
	}},
	{"CountListed", func(in inputs, size int) func(*Set) []any {
		words, bitmap := in.vertices(size, 0), in.anyWords(in.n)
		return func(k *Set) []any { return []any{k.CountListed(words, bitmap)} }
	}},
	{"Unite", func(in inputs, size int) func(*Set) []any {
		words, into, from := in.vertices(size, 0), in.anyWords(in.n), in.anyWords(in.n)
		return func(k *Set) []any { return []any{k.Unite(words, into, from), into} }
	}},
	{"List", func(in inputs, size int) func(*Set) []any {
		bitmap := in.bitmap()
		out := in.vertices(countGo(bitmap)+Slack, 0)
		return func(k *Set) []any { return []any{out[:k.List(bitmap, 64*size, out)]} }
	}},
	{"Paint", func(in inputs, size int) func(*Set) []any {
		bitmap, depths := in.bitmap(), in.depths(64*in.words())
		return func(k *Set) []any {
			k.Paint(bitmap, depths, size%128)
			return []any{depths}
		}
	}},
	{"Widen", func(in inputs, _ int) func(*Set) []any {
		levels, depths, places := guard.Copy(in, make([]int32, in.n)), in.depths(in.n+Slack), in.owners(in.n, 0)
		return func(k *Set) []any {
			k.Widen(levels, depths, places)
			return []any{levels}
		}
	}},
}

func levelsFromZero(m *matrix.Matrix) []int16 {
	levels := slices.Repeat([]int16{-1}, m.Rows())
	levels[0] = 0
	for queue := []uint32{0}; len(queue) > 0; queue = queue[1:] {
		for _, u := range m.Row(queue[0]) {
			if levels[u] < 0 {
				levels[u] = levels[queue[0]] + 1
				queue = append(queue, u)
			}
		}
	}
	return levels
}

func (in inputs) depths(n int) []int16 {
	depths := make([]int16, n)
	for k := range depths {
		depths[k] = int16(in.IntN(129) - 1)
	}
	return guard.Copy(in, depths)
}

func TestKernelsEqualTheirTwins(t *testing.T) {
	if isa.Best() == isa.Go {
		t.Skip("this build or processor runs only the twins")
	}
	for _, trial := range trials {
		t.Run(trial.name, func(t *testing.T) {
			for seed := range 7 * 3 * 4 * 2 {
				if testing.Short() && seed%4 != 0 { // emulators are slow
					continue
				}
				run := func(set isa.Set) []any {
					in := inputs{
						t, rand.New(rand.NewPCG(uint64(seed), 0)),
						[]int{1, 63, 64, 65, 130, 511, 513}[seed%7], []int{2, 9, 40}[seed/7%3],
						[]float64{0, 0.02, 0.5, 1}[seed/21%4], seed >= 84,
					}
					return trial.prepare(in, in.IntN(1+seed%5*40))(For(set))
				}
				want := run(isa.Go)
				for _, set := range isa.Available()[1:] {
					if got := run(set); !reflect.DeepEqual(want, got) {
						t.Fatalf("%v, seed %d (-twin +assembly):\n%s", set, seed, cmp.Diff(want, got))
					}
				}
			}
		})
	}
}

func BenchmarkKernels(b *testing.B) {
	for _, trial := range trials {
		for _, set := range isa.Available() {
			b.Run("kernel="+trial.name+"/isa="+set.String(), func(b *testing.B) {
				in := inputs{b, rand.New(rand.NewPCG(1, 0)), 1 << 15, 8, 0.3, trial.name == "Widen"}
				call, kernels := trial.prepare(in, 1<<13), For(set)
				for b.Loop() {
					call(kernels)
				}
			})
		}
	}
}
