package cpu

import "github.com/boolblas/boolblas/backend"

// This file chooses the form of a batch.

// batchOperands is the batches that an operation reads. Some may be nil.
type batchOperands [4]*batch

// operandsOf lists those of a write of x and y into w.
func (w *batch) operandsOf(write *backend.Write, x, y *batch) batchOperands {
	mask, _ := write.Mask.(*batch)
	if overwrites(write) {
		w = nil
	}
	return batchOperands{x, y, mask, w}
}

// lanesPrice estimates the nanoseconds that it takes to make room for w's lanes.
func (w *batch) lanesPrice() float64 {
	if w.lanes != nil {
		return 0
	}
	return w.costs.laneBit * float64(w.space.Len) * float64(w.width)
}

// history is what a traversal has learnt of its form. A product hands it from its
// input to its output.
type history struct {
	// regret is the time, in nanoseconds, that the other form would have saved of late.
	regret float64
	// sharing is the bits in a line of the frontier, when it last had lines.
	sharing float64
}

// chooseForm returns the form in which to run a product over (∨, ∧). It changes
// form once staying has cost as much as converting, as in the ski-rental problem. So
// a program that keeps asking for the other form loses only a constant factor.
func (l *loaded) chooseForm(p *backend.Product) form {
	if p.Direction == backend.Pull {
		return byVertex
	}
	w, u := p.Out.(*batch), p.In.(*batch)
	h, operands := u.history, w.operandsOf(&p.Write, u, nil)
	if u.has(byVertex) && u.count() > 0 {
		h.sharing = float64(u.count()) / float64(u.panels.Lines())
	}
	gain := l.laneGain(p, max(h.sharing, 1)) - w.costs.convert*float64(operands.takeConverted())
	now, other, price := byVertex, byLane, operands.price(byLane)-operands.price(byVertex)
	switch {
	case price < 0:
		// A program that takes a new output for each level would pay for lanes each time.
		now, other, price, gain = byLane, byVertex, -price, w.lanesPrice()-gain
	case w.width > narrowBatch:
		price += w.lanesPrice()
	}
	h.regret = max(h.regret+gain, 0)
	if h.regret > price {
		now, h.regret = other, 0
	}
	w.history = h
	return now
}

// laneGain estimates the nanoseconds that a level of a search saves if it runs by lane.
func (l *loaded) laneGain(p *backend.Product, sharing float64) float64 {
	w, count := p.Out.(*batch), float64(p.In.(*batch).count())
	along, _ := l.sides(p.Transposed)
	if along != l.forward && !along.hasRows.Load() {
		return 0 // the product may find that the matrix is symmetric, and needs no transpose
	}
	lines, degree := count/sharing, along.ready().meanDegree()
	l.missTiles(along, lines*degree)
	laneCost := w.laneStepCost(along, count)
	if w.width <= narrowBatch {
		return laneCost
	}
	return w.panels.StepCost(lines, degree) - laneCost
}

// price estimates the nanoseconds that it takes to give each operand form f.
func (o batchOperands) price(f form) (price float64) {
	for _, u := range o {
		if u == nil || u.has(f) {
			continue
		}
		moves := u.count()
		if f == byVertex {
			moves = min(moves, u.lanes.transposeMoves())
		}
		price += u.costs.convert * float64(moves)
	}
	return price
}

// takeConverted returns the bits that readers have converted since the last call.
func (o batchOperands) takeConverted() (bits int64) {
	for _, u := range o {
		if u != nil && u.converted.Load() != 0 {
			bits += u.converted.Swap(0)
		}
	}
	return bits
}

// laneStepCost is [panel.Batch.StepCost] for a frontier of count bits, by lane.
func (w *batch) laneStepCost(along *adjacency, count float64) float64 {
	c, width := w.costs, float64(w.width)
	each := c.vertex + c.edge*along.meanDegree()
	if along.tiles.get() != nil {
		each = c.tileVertex
	}
	bits := width * float64(w.space.Len)
	each *= 1 + c.missing*min(bits/cachedLaneBits, 1)
	cost := width*c.lane + min(count*each, bits*c.pullVertex)
	return cost / float64(w.laneThreads(cost))
}
