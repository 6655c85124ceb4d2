package kernel

import (
	"math/bits"
	"runtime"
)

// Tile holds the rows of the 64 vertices under one word of a bitmap, as bits.
// Like the paper's slice sets, it lets a word of the frontier move many edges at
// once: Sum and Spread together are Algorithm 2, with a queue of words.
type Tile = struct {
	// Rows ends with an empty row, which the assembly reads when a word runs out of bits.
	Rows [65]Row
	// Ends has a bit for the last place of each segment.
	Ends uint64
	// GoesOn has a bit for each row that has the bit of Link, and goes on in the tile Next.
	GoesOn uint64
	// Segments name the halo: the neighbours in other words.
	Segments [13]Segment
	Next, _  uint64
	// InWord gives the vertex at each place its bit number. It repeats Segments, for
	// processors that cannot deposit many bits at once.
	InWord [64]uint8
}

// Segment is the part of a halo that lies in one word. The vertices of Bits have,
// in rising order, the places from First on.
type Segment = struct {
	Bits        uint64
	Word, First uint32
}

// Link is the last place in a halo, which no vertex has.
const Link = 63

// Row is the bits for the word's own vertices, and those for the halo.
type Row = [2]uint64

// Any is 1 if word has a set bit, and otherwise 0.
func Any(word uint64) int { return int((word | -word) >> 63) }

// Halo is what some rows of one tile reach in other words.
type Halo = struct {
	_      uint64 // the assembly's own
	Places uint64 // the union of the second halves of the rows
	Rows   uint64
	Tile   uint64
}

// MostHalos is how many Spread takes at once. The assembly addresses them with 16 bits.
const MostHalos = 2048

func sumGo(words []uint32, bitmap []uint64, tiles []Tile, halos []Halo, mask []uint64, flip uint64, _ int) (kept, listed int) {
	for _, w := range words {
		var own, halo uint64
		rows := &tiles[w].Rows
		for rest := bitmap[w]; rest != 0; rest &= rest - 1 {
			v := bits.TrailingZeros64(rest)
			own, halo = own|rows[v][0], halo|rows[v][1]
		}
		halos[listed] = Halo{Places: halo, Rows: bitmap[w], Tile: uint64(w)}
		listed += Any(halo)
		own &= mask[w] ^ flip
		bitmap[w], words[kept] = own, w
		kept += Any(own)
	}
	return kept, listed
}

func visitGo(words []uint32, bitmap []uint64, tiles []Tile, halos []Halo, visited []uint64, depths []int16, depth, _ int) (kept, listed, count int) {
	var unwanted [64]int16
	group := &unwanted
	for _, w := range words {
		if len(depths) > 0 {
			group = (*[64]int16)(depths[64*w:])
		}
		var own, halo uint64
		word, rows := bitmap[w], &tiles[w].Rows
		for rest := word; rest != 0; rest &= rest - 1 {
			v := bits.TrailingZeros64(rest) % 64
			own, halo, group[v] = own|rows[v][0], halo|rows[v][1], int16(depth)
			count++
		}
		halos[listed] = Halo{Places: halo, Rows: word, Tile: uint64(w)}
		listed += Any(halo)
		word |= visited[w]
		own &^= word
		visited[w], bitmap[w], words[kept] = word, own, w
		kept += Any(own)
	}
	return kept, listed, count
}

func spreadGo(halos []Halo, tiles []Tile, mask []uint64, flip uint64, bitmap []uint64, found, _ []uint32) (n, links int) {
	for i := range halos {
		tile, places := &tiles[halos[i].Tile], halos[i].Places
		links += int(places >> Link)
		for places &^= 1 << Link; places != 0; places &= places - 1 {
			w := tile.Segments[bits.OnesCount64(tile.Ends&(places-1)&^places)].Word
			allowed, old := mask[w]^flip, bitmap[w]
			if ^allowed|old == 0 {
				touch(&tiles[w])
			}
			word := allowed & (1 << (tile.InWord[bits.TrailingZeros64(places)%64] % 64))
			bitmap[w], found[n] = old|word, w
			n += Any(word) &^ Any(old)
		}
	}
	return n, links
}

func followGo(halos []Halo, tiles []Tile) (n int) {
	for i := range halos {
		halos[n] = halos[i]
		n += int(halos[i].Places >> Link)
	}
	for i, from := range halos[:n] {
		to := Halo{Rows: from.Rows & tiles[from.Tile].GoesOn, Tile: tiles[from.Tile].Next}
		rows := &tiles[to.Tile].Rows
		for rest := to.Rows; rest != 0; rest &= rest - 1 {
			to.Places |= rows[bits.TrailingZeros64(rest)][1]
		}
		halos[i] = to
	}
	return n
}

// AddSegment gives a segment's vertices their places in a tile.
func AddSegment(t *Tile, s Segment) {
	t.Segments[bits.OnesCount64(t.Ends)] = s
	place := s.First
	for rest := s.Bits; rest != 0; rest &= rest - 1 {
		t.InWord[place] = uint8(bits.TrailingZeros64(rest))
		place++
	}
	t.Ends |= 1 << (place - 1)
}

// touch stands in for a prefetch: its cache misses overlap each other.
func touch(t *Tile) {
	sum := t.Segments[2].Bits + uint64(t.InWord[0])
	for v := 0; v < len(t.Rows); v += 4 {
		sum += t.Rows[v][0]
	}
	runtime.KeepAlive(sum)
}
