package cpu

import (
	"math/bits"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/kernel"
	"github.com/boolblas/boolblas/backend/cpu/internal/numeric"
)

// region is the vertices that an operation on numbers covers: those that a mask
// allows, in the listed words or in all.
type region struct {
	permit
	n      int
	words  []uint32
	listed bool
	exact  bool // the listed words are those of bitmap that are not zero
}

func everywhere(n int) region { return region{permit: permit{count: n}, n: n} }

// regionOf returns the members of s, which has n places.
func regionOf(s *set, n int) region {
	return region{permit{bitmap: s.bitmap, count: s.count}, n, s.words, s.listed, s.listed}
}

// maskRegion returns what a mask allows, unless it is not one of this backend's vectors.
func maskRegion(mask backend.Vector, complement bool, n int) (r region, own bool) {
	if mask == nil {
		return everywhere(n), true
	}
	v, own := mask.(*bitVector)
	switch {
	case !own:
		return r, false
	case complement:
		return region{permit: permit{bitmap: v.bitmap, flip: ^uint64(0), count: n - v.count}, n: n}, true
	}
	return regionOf(&v.set, n), true
}

// span is the number of words to visit.
func (r *region) span() int {
	if r.listed {
		return len(r.words)
	}
	return wordsFor(r.n)
}

// groups lists in room the words from lo to hi of the span that are not empty.
func (r *region) groups(lo, hi int, room []numeric.Group) []numeric.Group {
	if r.exact { // the usual case, a frontier as the mask
		words, bitmap := r.words[lo:hi], r.bitmap
		room = room[:len(words)]
		for k, w := range words {
			room[k] = numeric.Group{At: 64 * int(w), Bits: bitmap[w]}
		}
		return room
	}
	n, last := 0, wordsFor(r.n)-1
	bitmap, flip := r.bitmap, r.flip
	for k := lo; k < hi; k++ {
		w := k
		if r.listed {
			w = int(r.words[k])
		}
		word := ^uint64(0)
		if bitmap != nil {
			word = bitmap[w] ^ flip
		}
		if w == last {
			word &= below(r.n - 64*w)
		}
		room[n] = numeric.Group{At: 64 * w, Bits: word}
		n += kernel.Any(word)
	}
	return room[:n]
}

// appendVertices appends the vertices of some groups.
func appendVertices(dst []uint32, groups []numeric.Group) []uint32 {
	for _, g := range groups {
		for rest := g.Bits; rest != 0; rest &= rest - 1 {
			dst = append(dst, uint32(g.At+bits.TrailingZeros64(rest)))
		}
	}
	return dst
}
