package cpu

import (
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

// pushTiles sets the empty t to what the listed u leads to, under the step's mask.
// It lists t's words, but leaves t.count to the caller. Unless depths is nil, it
// also paints u in it.
func (s *stepper) pushTiles(u, t *set, depths []int16, depth int) {
	mask := s.mask
	if mask.bitmap == nil { // the kernel needs a mask, and what is not yet in t will do
		mask = permit{bitmap: t.bitmap, flip: ^uint64(0)}
	}
	s.pushTilesUnder(&mask, s.worker(0), u, t, depths, depth)
}

// pushTilesUnder is pushTiles for any thread and mask.
func (s *stepper) pushTilesUnder(mask *permit, w *worker, u, t *set, depths []int16, depth int) {
	k, tiles := s.b.kernels, s.along.tiles.get()
	crowded := 2*u.count > 7*len(u.words) // over 3.5 vertices in a word
	found, n := t.words[:cap(t.words)], 0
	for words := range slices.Chunk(u.words, len(w.sums)) {
		if len(u.words) > len(words) && s.ctx.Err() != nil {
			break
		}
		// The place of a word's first tile is its own number. Each further round takes
		// the next tile of the words whose rows go on.
		for places := words; len(words) > 0; {
			k.Sum(words, places, u.bitmap, tiles, w.sums[:], depths, depth, crowded)
			more, links := k.Spread(places, w.sums[:], tiles, mask.bitmap, mask.flip, t.bitmap, found[n:], w.vertices)
			n += more
			if links == 0 {
				break
			}
			linked := kernel.Linked(words, places, w.sums[:], tiles, w.linked[0][:], w.linked[1][:])
			words, places = w.linked[0][:linked], w.linked[1][:linked]
		}
	}
	t.words = found[:n]
}
