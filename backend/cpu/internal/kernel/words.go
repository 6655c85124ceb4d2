package kernel

import "math/bits"

// Truth is a Boolean operator as a sum over GF(2), which a loop computes with no branch.
// Each field is all ones if its term is in the sum.
type Truth struct{ A, B, Both uint64 }

// Of applies the operator to two words.
func (t Truth) Of(a, b uint64) uint64 { return a&(t.A^b&t.Both) ^ b&t.B }

// Combine applies an operator to each word of a and b, and returns the number of bits in
// out. The three may be the same.
func (s *Set) Combine(out, a, b []uint64, t Truth) (count int) {
	return s.combine(out, a[:len(out)], b[:len(out)], t.A, t.B, t.Both)
}

func combineGo(out, a, b []uint64, termA, termB, both uint64) (count int) {
	a, b = a[:len(out)], b[:len(out)]
	for i := range out {
		word := Truth{termA, termB, both}.Of(a[i], b[i])
		out[i] = word
		count += bits.OnesCount64(word)
	}
	return count
}

func weighGo(words []uint64, weights []uint32) (sum uint64) {
	for i, weight := range weights[:len(words)] {
		sum += uint64(bits.OnesCount64(words[i])) * uint64(weight)
	}
	return sum
}

func uniteGo(words []uint32, into, from []uint64) (added int) {
	from = from[:len(into)]
	for _, w := range words {
		added += bits.OnesCount64(from[w] &^ into[w])
		into[w] |= from[w]
	}
	return added
}

func countListedGo(words []uint32, bitmap []uint64) (n int) {
	for _, w := range words {
		n += bits.OnesCount64(bitmap[w])
	}
	return n
}

func countGo(words []uint64) (n int) {
	for _, word := range words {
		n += bits.OnesCount64(word)
	}
	return n
}
