// Package kernel holds the inner loops of single-vector products. Each has a
// Go twin, which defines it, and versions in assembly.
//
// The assembly checks no bounds. Callers pass vertices that the bitmaps and
// offsets cover, and buffers with the room that each kernel states.
package kernel

// Slack is the room, in elements, that a list needs beyond its end: vector
// loads and stores are whole. What lies there is overwritten.
const Slack = 64

// Set is the kernels of one instruction set. Owners, where it is not empty,
// runs parallel to a list of vertices and names the vertex that each came from.
type Set struct {
	// Expand copies the rows of frontier to out, until one would reach into the
	// last Slack elements. It returns the rows and the elements copied.
	Expand func(frontier []uint32, offsets []int64, indices, out, owners []uint32) (used, n int)
	// Select copies to out the targets of those slices of the queue's virtual
	// slice sets whose mask meets the frontier's byte, while a whole virtual set
	// and Slack still fit. It returns the virtual sets done and the targets copied.
	Select func(queue, virtualToReal []uint32, offsets []int64, targets []uint32, masks []uint8, frontier []uint64, out []uint32) (used, n int)
	// Filter moves to the front the vertices whose bit is set in bitmap^flip,
	// where flip is 0 or all ones. Both lists need Slack.
	Filter func(vertices, owners []uint32, bitmap []uint64, flip uint64) (n int)
	// Mark is the function [Mark], for long lists.
	Mark func(vertices []uint32, bitmap []uint64)
	// Claim sets each vertex's bit, and moves to the front those that it changed.
	Claim func(vertices, owners []uint32, bitmap []uint64) (n int)

	// Sum begins a push on tiles, in place. Words lists the words of bitmap that are not zero.
	// Each is replaced by the neighbours in that word whose bit is set in mask^flip. Sum keeps
	// in words those that are still not zero. It lists in halos, which needs an element for
	// each word, what the rows reach in other words. PerWord is a hint of the bits in a word.
	Sum func(words []uint32, bitmap []uint64, tiles []Tile, halos []Halo, mask []uint64, flip uint64, perWord int) (kept, listed int)
	// Visit is Sum for a level of a search. It first adds the level to visited, whose
	// complement is the mask. It counts the level, and paints it if depths is not empty.
	Visit func(words []uint32, bitmap []uint64, tiles []Tile, halos []Halo, visited []uint64, depths []int16, depth, perWord int) (kept, listed, count int)
	// Spread sets in bitmap the vertices of halos whose bit is set in mask^flip. It lists
	// in found, which needs room for one more, the words that it makes nonzero. It
	// prefetches the tile of a word that the mask allows whole: a search's first visit.
	// It also counts the halos that have the bit of Link. Room, which is overwritten, has
	// 16 elements for each halo, and Slack. There are at most MostHalos.
	Spread func(halos []Halo, tiles []Tile, mask []uint64, flip uint64, bitmap []uint64, found, room []uint32) (n, links int)
	// Follow drops the halos that lack the bit of Link, and replaces each of the others
	// by what its rows reach in the next tile.
	Follow func(halos []Halo, tiles []Tile) (n int)

	// Probe tests one neighbour of each vertex in todo against frontier. A hit
	// goes to found, and to parents if that is not empty. A miss stays in todo if
	// it is in more. Probe returns the number that stay. Neighbours and parents
	// have 64 elements for each word of todo. Room, which is overwritten, has as many
	// and Slack. Ahead is fetched into the cache meanwhile.
	Probe func(todo, found, more []uint64, neighbours []uint32, frontier []uint64, parents, room, ahead []uint32) (left int)
	// Scan moves to the front the vertices with a neighbour in frontier, leaving
	// out the first skip neighbours. Each row must be longer than skip.
	Scan func(vertices, owners []uint32, offsets []int64, indices []uint32, skip int, frontier []uint64) (n int)

	// Count returns the number of set bits.
	Count func(words []uint64) (n int)
	// CountListed is Count for the listed words of a bitmap.
	CountListed func(words []uint32, bitmap []uint64) (n int)
	// Weigh sums the number of bits in each word, times that word's weight.
	Weigh func(words []uint64, weights []uint32) (sum uint64)
	// Unite ORs the listed words of one bitmap into another, and counts the bits that this adds.
	Unite func(words []uint32, into, from []uint64) (added int)

	// List writes first+i to out, which needs Slack, for each set bit i.
	List func(words []uint64, first int, out []uint32) (n int)
	// Paint sets depths[i] for each set bit i; depths has 64 for each word.
	Paint func(words []uint64, depths []int16, depth int)
	// GatherBits sets bit i of words to bit places[i] of bitmap.
	GatherBits func(words, bitmap []uint64, places []uint32)
	// Translate looks values[i] up in table for each set bit i, and makes the other
	// values all ones; values has 64 for each word.
	Translate func(words []uint64, values, table []uint32)

	combine     func(out, a, b []uint64, termA, termB, both uint64) (count int)
	gather      func(values, table, places []uint32)
	widen       func(levels []int32, depths []int16, places []uint32)
	findParents func(parents []uint32, depths []int16, offsets []int64, indices, names []uint32, lo, hi int, longRows bool)
}

// Gather sets values[i] to table[places[i]].
func (s *Set) Gather(values, table, places []uint32) {
	whole := len(values) &^ 15
	s.gather(values[:whole], table, places)
	gatherGo(values[whole:], table, places[whole:])
}

// Widen sets levels[i] to depths[places[i]], or to depths[i] if places is empty.
// Depths needs Slack.
func (s *Set) Widen(levels []int32, depths []int16, places []uint32) {
	whole := len(levels) &^ 15
	s.widen(levels[:whole], depths, places)
	if len(places) == 0 {
		widenGo(levels[whole:], depths[whole:], nil)
	} else {
		widenGo(levels[whole:], depths, places[whole:])
	}
}

var portable = Set{
	Expand: expandGo, Select: selectGo, Filter: filterGo, Mark: Mark, Claim: claimGo,
	Sum: sumGo, Visit: visitGo, Spread: spreadGo, Follow: followGo,
	Probe: probeGo, Scan: scanGo,
	Count: countGo, CountListed: countListedGo, Weigh: weighGo, Unite: uniteGo, combine: combineGo,
	List: listGo, Paint: paintGo, GatherBits: gatherBitsGo, Translate: translateGo,
	gather: gatherGo, widen: widenGo, findParents: findParentsGo,
}
