package cpu

import (
	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/kernel"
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
		t.combineAll(w.b.kernels, truthOf(c.Operator), a.bitmap, b.bitmap, &mask)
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
		w.merge(w.b.kernels, operator, &b.set)
	case operator == backend.AndNot && w.listed:
		return false
	default:
		w.combineAll(w.b.kernels, truthOf(operator), w.bitmap, b.bitmap, &permit{})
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

func truthOf(operator backend.Operator) kernel.Truth {
	return kernel.Truth{
		A:    allIf(operator != backend.And),
		B:    allIf(operator == backend.Or || operator == backend.Xor),
		Both: allIf(operator != backend.Xor),
	}
}

// combineWords adds some words of a result to s, which is listed.
func (s *set) combineWords(t kernel.Truth, a, b []uint64, mask *permit, words []uint32) {
	for _, k := range words {
		s.add(k, t.Of(a[k], b[k])&mask.word(int(k)))
	}
}

// combineAll sets s to a whole result.
func (s *set) combineAll(k *kernel.Set, t kernel.Truth, a, b []uint64, mask *permit) {
	count := k.Combine(s.bitmap, a, b, t)
	if mask.bitmap != nil {
		count = mask.restrict(k, s.bitmap, s.bitmap, 0)
	}
	s.recounted(count)
}
