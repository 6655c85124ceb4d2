package cpu

import (
	"math/bits"

	"github.com/boolblas/boolblas/backend"
)

// count computes a product over (⊕, ∧) or (+, ∧) into t. These need each term,
// so a pull cannot stop at its first hit, and gains only from its threads.
func (s *stepper) count(p *backend.Product, u *bitVector, t *set) backend.Kernel {
	s.counts = nil
	s.listIfFew(u)
	if p.Semiring == backend.PlusAnd {
		s.counts = p.Values.(*values).data
		s.resetCounts(&p.Write)
	}
	c := &s.b.costs
	allowed := float64(s.mask.count) / float64(max(64*len(s.dense), 1))
	pull := c.pullWord*float64(len(s.dense)) + c.pushEdge*allowed*float64(len(s.along.indices))
	if p.Direction == backend.Pull ||
		p.Direction == backend.Auto && s.l.mayPull(s.against) && pull/float64(s.threads) < 2*c.push(u.count, s.frontierEdges()) {
		s.against.ready()
		t.recounted(s.runWords((*stepper).countTask, s.worthSharing(pull)))
		return pullKernel
	}
	s.listFrontier(u)
	s.countByPushing(t)
	return pushKernel
}

// resetCounts zeroes the counts that the write does not keep or add to.
func (s *stepper) resetCounts(write *backend.Write) {
	inside, outside := allIf(!write.Accumulate), allIf(write.Replace)
	for w := range s.dense {
		allowed := s.mask.word(w)
		for word := allowed&inside | ^allowed&outside; word != 0; word &= word - 1 {
			s.counts[64*w+bits.TrailingZeros64(word)] = 0
		}
	}
}

func (s *stepper) countByPushing(t *set) {
	for k, v := range s.list {
		if k%256 == 0 && s.ctx.Err() != nil {
			return
		}
		for _, u := range s.along.row(v) {
			if s.mask.allows(u) {
				t.insert(u)
				if s.counts != nil {
					s.counts[u]++
				}
			}
		}
	}
	if s.counts == nil {
		s.keepOdd(t)
	}
}

// keepOdd turns the vertices that were hit into those hit an odd number of times.
func (s *stepper) keepOdd(t *set) {
	for _, k := range t.words {
		t.bitmap[k] = 0
	}
	for _, v := range s.list {
		for _, u := range s.along.row(v) {
			if s.mask.allows(u) {
				t.bitmap[u/64] ^= 1 << (u % 64)
			}
		}
	}
	t.relist()
}

func (s *stepper) countTask(w *worker, task int) {
	lo, hi := s.wordRange(task)
	for k := lo; k < hi; k++ {
		var found uint64
		for todo := s.against.nonEmpty[k] & s.mask.word(k); todo != 0; todo &= todo - 1 {
			v := uint32(64*k + bits.TrailingZeros64(todo))
			var terms uint64
			for _, u := range s.against.row(v) {
				terms += s.bitmap[u/64] >> (u % 64) & 1
			}
			if s.counts != nil {
				s.counts[v] += uint32(terms)
				terms = min(terms, 1)
			}
			found |= terms & 1 << (v % 64)
		}
		s.dense[k] = found
	}
	s.finishWords(w, lo, hi)
}
