package cpu

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/kernel"
	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/matrix"
)

// set is a bitmap that, while it is sparse, also lists its words that are not
// zero, so that work on it costs by their number. The bitmap is always right:
// reading a set never changes it, and many goroutines can share one.
type set struct {
	bitmap []uint64
	count  int
	words  []uint32 // in any order; there is room for all, and one more
	listed bool
}

func wordsFor(n int) int { return (n + 63) / 64 }

func newSet(n int) set {
	return set{bitmap: memory.Make[uint64](wordsFor(n)), words: make([]uint32, 0, wordsFor(n)+1), listed: true}
}

func (s *set) has(v uint32) bool { return s.bitmap[v/64]>>(v%64)&1 != 0 }

// sparse reports whether the list leads to the members faster than a pass does.
func (s *set) sparse() bool { return s.listed && len(s.words) <= len(s.bitmap)/4 }

// all yields the members in any order.
func (s *set) all() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		end := len(s.bitmap)
		if s.listed {
			end = len(s.words)
		}
		for k := range uint32(end) {
			if s.listed {
				k = s.words[k]
			}
			for word := s.bitmap[k]; word != 0; word &= word - 1 {
				if !yield(64*k + uint32(bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

func (s *set) appendMembers(k *kernel.Set, dst []uint32) []uint32 {
	start := len(dst)
	if cap(dst)-start < s.count {
		dst = slices.Grow(dst, s.count+min(s.count/4, kernel.Slack))
	}
	if !s.sparse() && cap(dst)-start >= s.count+kernel.Slack {
		return dst[:start+k.List(s.bitmap, 0, dst[start:cap(dst)])]
	}
	for v := range s.all() {
		dst = append(dst, v)
	}
	return dst
}

func (s *set) clear() {
	if s.listed && len(s.words) < len(s.bitmap)/8 {
		bitmap := s.bitmap
		for _, k := range s.words {
			bitmap[k] = 0
		}
	} else {
		clear(s.bitmap)
	}
	s.count, s.words, s.listed = 0, s.words[:0], true
}

// add sets bits in word k.
func (s *set) add(k uint32, word uint64) {
	old := s.bitmap[k]
	if old == 0 && word != 0 && s.listed {
		s.words = append(s.words, k)
	}
	s.bitmap[k] = old | word
	s.count += bits.OnesCount64(word &^ old)
}

func (s *set) insert(v uint32) { s.add(v/64, 1<<(v%64)) }

func (s *set) insertAll(e backend.Entries, order *matrix.Order) {
	for k, i := range e.Indices {
		if e.Lanes[k] != 0 {
			s.insert(order.New(i))
		}
	}
}

// merge computes s = s operator t, at the cost of t, which is listed and is not
// s. The operator is not And.
func (s *set) merge(kernels *kernel.Set, operator backend.Operator, t *set) {
	if operator == backend.Or {
		s.unite(kernels, t)
		return
	}
	emptied := false
	for _, k := range t.words {
		old := s.bitmap[k]
		word := truthOf(operator).Of(old, t.bitmap[k])
		s.add(k, word)
		s.bitmap[k], emptied = word, emptied || old != 0 && word == 0
		s.count -= bits.OnesCount64(old &^ word)
	}
	switch {
	case s.listed && !emptied:
	case s.listed && len(s.words) <= 8*len(t.words)+2*fewMembers:
		s.relist()
	case s.count <= fewMembers && emptied:
		s.recounted(s.count)
	default: // to find the empty words in a long list would cost more than t
		s.listed = false
	}
}

// unite is add for each listed word of t, without a branch.
func (s *set) unite(kernels *kernel.Set, t *set) {
	bitmap := s.bitmap
	if !s.sparse() && s.count > len(bitmap) { // as in recounted, a pass now serves as well as a list
		s.words, s.listed = s.words[:0], false
	}
	if s.listed {
		words, n := s.words[:cap(s.words)], len(s.words)
		for _, k := range t.words {
			words[n] = k
			n += oneIf(bitmap[k] == 0)
		}
		s.words = words[:n]
	}
	s.count += kernels.Unite(t.words, bitmap, t.bitmap[:len(bitmap)])
}

// copyListed makes an empty set equal to t, which is listed.
func (s *set) copyListed(t *set) {
	from, into := t.bitmap, s.bitmap[:len(t.bitmap)]
	for _, k := range t.words {
		into[k] = from[k]
	}
	s.count, s.words = t.count, append(s.words, t.words...)
}

// relist follows changes that were confined to the listed words.
func (s *set) relist() {
	kept, count := 0, 0
	for _, k := range s.words {
		members := bits.OnesCount64(s.bitmap[k])
		s.words[kept] = k
		kept, count = kept+min(members, 1), count+members
	}
	s.words, s.count = s.words[:kept], count
}

// recounted follows a pass over the bitmap that left count members.
func (s *set) recounted(count int) {
	s.count, s.listed = count, count <= len(s.bitmap)
	words, n := s.words[:cap(s.words)], 0
	if s.listed && count > 0 {
		for k, word := range s.bitmap {
			words[n] = uint32(k)
			n += kernel.Any(word)
		}
	}
	s.words = words[:n]
}

// listedAs follows marking the members, each once, in the bitmap of an empty set.
func (s *set) listedAs(members []uint32) {
	words, n := s.words[:cap(s.words)], 0
	for _, v := range members { // the lowest in each word speaks for it
		words[n] = v / 64
		n += 1 - kernel.Any(s.bitmap[v/64]&below(int(v%64)))
	}
	s.count, s.words, s.listed = len(members), words[:n], true
}

// assign makes an empty set hold the members, none of which is repeated.
func (s *set) assign(members []uint32) {
	kernel.Mark(members, s.bitmap)
	s.listedAs(members)
}

// permit is a mask: it allows v if bit v of bitmap^flip is set, or always if
// there is no bitmap.
type permit struct {
	bitmap []uint64
	flip   uint64
	count  int // of the vertices allowed
}

func (p *permit) word(w int) uint64 {
	if p.bitmap == nil {
		return ^uint64(0)
	}
	return p.bitmap[w] ^ p.flip
}

// restrict copies to dst what p allows of some words, which start at word lo. It returns
// the number of bits. The two slices may be the same.
func (p *permit) restrict(k *kernel.Set, dst, words []uint64, lo int) (count int) {
	if p.bitmap == nil {
		return k.Count(dst[:copy(dst, words)])
	}
	return k.Combine(dst[:len(words)], words, p.bitmap[lo:], kernel.Truth{A: p.flip, Both: ^uint64(0)})
}

func (p *permit) allows(v uint32) bool { return p.word(int(v/64))>>(v%64)&1 != 0 }
