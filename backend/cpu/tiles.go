package cpu

import (
	"context"
	"slices"
	"unsafe"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/kernel"
	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/parallel"
)

const (
	// haloPlaces is the number of vertices in one tile's halo.
	haloPlaces = kernel.Link
	// hubDegree marks a graph where pulls, which tiles forgo, spare many edges.
	hubDegree = 1024
	// tileGrain is the number of words in one task of the build.
	tileGrain = 256
)

// halo numbers the neighbours that the vertices of one word have in others.
type halo struct {
	vertices []uint32
	// table finds a vertex's place, plus 1, by hashing.
	table []struct{ vertex, place uint32 }
}

func (h *halo) reset(edges int64) {
	size := 256
	for int64(size) < 2*edges {
		size *= 2
	}
	if size > cap(h.table) {
		h.table = make([]struct{ vertex, place uint32 }, size)
	}
	h.vertices, h.table = h.vertices[:0], h.table[:size]
	clear(h.table)
}

func (h *halo) place(v uint32) int {
	for at := int(v * 0x9e3779b1 >> 7); ; at++ {
		entry := &h.table[at&(len(h.table)-1)]
		if entry.place == 0 {
			h.vertices = append(h.vertices, v)
			entry.vertex, entry.place = v, uint32(len(h.vertices))
		}
		if entry.vertex == v {
			return int(entry.place - 1)
		}
	}
}

// tile fills in word w's tile, and appends to more the tiles that it links to,
// with links that count from the start of more.
func (a *adjacency) tile(w int, h *halo, first *kernel.Tile, more []kernel.Tile) []kernel.Tile {
	lo, hi, start := 64*w, min(64*w+64, a.rows()), len(more)
	piece := func(k int) *kernel.Tile {
		if k == 0 {
			return first
		}
		return &more[start+k-1]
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
			if k > len(more)-start {
				piece(k - 1).Halo[kernel.Link] = uint32(len(more))
				more = append(more, kernel.Tile{})
			}
			t := piece(k)
			t.Halo[place%haloPlaces] = u
			t.Rows[v][1] |= 1 << (place % haloPlaces)
			for ; k > 0 && piece(k - 1).Rows[v][1]>>kernel.Link == 0; k-- {
				piece(k - 1).Rows[v][1] |= 1 << kernel.Link
			}
		}
	}
	return more
}

// suitsTiles reports whether, in a sample of the words, halos are small and
// spare most of the edges.
func (a *adjacency) suitsTiles(c *costs) bool {
	var h halo
	var words, edges, outside int64
	for w := 0; w < len(a.nonEmpty); w += len(a.nonEmpty)/128 | 1 {
		lo, hi := a.offsets[64*w], a.offsets[min(64*w+64, a.rows())]
		h.reset(hi - lo)
		for _, u := range a.indices[lo:hi] {
			if int(u/64) != w {
				h.place(u)
			}
		}
		words, edges, outside = words+1, edges+hi-lo, outside+int64(len(h.vertices))
	}
	limit := c.haloPerEdge
	if a.maxDegree > hubDegree {
		limit /= 4
	}
	return edges > 0 && float64(outside) <= limit*float64(edges) && outside <= 4*haloPlaces*words
}

func (a *adjacency) buildTiles() {
	words := len(a.nonEmpty)
	tiles, more := makeTiles(words, words+words/2), make([][]kernel.Tile, (words+tileGrain-1)/tileGrain)
	halos := make([]halo, parallel.Workers())
	_ = parallel.Ranges(context.Background(), len(halos), words, tileGrain, func(worker, lo, hi int) {
		h, linked := halos[worker], []kernel.Tile(nil)
		for w := lo; w < hi; w++ {
			linked = a.tile(w, &h, &tiles[w], linked)
		}
		halos[worker], more[lo/tileGrain] = h, linked
	})
	for task, linked := range more {
		start := len(tiles)
		tiles = append(tiles, linked...)
		for _, part := range [...][]kernel.Tile{tiles[task*tileGrain : min((task+1)*tileGrain, words)], tiles[start:]} {
			for k := range part {
				part[k].Halo[kernel.Link] += uint32(start)
			}
		}
	}
	a.tiles = tiles
}

func makeTiles(n, room int) []kernel.Tile {
	words := memory.Make[uint64](room * int(unsafe.Sizeof(kernel.Tile{})/8))
	return unsafe.Slice((*kernel.Tile)(unsafe.Pointer(unsafe.SliceData(words))), room)[:n]
}

// tilesWin reports whether a push from count vertices is fastest on tiles, which
// one thread serves.
func (s *stepper) tilesWin(direction backend.Direction, count int) bool {
	if s.along.tiles == nil || direction == backend.Pull {
		return false
	}
	c := &s.b.costs
	shared := c.push(count, float64(count)*s.along.meanDegree())/float64(s.threads) + c.share*c.contention
	return c.tileVertex*float64(count) <= shared
}

// pushTiles sets the empty t to what the listed u leads to. It paints u in depths,
// unless that is nil.
func (s *stepper) pushTiles(u, t *set, depths []int16, depth int) {
	k, w, tiles, mask := s.b.kernels, &s.workers[0], s.along.tiles, s.mask
	if mask.bitmap == nil {
		mask = permit{bitmap: t.bitmap, flip: ^uint64(0)}
	}
	found, n := t.words[:cap(t.words)], 0
	for words := range slices.Chunk(u.words, len(w.sums)) {
		if len(u.words) > len(words) && s.ctx.Err() != nil {
			break
		}
		for places := words; len(words) > 0; {
			k.Sum(words, places, u.bitmap, tiles, w.sums[:], depths, depth)
			n += k.Spread(places, w.sums[:], tiles, mask.bitmap, mask.flip, t.bitmap, found[n:])
			if len(tiles) == len(u.bitmap) {
				break
			}
			linked := kernel.Linked(words, places, w.sums[:], tiles, w.linked[0][:], w.linked[1][:])
			words, places = w.linked[0][:linked], w.linked[1][:linked]
		}
	}
	t.words = found[:n]
}
