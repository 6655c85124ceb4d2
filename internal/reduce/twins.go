package reduce

import (
	"context"
	"math/bits"
	"slices"

	"github.com/boolblas/boolblas/internal/hostscan"
	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/parallel"
)

// inwardFactor makes the hash of an arc into a vertex differ from that of one out of it.
const inwardFactor = 0x9e3779b97f4a7c14

// foldTwins joins vertices that have the same neighbours, leaving each other and what
// hangs aside. Equal hashes propose a pair, and a comparison of their rows decides.
func (f *Fold) foldTwins(ctx context.Context, threads int) error {
	keys, hashes, err := f.hashNeighbours(ctx, threads)
	if err != nil {
		return err
	}
	table := memory.Make[uint32](2 << bits.Len(uint(len(f.Nodes)-len(f.Hanging))))
	for _, adjacent := range []bool{false, true} {
		clear(table)
		for v := range uint32(len(f.Nodes)) {
			if v%vertexGrain == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			if hashes[v] == 0 || f.Nodes[v].Parent != v {
				continue
			}
			if adjacent { // adjacent twins have the same neighbours once each has a loop
				hashes[v] += keys[v] * (1 + inwardFactor)
			}
			if first := firstWithHash(table, hashes, v); first != v {
				f.join(first, v, adjacent)
			}
		}
	}
	return nil
}

// hashNeighbours gives each vertex that does not hang a random key, and as its hash
// the sum of its neighbours' keys.
func (f *Fold) hashNeighbours(ctx context.Context, threads int) (keys, hashes []uint64, err error) {
	g, n := f.graph, len(f.Nodes)
	keys, hashes = memory.Make[uint64](n), memory.Make[uint64](n)
	for v := range keys {
		if !f.Nodes[v].Hangs {
			keys[v] = scramble(uint64(v) + 1)
		}
	}
	return keys, hashes, parallel.Ranges(ctx, threads, n, rowGrain, func(_, lo, hi int) {
		for v := uint32(lo); v < uint32(hi); v++ {
			switch {
			case keys[v] == 0:
			case g.Symmetric:
				hashes[v] = hashRow(g.Out, v, keys) * (1 + inwardFactor)
			default:
				hashes[v] = hashRow(g.Out, v, keys) + hashRow(g.In, v, keys)*inwardFactor
			}
		}
	})
}

// scramble is the finaliser of SplitMix64. It returns 0 only for 0.
func scramble(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

func hashRow(rows hostscan.Rows, v uint32, keys []uint64) (sum uint64) {
	for _, u := range rows.Row(v) {
		if u != v {
			sum += keys[u]
		}
	}
	return sum
}

// firstWithHash returns the vertex in the table that has v's hash, and adds v if there
// is none. The table holds 1 more than each vertex, so that 0 is an empty place.
func firstWithHash(table []uint32, hashes []uint64, v uint32) uint32 {
	for at := hashes[v] >> 24; ; at++ {
		place := &table[at&uint64(len(table)-1)]
		if *place == 0 {
			*place = v + 1
		}
		if hashes[*place-1] == hashes[v] {
			return *place - 1
		}
	}
}

// join lets first stand for v, if they are twins at a known distance.
func (f *Fold) join(first, v uint32, adjacent bool) {
	g := f.graph
	if hasArc(g.Out, first, v) != adjacent || hasArc(g.Out, v, first) != adjacent {
		return
	}
	if !f.sameRow(g.Out, first, v) || !g.Symmetric && !f.sameRow(g.In, first, v) {
		return
	}
	gap, known := uint8(1), true
	if !adjacent {
		gap, known = f.gapApart(v)
	}
	if known {
		f.Nodes[v].Parent = first
		f.Nodes[first].Gap = gap
		f.Nodes[first].height = max(f.Nodes[first].height, f.Nodes[v].height)
	}
}

// gapApart returns the distance from v to a twin that is not adjacent. That is the
// length of the shortest cycle through v, which is known if it is 2 or there is none.
func (f *Fold) gapApart(v uint32) (gap uint8, known bool) {
	g := f.graph
	for _, u := range g.Out.Row(v) {
		if u != v && !f.Nodes[u].Hangs && hasArc(g.In, v, u) {
			return 2, true
		}
	}
	return 0, !f.hasNeighbour(g.Out, v) || !f.hasNeighbour(g.In, v)
}

func hasArc(rows hostscan.Rows, from, to uint32) bool {
	_, found := slices.BinarySearch(rows.Row(from), to)
	return found
}

// sameRow compares the rows of u and v, without those two and what hangs.
func (f *Fold) sameRow(rows hostscan.Rows, u, v uint32) bool {
	skip := func(row []uint32) []uint32 {
		for len(row) > 0 && (row[0] == u || row[0] == v || f.Nodes[row[0]].Hangs) {
			row = row[1:]
		}
		return row
	}
	a, b := skip(rows.Row(u)), skip(rows.Row(v))
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		a, b = skip(a[1:]), skip(b[1:])
	}
	return len(a)+len(b) == 0
}
