package cpu

import "github.com/boolblas/boolblas/backend/cpu/internal/kernel"

// pull has each vertex that the mask allows look for a neighbour in s.bitmap. It
// fills s.dense, and returns how many vertices it found. Cost is in nanoseconds.
func (s *stepper) pull(cost float64) int {
	s.against.ready()
	return s.runWords((*stepper).pullBlock, s.worthSharing(cost))
}

// pullBlock pulls for one range of words: on the columns first, and then on the
// rows of the vertices that are still open.
func (s *stepper) pullBlock(w *worker, lo, hi int) {
	k, a := s.b.kernels, s.against
	found := s.dense[lo:hi]
	clear(found)
	open := w.open[:hi-lo]
	left := s.mask.restrict(k, open, a.nonEmpty[lo:hi], lo)
	if left == 0 {
		return
	}

	var parents []uint32
	if s.parents != nil {
		parents = s.parents[64*lo:]
	}
	// A probe reads the column under each word, which pays while enough vertices are open.
	columns, probed := a.columns.get(), 0
	for ; probed < len(columns) && left >= s.b.costs.probeFill*len(open); probed++ {
		c := &columns[probed]
		open = open[:min(hi, len(c.more))-lo]
		var ahead []uint32
		if probed+1 < len(columns) && len(a.indices) > cachedEdges {
			ahead = columns[probed+1].under(lo, hi)
		}
		left = k.Probe(open, found, c.more[lo:], c.neighbours[64*lo:], s.bitmap, parents, w.vertices, ahead)
	}
	if left > 0 {
		n := k.List(open, 64*lo, w.vertices)
		n = k.Scan(w.vertices[:n], s.ownersOf(w), a.offsets, a.indices, probed, s.bitmap)
		kernel.Mark(w.vertices[:n], s.dense)
		s.recordParents(w, n)
	}
	s.finishWords(w, lo, hi, k.Count(found))
}
