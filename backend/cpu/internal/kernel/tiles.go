package kernel

import (
	"math/bits"
	"runtime"
)

// Tile holds the rows of the 64 vertices under one word of a bitmap, as bits.
// Like the paper's slice sets, it lets a word of the frontier move many edges at
// once: Sum and Spread together are Algorithm 2, with a queue of words.
type Tile = struct {
	Rows [64]Row
	// Halo lists neighbours in other words. A row with the bit of Link goes on in
	// the tile that Halo[Link] names.
	Halo [64]uint32
}

// Link is the last place in a halo.
const Link = 63

// Row is the bits for the word's own vertices, and those for the halo.
type Row = [2]uint64

// Any is 1 if word has a set bit, and otherwise 0.
func Any(word uint64) int { return int((word | -word) >> 63) }

func sumGo(words, places []uint32, frontier []uint64, tiles []Tile, sums []Row, depths []int16, depth int) {
	var unwanted [64]int16
	group := &unwanted
	for i, w := range words {
		if len(depths) > 0 {
			group = (*[64]int16)(depths[64*w:])
		}
		var own, halo uint64
		rows := &tiles[places[i]].Rows
		for rest := frontier[w]; rest != 0; rest &= rest - 1 {
			v := bits.TrailingZeros64(rest) % 64
			own, halo, group[v] = own|rows[v][0], halo|rows[v][1], int16(depth)
		}
		sums[i] = Row{own, halo}
	}
}

func spreadGo(places []uint32, sums []Row, tiles []Tile, mask []uint64, flip uint64, next []uint64, found []uint32) (n int) {
	for i, place := range places {
		if own := sums[i][0]; own != 0 {
			own &= mask[place] ^ flip
			old := next[place]
			next[place], found[n] = old|own, place
			n += Any(own) &^ Any(old)
		}
	}
	for i, place := range places {
		for rest := sums[i][1] &^ (1 << Link); rest != 0; rest &= rest - 1 {
			v := tiles[place].Halo[bits.TrailingZeros64(rest)%64]
			allowed, old := mask[v/64]^flip, next[v/64]
			if ^allowed|old == 0 {
				touch(&tiles[v/64])
			}
			bit := allowed & (1 << (v % 64))
			next[v/64], found[n] = old|bit, v/64
			n += Any(bit) &^ Any(old)
		}
	}
	return n
}

// touch stands in for a prefetch: its cache misses overlap each other.
func touch(t *Tile) {
	sum := uint64(t.Halo[0] + t.Halo[16])
	for v := 0; v < len(t.Rows); v += 4 {
		sum += t.Rows[v][0]
	}
	runtime.KeepAlive(sum)
}

// Linked moves to the front of two other lists the words whose sums go on in
// another tile, and those tiles' places. The lists may be the same as given.
func Linked(words, places []uint32, sums []Row, tiles []Tile, toWords, toPlaces []uint32) (n int) {
	for i, w := range words {
		toWords[n], toPlaces[n] = w, places[i]
		n += int(sums[i][1] >> Link)
	}
	for i, place := range toPlaces[:n] {
		toPlaces[i] = tiles[place].Halo[Link]
	}
	return n
}
