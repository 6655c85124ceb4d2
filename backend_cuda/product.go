package cuda

import (
	"context"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend_cuda/internal/driver"
)

// Multiply implements [backend.Matrix]. Counts and parents are numbers that the
// product carries: a sum of ones, and the greatest of the terms' indices.
func (l *loaded) Multiply(ctx context.Context, p backend.Product) (backend.Kernel, error) {
	st := step{}
	if p.Semiring == backend.PlusAnd || p.Semiring == backend.AnyParent {
		st = p.Values.(*numbers).step(multiply)
	}
	st.product.sumIsXor = flag(p.Semiring == backend.XorAnd)
	st.product.anyTerm = flag(p.Semiring == backend.OrAnd || p.Semiring == backend.AnyParent)
	return l.multiply(ctx, p, st, func(s *driver.Session, d *side, st *step) {
		switch p.Semiring {
		case backend.PlusAnd:
			p.Values.(*numbers).clearCounts(s, p.Write)
			st.operation, st.x, st.product.addsToNumbers = uint32(backend.Plus), termArg{constant: 1}, 1
		case backend.AnyParent:
			st.operation, st.x = uint32(backend.Max), termArg{kind: userIndex, numbers: l.b.orders.toOld(s, d.from.Order)}
		}
	})
}

// clearCounts zeroes the counts that a product over PlusAnd does not keep.
func (v *numbers) clearCounts(s *driver.Session, w backend.Write) {
	inside, outside := !w.Accumulate, w.Replace && w.Mask != nil
	switch {
	case inside && (outside || w.Mask == nil):
		v.b.steps.setWords(s, v.at, v.size, 0)
	case inside || outside:
		region := backend.Region{Mask: w.Mask, Complement: w.Complement != outside}
		v.compute(s, backend.Computation{Region: region, Operator: backend.First})
	}
}

// MultiplyNumbers implements [backend.Calculator].
func (*Backend) MultiplyNumbers(ctx context.Context, m backend.Matrix, p backend.NumberProduct) (backend.Kernel, error) {
	if foreign(m, p.Out, p.In, p.Mask, p.Y, p.X.Numbers) {
		return "", backend.ErrSkip
	}
	y := p.Y.(*numbers)
	st := y.step(multiply)
	st.operation, st.x, st.product.addsToNumbers = uint32(p.Sum), termOf(p.X, y.typ, y.shape.width), flag(p.Accumulate)
	bits := backend.Product{Write: p.Write, Out: p.Out, In: p.In, Transposed: p.Transposed, Direction: p.Direction}
	return m.(*loaded).multiply(ctx, bits, st, func(*driver.Session, *side, *step) {})
}

// multiply queues st as a product on the bits of p, after complete has filled in
// what needs the device. It waits only if the device chooses the direction, since
// it must then return the choice.
func (l *loaded) multiply(ctx context.Context, p backend.Product, st step, complete func(*driver.Session, *side, *step)) (backend.Kernel, error) {
	if err := ctx.Err(); err != nil {
		return "", err
	}
	out, direction := p.Out.(*bitmaps), p.Direction
	// η is about a step of one search, where a vertex is done at its first term.
	if direction == backend.Auto && (out.shape.width > 1 || p.Mask == nil || st.product.anyTerm == 0) {
		direction = backend.Push
	}
	d, err := l.prepare(ctx, p.Transposed, direction)
	if err != nil {
		return "", err
	}
	if direction == backend.Auto && d.eta == 0 {
		direction = backend.Push
	}
	st.kind, st.first, st.write, st.counted = multiply, addressOf(p.In), out.writeOf(p.Write), flag(direction == backend.Auto)
	product := &st.product
	product.slices, product.inEdges, product.inLen = d.slices, d.inEdges, uint32(d.from.Len)
	product.direction, product.eta = uint32(direction), d.eta

	pulled := direction == backend.Pull
	err = l.b.context.Do(ctx, func(s *driver.Session) {
		const what = "a product"
		q := &l.b.steps
		product.queue = q.room(s, &l.scratch[forQueues], what, (d.virtuals+1)/2)
		product.result = q.room(s, &l.scratch[forResult], what, out.size)
		if st.numbers != 0 {
			product.sums = q.room(s, &l.scratch[forSums], what, int64(out.shape.n)*int64(out.shape.width))
		}
		complete(s, &d, &st)
		out.write(s, max(d.warps(), warpsFor(out.size)), st)
		if direction != backend.Auto {
			return
		}
		tally := driver.Read[stepTally](s, q.finishLast(s))
		if s.OK() {
			out.count, pulled = int64(tally.count), tally.pulled != 0
		}
	})
	switch {
	case err != nil:
		return "", err
	case pulled:
		return "pull", nil
	}
	return "push", nil
}
