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
	// Segments name the halo: the neighbours in other words.
	Segments [14]Segment
	// Ends has a bit for the last place of each segment.
	Ends uint64
	// GoesOn has a bit for each row that has the bit of Link, and goes on in the tile Next.
	GoesOn, Next uint64
	_            uint64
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

func sumGo(words, places []uint32, frontier []uint64, tiles []Tile, sums []Row, depths []int16, depth int, _ bool) {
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

func spreadGo(places []uint32, sums []Row, tiles []Tile, mask []uint64, flip uint64, next []uint64, found, _ []uint32) (n, links int) {
	for i, place := range places {
		if own := sums[i][0]; own != 0 {
			own &= mask[place] ^ flip
			old := next[place]
			next[place], found[n] = old|own, place
			n += Any(own) &^ Any(old)
		}
	}
	for i, place := range places {
		tile, halo := &tiles[place], sums[i][1]
		links += int(halo >> Link)
		for halo &^= 1 << Link; halo != 0; halo &= halo - 1 {
			w := tile.Segments[bits.OnesCount64(tile.Ends&(halo-1)&^halo)].Word
			allowed, old := mask[w]^flip, next[w]
			if ^allowed|old == 0 {
				touch(&tiles[w])
			}
			word := allowed & (1 << (tile.InWord[bits.TrailingZeros64(halo)%64] % 64))
			next[w], found[n] = old|word, w
			n += Any(word) &^ Any(old)
		}
	}
	return n, links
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
	sum := t.Segments[0].Bits + t.Ends + uint64(t.InWord[0])
	for v := 0; v < len(t.Rows); v += 4 {
		sum += t.Rows[v][0]
	}
	runtime.KeepAlive(sum)
}

// Linked follows a call of Sum. For each sum that goes on in another tile, it lists the
// frontier's bits whose rows do so, and that tile's place. Those lists may be the ones
// that Sum was given, if its words were 0, 1, 2 and so on.
func Linked(words, places []uint32, frontier []uint64, sums []Row, tiles []Tile, toFrontier []uint64, toPlaces []uint32) {
	n := 0
	for i, w := range words {
		toFrontier[n], toPlaces[n] = frontier[w], places[i]
		n += int(sums[i][1] >> Link)
	}
	for i, place := range toPlaces[:n] {
		tile := &tiles[place]
		toFrontier[i] &= tile.GoesOn
		toPlaces[i] = uint32(tile.Next)
	}
}
