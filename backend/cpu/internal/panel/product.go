package panel

import (
	"context"

	"github.com/boolblas/boolblas/backend"
)

// Rows is a matrix or its transpose, as compressed sparse rows that are sorted.
type Rows struct {
	Offsets []int64
	Indices []uint32
}

func (r Rows) degree(v uint32) int64 { return r.Offsets[v+1] - r.Offsets[v] }

// Matrix gives the rows that a product pushes along, and those that it pulls on.
type Matrix interface {
	Along() Rows
	// Against may have to build the transpose. Unless a pull is forced, it is called
	// only if MayPull is true.
	Against() Rows
	MayPull() bool
}

// Product is a masked product, as in package backend.
type Product struct {
	Write
	In        *Batch
	Matrix    Matrix
	Direction backend.Direction
	// Xor sums the bits with ⊕.
	Xor bool
	// Carry, if it has a Y, moves numbers along the arcs too.
	Carry Carry
}

// stepping is the state of the product of one panel.
type stepping struct {
	ctx context.Context
	Product
	// byTerms is set if each term is handled by itself, with no early exit.
	byTerms bool
	rows    Rows
	gate    gate
	// from is the input of a push, or the candidates of a pull.
	from source
	// in is the input of a pull, by vertex, and live its lanes.
	in   []uint64
	live line
	// sums is the result of a push, or of a pull that is not by terms.
	sums *table
	// x is where the terms of a carry are.
	x termSource
	// Task k of a push has the targets from cuts[k] up to cuts[k+1].
	cuts []uint32
}

// Multiply writes a product into b, and reports whether any of it was pulled. If
// ctx ends first, b holds anything.
func (b *Batch) Multiply(ctx context.Context, p Product) (pulled bool) {
	if p.Carry.counts {
		p.Carry.Y.zeroCounts(p.Write)
	}
	w := b.takeWork()
	s := &w.stepping
	s.ctx, s.Product, s.byTerms = ctx, p, p.Xor || p.Carry.Y != nil
	for k := range b.panels {
		w.focus(b.width, k)
		dst, in, f := &b.panels[k], &p.In.panels[k], p.filter(k)
		result := w.output(dst, p.Write)
		if in.count == 0 || b.n == 0 {
			result.reset()
		} else if w.multiply(result, in, f) {
			pulled = true
		}
		if p.Carry.Y != nil {
			w.noteWritten(p.Carry.Y, result, p.Carry.counts)
		}
		w.commit(dst, result, f, p.Write, p.Xor)
	}
	*s = stepping{cuts: s.cuts}
	w.release()
	return pulled || p.Direction == backend.Pull
}

// multiply sets dst to the product of in, where f allows.
func (w *work) multiply(dst, in *panel, f filter) (pulled bool) {
	s, input := &w.stepping, w.source(in)
	s.live = in.live
	pulled, cost := w.plan(input, f)
	if s.Carry.Y != nil {
		w.prepareCarry(in, f, pulled)
	}
	switch {
	case !pulled:
		w.push(dst, input, f, cost)
	case s.byTerms:
		w.pullTerms(dst, in, f, cost)
	default:
		w.pull(dst, in, f, cost)
	}
	return pulled
}

// plan chooses a direction, and estimates its time on one thread.
func (w *work) plan(input source, f filter) (pull bool, cost float64) {
	s, visit := &w.stepping, visitFactor*w.lineCost()
	pushArc, pullArc := pushFactor*w.lineCost(), pullFactor*w.lineCost()
	if s.byTerms {
		pushArc, pullArc = termCost*float64(w.words()), termCost*float64(w.words())
	}
	rows, arcs := float64(input.size), w.sampleArcs(s.Matrix.Along(), input, openGate)
	pushCost := pushArc*arcs + visit*(rows+min(arcs, float64(w.n)))
	pushTime := pushCost / float64(w.pushThreads(pushCost, rows))
	pullCost := visit / 2 * float64(f.size(w.n)) * (1 + pullSpill*spillOf(w.n, w.stride))
	pullWins := func() bool { return pullCost/float64(w.ThreadsFor(pullCost)) < pushTime }
	if s.Direction == backend.Push || s.Direction == backend.Auto && (!pullWins() || !s.Matrix.MayPull()) {
		return false, pushCost
	}
	candidates, gate := w.region(f)
	pullCost += pullArc * w.sampleArcs(s.Matrix.Against(), candidates, gate)
	if input.layout == byPosition {
		pullCost += visit * rows // to index it
	}
	if s.Direction == backend.Pull || pullWins() {
		return true, pullCost
	}
	return false, pushCost
}

// sampleArcs estimates the arcs of the vertices that a gate allows a live lane. The
// first vertices may be hubs, so the steps between samples start short.
func (w *work) sampleArcs(rows Rows, from source, g gate) (arcs float64) {
	live, longest := w.stepping.live[:w.stride], from.size/samples+1
	for k := 0; k < from.size; {
		step := min(k/2+1, longest, from.size-k)
		v := uint32(k + step/2)
		if from.list != nil {
			v = from.list[v]
		}
		if g.pick == 0 && g.bitmap == nil || g.wants(v, live) {
			arcs += float64(step) * float64(rows.degree(v))
		}
		k += step
	}
	return arcs
}
