package panel

import (
	"math/bits"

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
func (w *work) prepareCarry(in *panel, input source, f filter) {
	s := &w.stepping
	x, size := s.Carry.X, s.Carry.Y.typ.Size()
	switch {
	case s.Carry.parents:
	case len(x.Data) == 0:
		s.x = termSource{data: word.Cast[byte](w.constant[:])}
		fillNumbers(s.x.data[:min(w.width, 64)*size], size, x.Constant)
	case x.Narrow || &x.Data[0] == &s.Carry.Y.data[0] && w.overlap(in, f):
		w.snapshot = room(w.snapshot, in.n*w.width*size)
		s.x = termSource{w.snapshot, w.width, 0, 64}
		for _, v := range input.list {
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
// overwrite a term before it has read it. That of a search never does.
func (w *work) overlap(in *panel, f filter) bool {
	if !f.exists() {
		return true
	}
	w.restrict(&w.spare, in, f)
	defer w.spare.reset()
	return w.spare.count > 0
}

// reachedArc is an arc along which some lanes of one word move.
type reachedArc struct {
	lanes         uint64
	target, owner uint32
}

// addTerms adds into sums, and into the carry, the arcs to targets from the
// vertices that own those lines of in. It marks and lists targets as pushGo does.
func (w *work) addTerms(self *worker, targets, owners []uint32, in *source, touched []uint32) (n int) {
	s := &w.stepping
	for j := range w.words() {
		arcs := keepReached(self.reached[:], targets, owners, in.lines[j:], &s.gate, j, w.stride)
		terms := self.terms[:len(arcs)]
		n += markTerms(terms, arcs, s.sums.lines[j:], w.stride, w.marks, touched[n:], s.Xor)
		if s.Carry.Y != nil {
			w.carry(terms, arcs, in, j)
		}
	}
	return n
}

// keepReached returns, in buffer, the arcs whose j-th word has a lane that the gate allows.
func keepReached(buffer []reachedArc, targets, owners []uint32, in []uint64, g *gate, j, stride int) []reachedArc {
	mask, pick, flip, n := g.lines[j:], g.pick, g.flip, 0
	for k, v := range targets {
		owner := owners[k]
		lanes := in[int(owner)*stride] & (mask[int(uint64(v)&pick)*stride] ^ flip)
		buffer[n] = reachedArc{lanes, v, owner}
		n += nonZero(lanes)
	}
	return buffer[:n]
}

// markTerms adds the arcs' lanes to one word of each line of sums, and notes in
// terms which lanes had a term before.
func markTerms(terms []term, arcs []reachedArc, sums []uint64, stride int, marks []uint8, touched []uint32, xor bool) (n int) {
	var cancel uint64
	if xor {
		cancel = ^cancel
	}
	for k, a := range arcs {
		sum := &sums[int(a.target)*stride]
		old := *sum & a.lanes
		*sum = (*sum | a.lanes) &^ (old & cancel)
		terms[k].old = old
		touched[n] = a.target
		n += int(marks[a.target] ^ 1)
		marks[a.target] = 1
	}
	return n
}

// carry moves the numbers of the j-th word along the arcs.
func (w *work) carry(terms []term, arcs []reachedArc, in *source, j int) {
	s := &w.stepping
	y, first := s.Carry.Y, w.first+64*j
	if in.layout == byPosition {
		for k := range arcs {
			arcs[k].owner = in.list[arcs[k].owner]
		}
	}
	if s.Carry.parents {
		recordParents(word.Cast[uint32](y.data)[first:], y.width, terms, arcs, s.Carry.names)
		return
	}
	var keep uint64
	if s.Accumulate || s.Carry.counts {
		keep = ^keep
	}
	width, pitch, from := y.width, s.x.pitch, s.x.first+j*s.x.wordPitch
	for k, a := range arcs {
		t := &terms[k]
		*t = term{int(a.target)*width + first, int(a.owner)*pitch + from, a.lanes, t.old | a.lanes&keep}
	}
	carryFor(w.Set, y.typ, s.Carry.Sum)(terms, y.data, s.x.data)
}

func recordParents(parents []uint32, width int, terms []term, arcs []reachedArc, names []uint32) {
	for k, a := range arcs {
		parent := a.owner
		if names != nil {
			parent = names[parent]
		}
		for lanes := a.lanes &^ terms[k].old; lanes != 0; lanes &= lanes - 1 {
			parents[int(a.target)*width+bits.TrailingZeros64(lanes)] = parent
		}
	}
}
