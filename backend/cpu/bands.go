package cpu

import (
	"math/bits"
	"slices"

	"github.com/boolblas/boolblas/backend/cpu/internal/kernel"
)

// bands divides the words of a bitmap among the threads of a step on tiles.
//
// A level of a road network takes a few microseconds, so threads cannot afford to share a
// bitmap, or even a cache line. The words are therefore cut into bands, which are dealt to
// the owners in turn. Each owner has a set of its own, and meets the same tiles in step
// after step. Vertices go from one set to another as messages.
type bands struct {
	count int  // of owners: a power of two
	shift uint // a band has 1<<shift words
}

// message names vertices of one word.
type message struct {
	word uint32
	bits uint64
}

// nobody is an owner that has no words.
const nobody = -1

func newBands(words, owners int) bands {
	return bands{owners, uint(bits.Len(uint(words / (2 * bandsPerPartition * owners))))}
}

func (b bands) owner(word uint32) int { return int(word>>(b.shift%32)) & (b.count - 1) }

// send moves the words of s that are not k's to an outbox, whose memory it reuses. The first
// own words of the list are known to be k's. It leaves s.count to the caller.
func (b bands) send(s *set, k, own int, outbox []message) []message {
	words, bitmap := s.words, s.bitmap
	outbox = slices.Grow(outbox[:0], len(words)-own)[:len(words)-own]
	sent := 0
	for _, word := range words[own:] { // a branch on the owner would often be mispredicted
		foreign := oneIf(b.owner(word) != k)
		words[own], outbox[sent].word = word, word
		own += 1 - foreign
		sent += foreign
	}
	s.words, outbox = words[:own], outbox[:sent]
	for i := range outbox {
		m := &outbox[i]
		m.bits, bitmap[m.word] = bitmap[m.word], 0
	}
	return outbox
}

// receive adds to s the vertices of k's words, unless they are in refused. It leaves s.count
// to the caller.
func (b bands) receive(s *set, k int, messages []message, refused []uint64) {
	bitmap, words, n := s.bitmap[:len(refused)], s.words[:cap(s.words)], len(s.words)
	for _, m := range messages {
		if b.owner(m.word) != k {
			continue
		}
		old, added := bitmap[m.word], m.bits&^refused[m.word]
		bitmap[m.word], words[n] = old|added, m.word
		n += kernel.Any(added) &^ kernel.Any(old)
	}
	s.words = words[:n]
}
