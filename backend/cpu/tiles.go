package cpu

import (
	"context"
	"slices"
	"unsafe"

	"github.com/boolblas/boolblas/backend/cpu/internal/kernel"
	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/parallel"
)

// This file builds tiles. The package comment explains them.

// haloPlaces is the number of halo vertices that one tile can name.
const haloPlaces = kernel.Link

// halo numbers the neighbours that the vertices of one word have in other words.
type halo struct {
	size  int
	table []haloEntry // a hash table with linear probing
}

// haloEntry gives a vertex its place, plus 1 so that zero is an empty entry.
type haloEntry struct{ vertex, place uint32 }

// reset empties h, for a word that has that many edges.
func (h *halo) reset(edges int64) {
	entries := 256
	for int64(entries) < 2*edges {
		entries *= 2
	}
	h.size = 0
	h.table = slices.Grow(h.table[:0], entries)[:entries]
	clear(h.table)
}

// place returns v's place in the halo, and adds v if it is new.
func (h *halo) place(v uint32) int {
	const golden = 0x9e3779b1 // 2³² over the golden ratio, for multiplicative hashing
	for at := int(v * golden >> 7); ; at++ {
		entry := &h.table[at&(len(h.table)-1)]
		if entry.place == 0 {
			h.size++
			*entry = haloEntry{v, uint32(h.size)}
		}
		if entry.vertex == v {
			return int(entry.place - 1)
		}
	}
}

// suitsTiles reports whether, in a sample of the words, halos are small beside
// the number of edges.
func (a *adjacency) suitsTiles(c *costs) bool {
	var h halo
	var words, edges, outside int64
	stride := len(a.nonEmpty)/tileSamples | 1 // odd, to miss no pattern of a grid
	for w := 0; w < len(a.nonEmpty); w += stride {
		lo, hi := a.offsets[64*w], a.offsets[min(64*w+64, a.rows())]
		h.reset(hi - lo)
		for _, u := range a.indices[lo:hi] {
			if int(u/64) != w {
				h.place(u)
			}
		}
		words++
		edges += hi - lo
		outside += int64(h.size)
	}
	limit := c.haloPerEdge
	if a.maxDegree > hubDegree {
		limit /= hubHaloFactor
	}
	return edges > 0 && float64(outside) <= limit*float64(edges) && outside <= mostTilesPerWord*haloPlaces*words
}

// makeTiles returns the first tile of each word, followed by all the linked ones.
func (a *adjacency) makeTiles() []kernel.Tile {
	const grain = 256 // words in one task
	words := len(a.nonEmpty)
	tiles := alignedTiles(words + words/2)[:words]
	linkedByTask := make([][]kernel.Tile, (words+grain-1)/grain)
	halos := make([]halo, parallel.Workers())
	_ = parallel.Ranges(context.Background(), len(halos), words, grain, func(worker, lo, hi int) {
		h := halos[worker] // a copy, since the workers' halos share a cache line
		var linked []kernel.Tile
		for w := lo; w < hi; w++ {
			linked = a.fillTile(w, &h, &tiles[w], linked)
		}
		halos[worker] = h
		linkedByTask[lo/grain] = linked
	})
	for task, linked := range linkedByTask {
		start := uint32(len(tiles))
		moveLinks(tiles[task*grain:min((task+1)*grain, words)], start)
		moveLinks(linked, start)
		tiles = append(tiles, linked...)
	}
	return tiles
}

// fillTile fills in first, the tile of word w. If the halo needs further tiles, it
// appends them to linked. Their links count from the start of linked.
func (a *adjacency) fillTile(w int, h *halo, first *kernel.Tile, linked []kernel.Tile) []kernel.Tile {
	lo, hi, start := 64*w, min(64*w+64, a.rows()), len(linked)
	chain := func(k int) *kernel.Tile { // the word's k-th tile
		if k == 0 {
			return first
		}
		return &linked[start+k-1]
	}
	h.reset(a.offsets[hi] - a.offsets[lo])
	for v := range uint32(hi - lo) {
		for _, u := range a.row(uint32(lo) + v) {
			if int(u/64) == w {
				first.Rows[v][0] |= 1 << (u % 64)
				continue
			}
			place := h.place(u)
			k := place / haloPlaces
			if k > len(linked)-start {
				chain(k - 1).Halo[kernel.Link] = uint32(len(linked))
				linked = append(linked, kernel.Tile{})
			}
			tile := chain(k)
			tile.Halo[place%haloPlaces] = u
			tile.Rows[v][1] |= 1 << (place % haloPlaces)
			// Each earlier tile must say that v's row goes on.
			for ; k > 0 && chain(k - 1).Rows[v][1]>>kernel.Link == 0; k-- {
				chain(k - 1).Rows[v][1] |= 1 << kernel.Link
			}
		}
	}
	return linked
}

func moveLinks(tiles []kernel.Tile, by uint32) {
	for k := range tiles {
		tiles[k].Halo[kernel.Link] += by
	}
}

// alignedTiles is memory.Make for tiles.
func alignedTiles(n int) []kernel.Tile {
	words := memory.Make[uint64](n * int(unsafe.Sizeof(kernel.Tile{})/8))
	return unsafe.Slice((*kernel.Tile)(unsafe.Pointer(unsafe.SliceData(words))), n)
}
