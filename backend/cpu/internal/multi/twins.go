package multi

import (
	"context"
	"math/bits"
	"slices"

	"github.com/boolblas/boolblas/internal/parallel"
)

// inwardFactor tells the hash of an arc into a vertex from that of one out of it.
const inwardFactor = 0x9e3779b97f4a7c14

// foldTwins joins vertices that do not hang and have the same such neighbours,
// each other aside. Hashes propose twins, and their rows decide.
func (f *fold) foldTwins(ctx context.Context, g *graph, threads int) error {
	keys, hashes := make([]uint64, g.n), make([]uint64, g.n)
	for v := range keys {
		if !f.nodes[v].hangs {
			keys[v] = scramble(uint64(v) + 1)
		}
	}
	err := parallel.Ranges(ctx, threads, g.n, rowGrain, func(_, lo, hi int) {
		for v := uint32(lo); v < uint32(hi); v++ {
			switch {
			case f.nodes[v].hangs:
			case g.symmetric:
				hashes[v] = hashRow(g.out, v, keys) * (1 + inwardFactor)
			default:
				hashes[v] = hashRow(g.out, v, keys) + hashRow(g.in, v, keys)*inwardFactor
			}
		}
	})
	if err != nil {
		return err
	}
	table := make([]uint32, 2<<bits.Len(uint(g.n))) // 1 more than a vertex, or 0
	for _, adjacent := range []bool{false, true} {
		clear(table)
		for v := range uint32(g.n) {
			if v%vertexGrain == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			if hashes[v] == 0 || f.nodes[v].parent != v {
				continue
			}
			if adjacent { // with a loop at each, their neighbours are the same
				hashes[v] += keys[v] * (1 + inwardFactor)
			}
			if first := firstWithHash(table, hashes, v); first != v {
				f.join(g, first, v, adjacent)
			}
		}
	}
	return nil
}

// scramble is the finaliser of SplitMix64.
func scramble(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

func hashRow(side rows, v uint32, keys []uint64) (sum uint64) {
	for _, u := range side.row(v) {
		if u != v {
			sum += keys[u]
		}
	}
	return sum
}

// firstWithHash returns the vertex in table with v's hash, adding v if there is none.
func firstWithHash(table []uint32, hashes []uint64, v uint32) uint32 {
	for at := hashes[v] >> 24; ; at++ {
		slot := &table[at&uint64(len(table)-1)]
		if *slot == 0 {
			*slot = v + 1
		}
		if hashes[*slot-1] == hashes[v] {
			return *slot - 1
		}
	}
}

// join lets first stand for v, if they are twins at a known distance.
func (f *fold) join(g *graph, first, v uint32, adjacent bool) {
	if hasArc(g.out, first, v) != adjacent || hasArc(g.out, v, first) != adjacent ||
		!f.sameRow(g.out, first, v) || !g.symmetric && !f.sameRow(g.in, first, v) {
		return
	}
	gap, known := uint8(1), true
	if !adjacent {
		gap, known = f.gapApart(g, v)
	}
	if known {
		f.nodes[v].parent = first
		f.nodes[first].gap, f.nodes[first].height = gap, max(f.nodes[first].height, f.nodes[v].height)
	}
}

// gapApart returns the distance from v to a twin that is not adjacent. That is
// the length of the shortest cycle through v, known if it is 2 or there is none.
func (f *fold) gapApart(g *graph, v uint32) (gap uint8, known bool) {
	for _, u := range g.out.row(v) {
		if u != v && !f.nodes[u].hangs && hasArc(g.in, v, u) {
			return 2, true
		}
	}
	_, outward := f.neighbours(g.out, v)
	_, inward := f.neighbours(g.in, v)
	return 0, outward == 0 || inward == 0
}

func hasArc(side rows, from, to uint32) bool {
	_, found := slices.BinarySearch(side.row(from), to)
	return found
}

// sameRow compares the rows of u and v without those two and what hangs.
func (f *fold) sameRow(side rows, u, v uint32) bool {
	skip := func(row []uint32) []uint32 {
		for len(row) > 0 && (row[0] == u || row[0] == v || f.nodes[row[0]].hangs) {
			row = row[1:]
		}
		return row
	}
	a, b := skip(side.row(u)), skip(side.row(v))
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		a, b = skip(a[1:]), skip(b[1:])
	}
	return len(a)+len(b) == 0
}
