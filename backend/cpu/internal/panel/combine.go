package panel

import "github.com/boolblas/boolblas/backend"

// Combine writes x operator y into b. Any of the batches may be the same.
func (b *Batch) Combine(write Write, operator backend.Operator, x, y *Batch) {
	if y == b && operator != backend.AndNot {
		x, y = y, x
	}
	w := b.takeWork()
	for k := range b.panels {
		w.focus(b.width, k)
		dst, f := &b.panels[k], write.filter(k)
		keepsOthers := !f.exists() || !write.Replace
		if x == b && y != b && keepsOthers && operator != backend.And {
			w.combineInPlace(dst, operator, &y.panels[k], f, write.Accumulate)
		} else {
			w.commit(dst, w.combine(dst, operator, &x.panels[k], &y.panels[k], f, write), f, write, false)
		}
	}
	w.release()
}

// combineInPlace computes dst = dst operator y where f allows, at the cost of y.
// That is how a traversal keeps its visited or unvisited set.
func (w *work) combineInPlace(dst *panel, operator backend.Operator, y *panel, f filter, accumulate bool) {
	if f.exists() {
		w.restrict(&w.result, y, f)
		y = &w.result
	}
	switch {
	case operator == backend.Or || operator == backend.Xor && accumulate:
		w.add(dst, y)
	case operator == backend.Xor:
		w.toggle(dst, y)
	case !accumulate:
		w.remove(dst, y)
	}
	w.result.reset()
}

// combine returns a panel that holds what f allows of x operator y.
func (w *work) combine(dst *panel, operator backend.Operator, x, y *panel, f filter, write Write) *panel {
	result, other := w.output(dst, write), &w.second
	switch {
	case x == y && (operator == backend.Or || operator == backend.And):
		w.restrict(result, x, f)
	case operator == backend.Or || operator == backend.Xor:
		w.restrict(other, y, f)
		w.restrict(result, x, f)
		if operator == backend.Or {
			w.add(result, other)
		} else {
			w.toggle(result, other)
		}
	default:
		// The smaller filter goes first, so that the cost is that of the smallest operand.
		g := filter{panel: y, complement: operator == backend.AndNot}
		if f.size(w.n) < g.size(w.n) {
			f, g = g, f
		}
		if f.exists() {
			w.restrict(other, x, g)
			x, g = other, f
		}
		w.restrict(result, x, g)
	}
	other.reset()
	return result
}

// Fill writes into b a result that has each bit set.
func (b *Batch) Fill(write Write) {
	w := b.takeWork()
	for k := range b.panels {
		w.focus(b.width, k)
		dst, f := &b.panels[k], write.filter(k)
		result := w.output(dst, write)
		from, gate := w.region(f)
		w.assign(result, sifting{from: from, gate: gate})
		w.commit(dst, result, f, write, false)
	}
	w.release()
}
