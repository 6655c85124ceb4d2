package panel

import (
	"math/bits"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/word"
)

// Carry is what a product does to numbers. The zero value does nothing.
type Carry struct {
	// Y(j) becomes the Sum of X(i) over the arcs from i to j.
	Y   *Numbers
	X   Term
	Sum backend.Arithmetic

	counts, parents bool
	// names, if not nil, has what to record for each parent.
	names []uint32
}

// Counts is the carry of [backend.PlusAnd].
func Counts(y *Numbers) Carry { return Carry{Y: y, X: Term{Constant: 1}, counts: true} }

// Parents is the carry of [backend.AnyParent]. A parent v is recorded as names[v],
// or as v if names is nil.
func Parents(y *Numbers, names []uint32) Carry { return Carry{Y: y, parents: true, names: names} }

// termSource tells where a panel's terms are. That of lane 64j+k at vertex v is
// element v·pitch + first + j·wordPitch + k of data.
type termSource struct {
	data                    []byte
	pitch, first, wordPitch int
}

// prepareCarry finds the terms for the product of in.
func (w *work) prepareCarry(in *panel, f filter, pull bool) {
	s := &w.stepping
	x, size := s.Carry.X, s.Carry.Y.typ.Size()
	switch {
	case s.Carry.parents:
	case len(x.Data) == 0:
		s.x = termSource{data: word.Cast[byte](w.constant[:])}
		fillNumbers(s.x.data[:min(w.width, 64)*size], size, x.Constant)
	case x.Narrow || &x.Data[0] == &s.Carry.Y.data[0] && w.overlap(in, f, pull):
		w.snapshot = room(w.snapshot, in.n*w.width*size)
		s.x = termSource{w.snapshot, w.width, 0, 64}
		for _, v := range w.source(in).list {
			row := w.snapshot[int(v)*w.width*size:][:w.width*size]
			if x.Narrow {
				fillNumbers(row, size, numberAt(x.Data, size, int(v)))
			} else {
				copy(row, x.Data[(int(v)*s.In.width+w.first)*size:])
			}
		}
	default:
		s.x = termSource{x.Data, s.In.width, w.first, 64}
	}
}

// overlap reports whether f allows a bit of in, so that a product in place could
// overwrite a term before it has read it. That of a search never does. It indexes only
// the panel that the product will.
func (w *work) overlap(in *panel, f filter, pull bool) bool {
	if !f.exists() {
		return true
	}
	both := &w.sifting
	if pull && f.confines() {
		both.from, both.gate = w.members(f), w.gate(filter{panel: in})
	} else {
		both.from, both.gate = w.source(in), w.gate(f)
	}
	w.run((*counting)(both), tasksFor(both.from.size), visitFactor*w.lineCost()*float64(both.from.size))
	*both = sifting{}
	return slices.ContainsFunc(w.parts, func(p part) bool { return p.n > 0 })
}

// counting is sifting that keeps only the number of vertices.
type counting sifting

func (c *counting) do(w *work, self *worker, task int) {
	w.parts[task].n = len((*sifting)(c).selectTask(w, self, task))
}

// addTerms adds terms from the reach kernel to the j-th word of their lines in sums, and
// moves their numbers. Targets and sources, unless nil, have the vertex of each line.
func (w *work) addTerms(self *worker, terms []term, j int, sums []uint64, targets, sources []uint32) {
	s := &w.stepping
	if len(terms) == 0 {
		return
	}
	if s.Xor {
		for _, t := range terms {
			sums[t.to*w.stride+j] ^= t.lanes
		}
		return
	}
	y, how := s.Carry.Y, &self.addressing
	*how = addressing{toPitch: y.width, toFirst: w.first + 64*j, fromPitch: s.x.pitch, fromFirst: s.x.first + j*s.x.wordPitch}
	if s.Carry.parents {
		how.fromPitch, how.fromFirst = 1, 0
	} else if s.Accumulate || s.Carry.counts {
		how.kept = ^uint64(0)
	}
	w.address(terms, sums[j:], targets, sources, how)
	if s.Carry.parents {
		recordParents(terms, word.Cast[uint32](y.data), s.Carry.names)
	} else {
		carryFor(w.Set, y.typ, s.Carry.Sum)(terms, y.data, s.x.data)
	}
}

func recordParents(terms []term, parents, names []uint32) {
	for _, t := range terms {
		for lanes := t.lanes &^ t.old; lanes != 0; lanes &= lanes - 1 {
			parents[t.to+bits.TrailingZeros64(lanes)] = placeOf(names, uint32(t.from))
		}
	}
}
