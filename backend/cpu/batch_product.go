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
