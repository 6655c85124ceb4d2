package cpu

import (
	"context"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/numeric"
)

// NewValues implements [backend.Backend].
func (b *Backend) NewValues(s backend.Space, width int, fill uint32) (backend.Values, error) {
	if width > 1 {
		return b.newBatchNumbers(s, width, backend.Uint32, backend.Word(fill)), nil
	}
	return newNumbers(b, s, backend.Uint32, backend.Word(fill)), nil
}

// NewNumbers implements [backend.Calculator].
func (b *Backend) NewNumbers(s backend.Space, width int, t backend.Type, fill backend.Word) (backend.Numbers, error) {
	if width > 1 {
		return b.newBatchNumbers(s, width, t, fill), nil
	}
	return newNumbers(b, s, t, fill), nil
}

// termOf returns a term of one lane in the kernels' form.
func termOf(t backend.Term) numeric.Term {
	if t.Numbers == nil {
		return numeric.Term{Constant: t.Constant}
	}
	return numeric.Term{Data: t.Numbers.(*numbers).data}
}

// Compute implements [backend.Calculator].
func (b *Backend) Compute(op backend.Computation) error {
	out, single := op.Out.(*numbers)
	if !single {
		return b.computeBatch(op)
	}
	r, own := maskRegion(op.Mask, op.Complement, out.space.Len)
	if !own {
		return backend.ErrSkip
	}
	x, _ := op.X.Numbers.(*numbers)
	if x == nil && op.Operator == backend.First {
		out.put(r, op.X.Constant)
		return nil
	}
	out.willWrite(&r)
	c := b.newCalculation(out.typ)
	c.operator, c.out, c.x, c.y = op.Operator, out.data, termOf(op.X), termOf(op.Y)
	if x != nil && x.typ != out.typ {
		c.from = x.typ
		c.elementwise(r, (*calculation).convert)
	} else {
		c.elementwise(r, (*calculation).compute)
	}
	c.release()
	return nil
}

// Compare implements [backend.Calculator].
func (b *Backend) Compare(op backend.Comparison) error {
	w, single := op.Out.(*bitVector)
	if !single {
		return b.compareBatch(op)
	}
	r, own := maskRegion(op.Mask, op.Complement, w.space.Len)
	if !own {
		return backend.ErrSkip
	}
	t, c := w.begin(), b.newCalculation(op.Type)
	c.relation, c.bitmap, c.x, c.y = op.Relation, t.bitmap, termOf(op.X), termOf(op.Y)
	c.elementwise(r, (*calculation).compare)
	c.release()
	if r.listed {
		t.words = append(t.words, r.words...)
		t.relist()
	} else {
		t.recounted(b.kernels.Count(t.bitmap))
	}
	w.commit(&op.Write, &r.permit, false)
	return nil
}

// Reduce implements [backend.Calculator].
func (b *Backend) Reduce(op backend.Reduction) error {
	x, single := op.X.(*numbers)
	if !single {
		return b.reduceBatch(op)
	}
	if op.ByIndex != nil {
		return b.Compute(backend.Computation{
			Region: op.Region, Out: op.ByIndex, Operator: op.Operator,
			X: backend.Term{Numbers: op.ByIndex}, Y: backend.Term{Numbers: x},
		})
	}
	r, own := maskRegion(op.Mask, op.Complement, x.space.Len)
	if !own {
		return backend.ErrSkip
	}
	c, identity := b.newCalculation(x.typ), op.Operator.Identity(x.typ)
	for k := range c.workers {
		c.workers[k].result = identity
	}
	c.operator, c.x = op.Operator, numeric.Term{Data: x.data}
	c.elementwise(r, (*calculation).reduce)
	for k := range c.workers {
		if result := c.workers[k].result; result != identity {
			op.ByLane[0] = op.Operator.Apply(x.typ, op.ByLane[0], result)
		}
	}
	c.release()
	return nil
}

// MultiplyNumbers implements [backend.Calculator].
func (b *Backend) MultiplyNumbers(ctx context.Context, m backend.Matrix, p backend.NumberProduct) (backend.Kernel, error) {
	l, own := m.(*loaded)
	if !own {
		return "", backend.ErrSkip
	}
	y, single := p.Y.(*numbers)
	if !single {
		return l.multiplyBatchNumbers(ctx, p)
	}
	if _, own := p.Out.(*bitVector); !own {
		return "", backend.ErrSkip
	}
	bits := backend.Product{Write: p.Write, Out: p.Out, In: p.In, Transposed: p.Transposed, Direction: p.Direction}
	return l.multiplyVector(ctx, &bits, &carried{y: y, sum: p.Sum, x: termOf(p.X), inPlace: p.X.Numbers == p.Y})
}
