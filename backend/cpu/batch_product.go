package cpu

import (
	"context"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/panel"
)

func (l *loaded) multiplyBatch(ctx context.Context, p backend.Product) (backend.Kernel, error) {
	var carry panel.Carry
	switch p.Semiring {
	case backend.OrAnd:
		if l.chooseForm(&p) == byLane {
			return l.multiplyLanes(ctx, p)
		}
	case backend.PlusAnd:
		carry = panel.Counts(p.Values.(*batchNumbers).Numbers)
	case backend.AnyParent:
		carry = panel.Parents(p.Values.(*batchNumbers).Numbers, p.In.(*batch).space.Order.ToOld())
	}
	return l.multiplyPanels(ctx, p, carry)
}

func (l *loaded) multiplyPanels(ctx context.Context, p backend.Product, carry panel.Carry) (backend.Kernel, error) {
	product := panel.Product{
		In: p.In.(*batch).read(byVertex).panels, Matrix: (*forwardRows)(l),
		Direction: p.Direction, Xor: p.Semiring == backend.XorAnd, Carry: carry,
	}
	if p.Transposed {
		product.Matrix = (*backwardRows)(l)
	}
	out, write := p.Out.(*batch).writePanels(&p.Write)
	product.Write = write
	if out.Multiply(ctx, product) {
		return pullKernel, ctx.Err()
	}
	return pushKernel, ctx.Err()
}

// forwardRows and backwardRows are a matrix and its transpose for package panel.
type (
	forwardRows  loaded
	backwardRows loaded
)

func (m *forwardRows) Along() panel.Rows   { return (*loaded)(m).panelRows(false) }
func (m *forwardRows) Against() panel.Rows { return (*loaded)(m).panelRows(true) }
func (m *forwardRows) MayPull() bool {
	_, against := (*loaded)(m).sides(false)
	return (*loaded)(m).mayPull(against)
}

func (m *backwardRows) Along() panel.Rows   { return (*loaded)(m).panelRows(true) }
func (m *backwardRows) Against() panel.Rows { return (*loaded)(m).panelRows(false) }
func (*backwardRows) MayPull() bool         { return true }

func (l *loaded) panelRows(transpose bool) panel.Rows {
	if transpose && !l.backward.hasRows.Load() {
		l.stored.Symmetric() // which may spare the transpose
	}
	a, _ := l.sides(transpose)
	a.ready()
	return panel.Rows{Offsets: a.offsets, Indices: a.indices}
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
// form once to stay has cost as much as to convert, as in the ski-rental problem. So
// conversions at most double the time, whatever the program does.
func (l *loaded) chooseForm(p *backend.Product) form {
	w, u := p.Out.(*batch), p.In.(*batch)
	h, count, operands := u.history, float64(u.count()), w.operandsOf(&p.Write, u, nil)
	if p.Direction == backend.Pull {
		return byVertex
	}
	if u.has(byVertex) && count > 0 {
		h.sharing = count / float64(u.panels.Lines())
	}
	along, _ := l.sides(p.Transposed)
	lines, degree := count/max(h.sharing, 1), along.ready().meanDegree()
	l.missTiles(along, lines*degree)
	laneCost := w.laneStepCost(along, count)
	for _, o := range operands {
		if o != nil && o.converted.Load() != 0 {
			laneCost += w.costs.convert * float64(o.converted.Swap(0))
		}
	}
	gain := w.panels.StepCost(lines, degree) - laneCost

	now, other := operands.form(), byLane
	if now == byLane {
		other, gain = byVertex, -gain
	}
	price := w.costs.convert * float64(operands.lacking(other)-operands.lacking(now))
	if other == byLane {
		price += w.costs.laneBit * float64(w.space.Len) * float64(w.width)
	}
	h.regret = max(h.regret+gain, 0)
	if h.regret > price {
		now, h.regret = other, 0
	}
	w.history = h
	return now
}

// laneStepCost is [panel.Batch.StepCost] for a frontier of count bits, by lane.
func (w *batch) laneStepCost(along *adjacency, count float64) float64 {
	c, width := w.costs, float64(w.width)
	each := c.vertex + c.edge*along.meanDegree()
	if along.tiles.get() != nil {
		each = c.tileVertex
	}
	cost := width*c.lane + min(count*each, width*float64(w.space.Len)*c.pullVertex)
	return cost / float64(min(w.b.machine().ThreadsFor(cost), w.width))
}
