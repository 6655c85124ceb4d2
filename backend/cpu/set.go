package cpu

import (
	"github.com/boolblas/boolblas/backend/cpu/internal/kernel"
	"github.com/boolblas/boolblas/internal/memory"
)

// set is a bitmap that, while it is sparse, also lists its members, so that
// work on it costs by their number. The bitmap is always right: reading a set
// never changes it, and many goroutines can share one.
type set struct {
	bitmap []uint64
	count  int
	list   []uint32 // the first count are the members, if listed
	listed bool
}

func wordsFor(n int) int { return (n + 63) / 64 }

func newSet(n int) set {
	// Beyond two members a word, a pass over the bitmap is the cheaper way.
	room := min(n, 2*wordsFor(n)+64)
	return set{bitmap: memory.Make[uint64](wordsFor(n)), list: make([]uint32, room, room+kernel.Slack), listed: true}
}

func (s *set) members() []uint32 { return s.list[:s.count] }

func (s *set) has(v uint32) bool { return s.bitmap[v/64]>>(v%64)&1 != 0 }

func (s *set) clear() {
	if s.listed && s.count < len(s.bitmap)/8 {
		bitmap := s.bitmap
		for _, v := range s.members() {
			bitmap[v/64] = 0
		}
	} else {
		clear(s.bitmap)
	}
	s.count, s.listed = 0, true
}

func (s *set) insert(v uint32) {
	if s.has(v) {
		return
	}
	s.bitmap[v/64] |= 1 << (v % 64)
	if s.listed = s.listed && s.count < len(s.list); s.listed {
		s.list[s.count] = v
	}
	s.count++
}

// insertAll may be given s's own members.
func (s *set) insertAll(k *kernel.Set, vertices []uint32) {
	if s.listed && s.count+len(vertices) <= len(s.list) {
		tail := s.list[s.count : s.count+len(vertices)]
		copy(tail, vertices)
		s.count += k.Claim(tail, nil, s.bitmap)
		return
	}
	bitmap, added := s.bitmap, 0
	for _, v := range vertices {
		old := bitmap[v/64]
		bitmap[v/64] = old | 1<<(v%64)
		added += int(^old >> (v % 64) & 1)
	}
	s.count, s.listed = s.count+added, s.listed && added == 0
}

// toggle flips one bit. Finding a member in the list would cost too much, so
// removing one drops the list.
func (s *set) toggle(v uint32) {
	if !s.has(v) {
		s.insert(v)
		return
	}
	s.bitmap[v/64] &^= 1 << (v % 64)
	s.count--
	s.listed = s.count == 0
}

// recounted follows a pass over the bitmap that left count members.
func (s *set) recounted(k *kernel.Set, count int) {
	s.count, s.listed = count, count <= len(s.list)/2
	if s.listed && count > 0 {
		k.List(s.bitmap, 0, s.list[:cap(s.list)])
	}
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

func (p *permit) allows(v uint32) bool { return p.word(int(v/64))>>(v%64)&1 != 0 }
