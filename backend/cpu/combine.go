package cpu

import (
	"math/bits"

	"github.com/boolblas/boolblas/backend"
)

func (w *bitVector) Combine(c backend.Combination) error {
	a, b := c.A.(*bitVector), c.B.(*bitVector)
	if w == b && c.Operator != backend.AndNot {
		a, b = b, a
	}
	if w == a && w != b && c.Mask == nil && w.update(c.Operator, b, c.Accumulate) {
		return nil
	}
	mask, t := w.permit(&c.Write), w.begin()
	first, second, listed := candidates(c.Operator, &a.set, &b.set)
	if m := listedMask(&c.Write); m != nil && !c.Complement && (!listed || len(m.words) < len(first)+len(second)) {
		first, second, listed = m.words, nil, true
	}
	if listed {
		t.combineWords(truthOf(c.Operator), a.bitmap, b.bitmap, &mask, first)
		t.combineWords(truthOf(c.Operator), a.bitmap, b.bitmap, &mask, second)
	} else {
		t.combineAll(truthOf(c.Operator), a.bitmap, b.bitmap, &mask)
	}
	w.commit(&c.Write, &mask, false)
	return nil
}

// update computes w = w operator b in place, where that costs only as much as b
// does: it is how a traversal keeps its visited or unvisited set.
func (w *bitVector) update(operator backend.Operator, b *bitVector, accumulate bool) (done bool) {
	switch {
	case operator == backend.And || accumulate && operator != backend.Or:
		return false
	case b.listed:
		w.merge(operator, &b.set)
	case operator == backend.AndNot && w.listed:
		return false
	default:
		w.combineAll(truthOf(operator), w.bitmap, b.bitmap, &permit{})
	}
	return true
}

// candidates returns lists of words that hold each bit of the result, if there are such.
func candidates(operator backend.Operator, a, b *set) (first, second []uint32, ok bool) {
	switch {
	case operator == backend.And && b.listed && (!a.listed || len(b.words) <= len(a.words)):
		return b.words, nil, true
	case (operator == backend.And || operator == backend.AndNot || a == b) && a.listed:
		return a.words, nil, true
	case a.listed && b.listed:
		return a.words, b.words, true
	}
	return nil, nil, false
}

// truth is an operator as a sum over GF(2), which a loop computes with no branch.
// Each field is all ones if its term is in the sum.
type truth struct{ a, b, both uint64 }

func truthOf(operator backend.Operator) truth {
	return truth{allIf(operator != backend.And), allIf(operator == backend.Or || operator == backend.Xor), allIf(operator != backend.Xor)}
}

func (t truth) of(a, b uint64) uint64 { return a&t.a ^ b&t.b ^ a&b&t.both }

func apply(operator backend.Operator, a, b uint64) uint64 { return truthOf(operator).of(a, b) }

// combineWords adds some words of a result to s, which is listed.
func (s *set) combineWords(t truth, a, b []uint64, mask *permit, words []uint32) {
	for _, k := range words {
		s.add(k, t.of(a[k], b[k])&mask.word(int(k)))
	}
}

// combineAll sets s to a whole result.
func (s *set) combineAll(t truth, a, b []uint64, mask *permit) {
	bitmap, count := s.bitmap, 0
	a, b = a[:len(bitmap)], b[:len(bitmap)]
	for k := range bitmap {
		word := t.of(a[k], b[k]) & mask.word(k)
		bitmap[k] = word
		count += bits.OnesCount64(word)
	}
	s.recounted(count)
}
