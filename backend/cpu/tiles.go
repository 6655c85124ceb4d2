package cpu

import (
	"context"
	"math"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/boolblas/boolblas/backend/cpu/internal/kernel"
	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/parallel"
)

// This file builds tiles. The package comment explains them.

// haloPlaces is the number of halo vertices that one tile can name.
const haloPlaces = kernel.Link

// halo gathers the neighbours that the vertices of one word have in other words.
type halo struct {
	segments []haloSegment
	table    []uint32 // a hash table with linear probing, of indices in segments plus 1
}

// haloSegment is a segment, and its tile's position in the word's chain of tiles.
type haloSegment struct {
	kernel.Segment
	tile int
}

// gather makes h the halo of word w, and deals its segments to tiles. It returns the
// number of vertices and of tiles.
func (h *halo) gather(a *adjacency, w int) (vertices, tiles int) {
	neighbours := a.indices[a.offsets[64*w]:a.offsets[min(64*w+64, a.rows())]]
	entries := 1 << bits.Len(uint(min(len(neighbours), 2*len(a.nonEmpty))*5/4+1))
	h.table = slices.Grow(h.table[:0], entries)[:entries]
	clear(h.table)
	h.segments = h.segments[:0]
	for _, u := range neighbours {
		if int(u/64) != w {
			h.segmentOf(u).Bits |= 1 << (u % 64)
		}
	}

	tile, inTile, places := 0, 0, 0
	for k := range h.segments {
		s := &h.segments[k]
		size := bits.OnesCount64(s.Bits)
		if inTile == len(kernel.Tile{}.Segments) || places+size > haloPlaces {
			tile, inTile, places = tile+1, 0, 0
		}
		s.tile, s.First = tile, uint32(places)
		inTile++
		places += size
		vertices += size
	}
	return vertices, tile + 1
}

// segmentOf returns the segment that has v or is to get it. A word takes two if
// all its vertices are in the halo, since a tile has one place too few for them.
func (h *halo) segmentOf(v uint32) *haloSegment {
	const golden = 0x9e3779b1 // 2³² over the golden ratio, for multiplicative hashing
	for at := int(v / 64 * golden >> 7); ; at++ {
		entry := &h.table[at&(len(h.table)-1)]
		if *entry == 0 {
			h.segments = append(h.segments, haloSegment{Segment: kernel.Segment{Word: v / 64}})
			*entry = uint32(len(h.segments))
		}
		s := &h.segments[*entry-1]
		if s.Word == v/64 && s.Bits|1<<(v%64) != math.MaxUint64 {
			return s
		}
	}
}

// suitsTiles reports whether, in a sample of the words, halos are small beside
// the number of edges.
func (a *adjacency) suitsTiles(c *costs) bool {
	var h halo
	var words, edges, outside, tiles int64
	stride := len(a.nonEmpty)/tileSamples | 1 // odd, to miss no pattern of a grid
	for w := 0; w < len(a.nonEmpty); w += stride {
		vertices, chain := h.gather(a, w)
		words++
		edges += a.offsets[min(64*w+64, a.rows())] - a.offsets[64*w]
		outside += int64(vertices)
		tiles += int64(chain)
	}
	limit := c.haloPerEdge
	if a.maxDegree > hubDegree {
		limit /= hubHaloFactor
	}
	return edges > 0 && float64(outside) <= limit*float64(edges) && tiles <= mostTilesPerWord*words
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
	total := words
	for _, linked := range linkedByTask {
		total += len(linked)
	}
	if total > cap(tiles) { // append would move them off their huge pages
		tiles = append(alignedTiles(total)[:0], tiles...)
	}
	for task, linked := range linkedByTask {
		start := uint64(len(tiles))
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
	_, tiles := h.gather(a, w)
	for k := 1; k < tiles; k++ {
		chain(k - 1).Next = uint64(len(linked))
		linked = append(linked, kernel.Tile{})
	}
	for _, s := range h.segments {
		kernel.AddSegment(chain(s.tile), s.Segment)
	}
	for v := range uint32(hi - lo) {
		last := 0 // of the tiles that v's row needs
		for _, u := range a.row(uint32(lo) + v) {
			if int(u/64) == w {
				first.Rows[v][0] |= 1 << (u % 64)
				continue
			}
			s := h.segmentOf(u)
			place := int(s.First) + bits.OnesCount64(s.Bits&below(int(u%64)))
			chain(s.tile).Rows[v][1] |= 1 << place
			last = max(last, s.tile)
		}
		for k := range last {
			chain(k).Rows[v][1] |= 1 << kernel.Link
			chain(k).GoesOn |= 1 << v
		}
	}
	return linked
}

func moveLinks(tiles []kernel.Tile, by uint64) {
	for k := range tiles {
		tiles[k].Next += by
	}
}

// alignedTiles is memory.Make for tiles.
func alignedTiles(n int) []kernel.Tile {
	words := memory.Make[uint64](n * int(unsafe.Sizeof(kernel.Tile{})/8))
	return unsafe.Slice((*kernel.Tile)(unsafe.Pointer(unsafe.SliceData(words))), n)
}
