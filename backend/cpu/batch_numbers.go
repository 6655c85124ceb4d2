package cpu

import (
	"context"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/panel"
	"github.com/boolblas/boolblas/internal/fastpath"
	"github.com/boolblas/boolblas/internal/word"
)

// batchNumbers are several lanes of numbers. A parent is in the user's numbering.
type batchNumbers struct {
	*panel.Numbers
	space backend.Space
}

func (b *Backend) newBatchNumbers(s backend.Space, width int, t backend.Type, fill backend.Word) *batchNumbers {
	return &batchNumbers{panel.NewNumbers(b.machine(), s.Len, width, t, fill), s}
}

// Read implements [backend.Values].
func (x *batchNumbers) Read(lane int, dst []uint32) error {
	return x.ReadLane(lane, word.Cast[byte](dst))
}

func (x *batchNumbers) ReadLane(lane int, dst []byte) error {
	x.Numbers.ReadLane(lane, dst, x.space.Order.ToNew())
	return nil
}

func (x *batchNumbers) WriteLane(lane int, src []byte) error {
	x.Numbers.WriteLane(lane, src, x.space.Order.ToNew())
	return nil
}

func (x *batchNumbers) Gather(elements []backend.Element) error {
	for k, e := range elements {
		elements[k].Value = x.Get(int(e.Lane), x.space.Order.New(e.Index))
	}
	return nil
}

func (x *batchNumbers) Scatter(elements []backend.Element) error {
	for _, e := range elements {
		x.Set(int(e.Lane), x.space.Order.New(e.Index), e.Value)
	}
	return nil
}

func (*batchNumbers) Accepts(f backend.Feature) bool {
	return f == fastpath.Reuse || f == fastpath.Collected
}

func (*batchNumbers) Close() error { return nil }

// panelTerm returns a term of any width. A constant has type t.
func panelTerm(term backend.Term, t backend.Type) panel.Term {
	switch x := term.Numbers.(type) {
	case nil:
		return panel.Term{Constant: term.Constant, Type: t}
	case *batchNumbers:
		return x.Term()
	}
	x := term.Numbers.(*numbers)
	return panel.Term{Data: x.data, Type: x.typ, Narrow: true}
}

func (*Backend) computeBatch(c backend.Computation) error {
	out, own := c.Out.(*batchNumbers)
	if !own || !ownsMask(c.Mask) {
		return backend.ErrSkip
	}
	out.Compute(panelMask(c.Mask, c.Complement), c.Operator, panelTerm(c.X, out.Type()), panelTerm(c.Y, out.Type()))
	return nil
}

func (*Backend) compareBatch(c backend.Comparison) error {
	w, own := c.Out.(*batch)
	if !own || !ownsMask(c.Mask) {
		return backend.ErrSkip
	}
	out, write := w.writePanels(&c.Write)
	out.Compare(write, panelTerm(c.X, c.Type), c.Relation, panelTerm(c.Y, c.Type))
	return nil
}

func (*Backend) reduceBatch(r backend.Reduction) error {
	x, own := r.X.(*batchNumbers)
	if !own || !ownsMask(r.Mask) {
		return backend.ErrSkip
	}
	mask := panelMask(r.Mask, r.Complement)
	if r.ByIndex == nil {
		x.ReduceByLane(mask, r.Operator, r.ByLane)
		return nil
	}
	out := r.ByIndex.(*numbers)
	switch {
	case mask.Batch == nil:
		written, _ := maskRegion(r.Mask, r.Complement, x.space.Len)
		out.willWrite(&written)
	case r.Complement:
		written := everywhere(x.space.Len)
		out.willWrite(&written)
	case !out.allWritten:
		mask.Batch.EachVertex(func(v uint32) { out.willWriteWord(v / 64) })
	}
	x.ReduceByVertex(mask, r.Operator, out.data)
	return nil
}

func (l *loaded) multiplyBatchNumbers(ctx context.Context, p backend.NumberProduct) (backend.Kernel, error) {
	y, ownsNumbers := p.Y.(*batchNumbers)
	if _, ownsBits := p.Out.(*batch); !ownsNumbers || !ownsBits {
		return "", backend.ErrSkip
	}
	bits := backend.Product{Write: p.Write, Out: p.Out, In: p.In, Transposed: p.Transposed, Direction: p.Direction}
	return l.multiplyPanels(ctx, bits, panel.Carry{Y: y.Numbers, X: panelTerm(p.X, y.Type()), Sum: p.Sum})
}
