package cpu

import (
	"math/bits"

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
	if first, second, ok := candidates(c.Operator, &a.set, &b.set); ok {
		for _, list := range [...][]uint32{first, second} {
			for _, k := range list {
				t.add(k, apply(c.Operator, a.bitmap[k], b.bitmap[k])&mask.word(int(k)))
			}
		}
	} else {
		for k := range t.bitmap {
			t.bitmap[k] = apply(c.Operator, a.bitmap[k], b.bitmap[k]) & mask.word(k)
		}
		t.recounted(kernel.Count(t.bitmap))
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
	case operator == backend.Or:
		count, bitmap := 0, w.bitmap
		for k, word := range b.bitmap[:len(bitmap)] {
			word |= bitmap[k]
			bitmap[k], count = word, count+bits.OnesCount64(word)
		}
		w.recounted(count)
	default:
		return false
	}
	return true
}

// candidates returns lists of words that hold each bit of the result, if there are such.
func candidates(operator backend.Operator, a, b *set) (first, second []uint32, ok bool) {
	switch {
	case operator == backend.And && b.listed && (!a.listed || len(b.words) <= len(a.words)):
		return b.words, nil, true
	case (operator == backend.And || operator == backend.AndNot) && a.listed:
		return a.words, nil, true
	case a.listed && b.listed:
		return a.words, b.words, true
	}
	return nil, nil, false
}

func apply(operator backend.Operator, a, b uint64) uint64 {
	switch operator {
	case backend.Or:
		return a | b
	case backend.And:
		return a & b
	case backend.AndNot:
		return a &^ b
	}
	return a ^ b
}
