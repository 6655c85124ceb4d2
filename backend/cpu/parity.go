package cpu

import (
	"math/bits"

	"github.com/boolblas/boolblas/backend"
)

// parity computes a product over (⊕, ∧) into t. It needs each term, so a pull
// cannot stop at its first hit, and gains only from its threads.
func (s *stepper) parity(direction backend.Direction, u *bitVector, t *set) backend.Kernel {
	s.listIfFew(u)
	c := &s.b.costs
	allowed := float64(s.mask.count) / float64(max(64*len(s.dense), 1))
	pull := c.pullWord*float64(len(s.dense)) + c.pushEdge*allowed*float64(len(s.along.indices))
	if direction == backend.Pull ||
		direction == backend.Auto && s.l.mayPull(s.against) && pull/float64(s.threads) < 2*c.push(u.count, s.frontierEdges()) {
		s.against.ready()
		t.recounted(s.runWords((*stepper).pullParity, s.worthSharing(pull)))
		return pullKernel
	}
	s.listFrontier(u)
	s.pushParity(t)
	return pushKernel
}

// pushParity first lists the words that are hit, as a word may pass through zero.
func (s *stepper) pushParity(t *set) {
	s.eachAllowedEdge(t.insert)
	for _, k := range t.words {
		t.bitmap[k] = 0
	}
	s.eachAllowedEdge(func(v uint32) { t.bitmap[v/64] ^= 1 << (v % 64) })
	t.relist()
}

func (s *stepper) eachAllowedEdge(visit func(target uint32)) {
	const rowsPerCheck = 256
	for k, u := range s.list {
		if k%rowsPerCheck == 0 && s.ctx.Err() != nil {
			return
		}
		for _, v := range s.along.row(u) {
			if s.mask.allows(v) {
				visit(v)
			}
		}
	}
}

func (s *stepper) pullParity(w *worker, lo, hi int) {
	for k := lo; k < hi; k++ {
		var found uint64
		for todo := s.against.nonEmpty[k] & s.mask.word(k); todo != 0; todo &= todo - 1 {
			v := uint32(64*k + bits.TrailingZeros64(todo))
			var terms uint64
			for _, u := range s.against.row(v) {
				terms ^= s.bitmap[u/64] >> (u % 64)
			}
			found |= terms & 1 << (v % 64)
		}
		s.dense[k] = found
	}
	s.finishWords(w, lo, hi, s.b.kernels.Count(s.dense[lo:hi]))
}
