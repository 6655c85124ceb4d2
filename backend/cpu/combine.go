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
			for _, v := range list {
				if k := int(v / 64); (apply(c.Operator, a.bitmap[k], b.bitmap[k])&mask.word(k))>>(v%64)&1 != 0 {
					t.insert(v)
				}
			}
		}
	} else {
		for k := range t.bitmap {
			t.bitmap[k] = apply(c.Operator, a.bitmap[k], b.bitmap[k]) & mask.word(k)
		}
		t.recounted(w.b.kernels, kernel.Count(t.bitmap))
	}
	w.commit(&c.Write, &mask, false)
	return nil
}

// update computes w = w operator b in place, where that costs only as much as b
// does: it is how a traversal keeps its visited or unvisited set.
func (w *bitVector) update(operator backend.Operator, b *bitVector, accumulate bool) (done bool) {
	switch {
	case operator == backend.Or && b.listed:
		w.insertAll(w.b.kernels, b.members())
	case operator == backend.Or:
		count, bitmap := 0, w.bitmap
		for k, word := range b.bitmap[:len(bitmap)] {
			word |= bitmap[k]
			bitmap[k], count = word, count+bits.OnesCount64(word)
		}
		w.recounted(w.b.kernels, count)
	case operator == backend.And || accumulate || !b.listed || w.listed && w.count <= 8*b.count+64:
		return false
	default:
		for _, v := range b.members() {
			if operator == backend.Xor || w.has(v) {
				w.toggle(v)
			}
		}
	}
	return true
}

// candidates returns lists that hold each bit of the result, if there are such.
func candidates(operator backend.Operator, a, b *set) (first, second []uint32, ok bool) {
	switch {
	case operator == backend.And && b.listed && b.count <= a.count:
		return b.members(), nil, true
	case (operator == backend.And || operator == backend.AndNot) && a.listed:
		return a.members(), nil, true
	case a.listed && b.listed:
		return a.members(), b.members(), true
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
