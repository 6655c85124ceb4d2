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

// tileProduct is the state of a lone product on tiles.
type tileProduct struct {
	spendsInput bool     // nothing needs the input after the step
	perWord     int      // the mean number of vertices in a word of the input
	nothing     []uint64 // all zeros

	// If threads share the step, the first works in the result. The others get their words
	// from handedOut, and each has one of shares.
	bands     bands
	result    *set
	handedOut []message
	shares    []*tileShare
}

type tileShare struct {
	set    // empty between steps
	outbox []message
	_      [cacheLine]byte
}

// pushTiles sets the empty t to what the listed u leads to, under the step's mask.
func (s *stepper) pushTiles(u, t *set) {
	p := &s.onTiles
	if len(p.nothing) != len(t.bitmap) {
		p.nothing = make([]uint64, len(t.bitmap))
	}
	if s.mask.bitmap == nil { // the kernels need a mask
		s.mask.bitmap, s.mask.flip = p.nothing, ^uint64(0)
	}
	p.perWord = int(uint32(u.count) / uint32(max(len(u.words), 1)))
	threads := min(s.threads, mostPartitions, u.count/(shareFactor*s.b.costs.partitionVertices))
	if p.spendsInput {
		*t, *u = *u, *t
	} else {
		t.copyListed(u)
	}
	if threads < 2 {
		s.pushInPlace(s.worker(0), t)
	} else {
		s.pushInShares(t, 1<<(bits.Len(uint(threads))-1))
	}
	t.count = s.b.kernels.CountListed(t.words, t.bitmap)
}

// pushInShares is pushInPlace on a power of two of threads.
func (s *stepper) pushInShares(t *set, threads int) {
	p := &s.onTiles
	for len(p.shares) < threads-1 {
		p.shares = append(p.shares, &tileShare{set: newSet(64 * len(t.bitmap))})
	}
	p.bands, p.result = newBands(len(t.bitmap), threads), t
	p.handedOut = p.bands.send(t, 0, 0, p.handedOut)
	s.run((*stepper).shareTask, threads, true)
	for _, share := range p.shares[:threads-1] {
		bands{count: 1}.receive(t, 0, share.outbox, p.nothing)
	}
}

func (s *stepper) shareTask(w *worker, task int) {
	p := &s.onTiles
	if task == 0 {
		s.pushInPlace(w, p.result)
		return
	}
	share := p.shares[task-1]
	p.bands.receive(&share.set, task, p.handedOut, p.nothing)
	s.pushInPlace(w, &share.set)
	share.outbox = p.bands.send(&share.set, nobody, 0, share.outbox)
}

// pushInPlace replaces t by what it leads to, on one thread. It leaves t.count to the caller.
func (s *stepper) pushInPlace(w *worker, t *set) {
	halos := w.halosFor(len(t.words))
	kept, listed := s.b.kernels.Sum(t.words, t.bitmap, s.along.tiles.get(), halos, s.mask.bitmap, s.mask.flip, s.onTiles.perWord)
	t.words = t.words[:kept]
	s.spread(w, halos[:listed], &s.mask, t)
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
