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
	words  []uint32 // of the frontier
	result *set
	_      [cacheLine]byte
}

// pushTiles sets the empty t to what the listed u leads to, under the step's mask.
//
// A large frontier is shared by bands of words, as in a search, so that a thread meets
// the same tiles in step after step. Each thread has a result of its own.
func (s *stepper) pushTiles(u, t *set) {
	if s.mask.bitmap == nil { // the kernels need a mask
		if len(s.nothing) != len(t.bitmap) {
			s.nothing = make([]uint64, len(t.bitmap))
		}
		s.mask.bitmap, s.mask.flip = s.nothing, ^uint64(0)
	}
	s.perWord = u.count / max(len(u.words), 1)
	count := min(s.threads, mostPartitions, u.count/(shareFactor*s.b.costs.partitionVertices))
	if count < 2 {
		if s.spendsInput {
			*t, *u = *u, *t
		} else {
			t.copyWords(u.bitmap, u.words)
		}
		s.pushInPlace(s.worker(0), t)
		return
	}
	count = 1 << (bits.Len(uint(count)) - 1)
	for len(s.shares) < count {
		s.shares = append(s.shares, tileShare{})
	}
	shares := s.shares[:count]
	for k := range shares {
		shares[k].words = shares[k].words[:0]
		if k > 0 && shares[k].result == nil {
			shares[k].result = new(newSet(64 * len(t.bitmap)))
		}
	}
	shares[0].result = t
	shift := bandShift(len(u.bitmap), count)
	for _, word := range u.words {
		share := &shares[int(word>>shift)&(count-1)]
		share.words = append(share.words, word)
	}
	s.run((*stepper).shareTask, count, true)
	for _, share := range shares[1:] {
		t.unite(s.b.kernels, share.result)
	}
}

func (s *stepper) shareTask(w *worker, task int) {
	share := &s.shares[task]
	share.result.clear()
	share.result.copyWords(s.bitmap, share.words)
	s.pushInPlace(w, share.result)
}

// copyWords sets the empty s to some words of a bitmap, none of which is zero. It leaves s.count
// to the caller.
func (s *set) copyWords(bitmap []uint64, words []uint32) {
	into := s.bitmap[:len(bitmap)]
	for _, word := range words {
		into[word] = bitmap[word]
	}
	s.words = append(s.words, words...)
}

// pushInPlace replaces t by what it leads to, on one thread.
func (s *stepper) pushInPlace(w *worker, t *set) {
	halos := w.halosFor(len(t.words))
	kept, listed := s.b.kernels.Sum(t.words, t.bitmap, s.along.tiles.get(), halos, s.mask.bitmap, s.mask.flip, s.perWord)
	t.words = t.words[:kept]
	s.spread(w, halos[:listed], &s.mask, t)
	t.count = s.b.kernels.CountListed(t.words, t.bitmap)
}

// halosFor returns room for the halos of that many words.
func (w *worker) halosFor(words int) []kernel.Halo {
	w.halos = slices.Grow(w.halos[:0], words)[:words]
	return w.halos
}

// spread adds to t the vertices of halos that a mask allows. It lists t's new words, but
// leaves t.count to the caller.
func (s *stepper) spread(w *worker, halos []kernel.Halo, mask *permit, t *set) {
	k, tiles := s.b.kernels, s.along.tiles.get()
	found, n := t.words[:cap(t.words)], len(t.words)
	for len(halos) > 0 {
		links := 0
		for lo := 0; lo < len(halos) && (lo == 0 || s.ctx.Err() == nil); lo += blockTiles {
			block := halos[lo:min(lo+blockTiles, len(halos))]
			moreWords, moreLinks := k.Spread(block, tiles, mask.bitmap, mask.flip, t.bitmap, found[n:], w.vertices)
			n += moreWords
			links += moreLinks
		}
		if links == 0 {
			break
		}
		halos = halos[:k.Follow(halos, tiles)]
	}
	t.words = found[:n]
}
