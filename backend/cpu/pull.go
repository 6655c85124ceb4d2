package cpu

import (
	"math/bits"

	"github.com/boolblas/boolblas/backend/cpu/internal/kernel"
)

// pull has each vertex that the mask allows look for a neighbour in s.bitmap.
// It fills s.dense, and returns how many it found.
func (s *stepper) pull(cost float64) int {
	s.against.readyToPull(s.l.repaysLayouts())
	return s.runWords((*stepper).pullTask, s.worthSharing(cost))
}

func (s *stepper) pullTask(w *worker, task int) {
	lo, hi := s.wordRange(task)
	k, a := s.b.kernels, s.against
	found, todo, left := s.dense[lo:hi], w.todo[:hi-lo], 0
	clear(found)
	for i, word := range a.nonEmpty[lo:hi] {
		todo[i] = word & s.mask.word(lo+i)
		left += bits.OnesCount64(todo[i])
	}
	if left == 0 {
		return
	}

	// A probe costs the same for each word, so it pays only while words are full.
	probed := 0
	for ; probed < len(a.columns) && left >= s.b.costs.probeFill*len(todo); probed++ {
		c := &a.columns[probed]
		todo = todo[:min(hi, len(c.more))-lo]
		var parents []uint32
		if s.parents != nil {
			parents = s.parents[64*lo:]
		}
		left = k.Probe(todo, found, c.more[lo:], c.neighbours[64*lo:], s.bitmap, parents)
	}
	if left > 0 {
		n := k.List(todo, 64*lo, w.vertices)
		n = k.Scan(w.vertices[:n], s.ownersOf(w), a.offsets, a.indices, probed, s.bitmap)
		kernel.Mark(w.vertices[:n], s.dense)
		s.adopt(w, n)
	}
	s.finishWords(w, lo, hi)
}
