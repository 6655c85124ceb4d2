package cpu

import (
	"math/bits"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/kernel"
)

// tilesWin reports whether a push from count vertices is faster on tiles, with one
// thread, than by rows with all.
func (s *stepper) tilesWin(direction backend.Direction, count int) bool {
	if s.along.tiles.get() == nil || direction == backend.Pull {
		return false
	}
	c := &s.b.costs
	byRows := c.push(count, float64(count)*s.along.meanDegree())/float64(s.threads) + c.share*c.contention
	return c.tileVertex*float64(count) <= byRows
}

// tileShare is one thread's part of a product on tiles.
type tileShare struct {
	frontier set // only its words, with the whole frontier's bitmap
	result   *set
	_        [cacheLine]byte
}

// pushTiles sets the empty t to what the listed u leads to, under the step's mask.
//
// A large frontier is shared by bands of words, as in a search, so that a thread meets
// the same tiles in step after step. Each thread has a result of its own.
func (s *stepper) pushTiles(u, t *set) {
	count := min(s.threads, mostPartitions, u.count/(shareFactor*s.b.costs.partitionVertices))
	if count < 2 {
		s.pushShare(s.worker(0), u, t)
		return
	}
	count = 1 << (bits.Len(uint(count)) - 1)
	for len(s.shares) < count {
		s.shares = append(s.shares, tileShare{})
	}
	shares := s.shares[:count]
	for k := range shares {
		shares[k].frontier = set{bitmap: u.bitmap, words: shares[k].frontier.words[:0]}
		if k > 0 && shares[k].result == nil {
			shares[k].result = new(newSet(64 * len(t.bitmap)))
		}
	}
	shares[0].result = t
	shift := bandShift(len(u.bitmap), count)
	for _, word := range u.words {
		frontier := &shares[int(word>>shift)&(count-1)].frontier
		frontier.words = append(frontier.words, word)
	}
	for k := range shares {
		shares[k].frontier.count = u.count / len(u.words) * len(shares[k].frontier.words) // an estimate will do
	}
	s.run((*stepper).shareTask, count, true)
	for _, share := range shares[1:] {
		t.unite(share.result)
	}
}

func (s *stepper) shareTask(w *worker, task int) {
	share := &s.shares[task]
	share.result.clear()
	s.pushShare(w, &share.frontier, share.result)
}

// pushShare is pushTiles on one thread.
func (s *stepper) pushShare(w *worker, u, t *set) {
	mask := s.mask
	if mask.bitmap == nil { // the kernel needs a mask, and what is not yet in t will do
		mask = permit{bitmap: t.bitmap, flip: ^uint64(0)}
	}
	s.pushTilesUnder(&mask, w, u, t, nil, 0)
	count, bitmap := 0, t.bitmap
	for _, word := range t.words {
		count += bits.OnesCount64(bitmap[word])
	}
	t.count = count
}

// pushTilesUnder adds to t what u leads to under a mask. It lists t's words, but leaves
// t.count to the caller. Unless depths is nil, it also paints u in it.
func (s *stepper) pushTilesUnder(mask *permit, w *worker, u, t *set, depths []int16, depth int) {
	k, tiles := s.b.kernels, s.along.tiles.get()
	crowded := 2*u.count > 7*len(u.words) // over 3.5 vertices in a word
	found, n := t.words[:cap(t.words)], 0
	for words := range slices.Chunk(u.words, len(w.sums)) {
		if len(u.words) > len(words) && s.ctx.Err() != nil {
			break
		}
		// The place of a word's first tile is its own number. Each further round takes
		// the next tile of the rows that go on, as a small frontier of its own.
		places, frontier := words, u.bitmap
		k.Sum(words, places, frontier, tiles, w.sums[:], depths, depth, crowded)
		for {
			more, links := k.Spread(places, w.sums[:], tiles, mask.bitmap, mask.flip, t.bitmap, found[n:], w.vertices)
			n += more
			if links == 0 {
				break
			}
			kernel.Linked(words, places, frontier, w.sums[:], tiles, w.linkedBits[:], w.linkedTiles[:])
			words, places, frontier = counting[:links], w.linkedTiles[:links], w.linkedBits[:]
			k.Sum(words, places, frontier, tiles, w.sums[:], nil, 0, false)
		}
	}
	t.words = found[:n]
}

// counting is 0, 1, 2 and so on.
var counting = func() (numbers [blockTiles]uint32) {
	for k := range numbers {
		numbers[k] = uint32(k)
	}
	return numbers
}()
