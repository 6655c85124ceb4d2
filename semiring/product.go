package semiring

import (
	"context"
	"fmt"
	"runtime"

	"github.com/boolblas/boolblas/backend"
)

// VxM computes w = u ∨.∧ A: the vertices that an edge from u leads to. u is
// over the rows of a, and w over its columns.
func VxM(ctx context.Context, w, u Operand, a *Matrix, options ...Option) error {
	return named("VxM", multiply(ctx, coreOf(w), coreOf(u), a, merge(options)))
}

// MxV computes w = A ∨.∧ u: the vertices with an edge into u. u is over the
// columns of a, and w over its rows.
func MxV(ctx context.Context, w Operand, a *Matrix, u Operand, options ...Option) error {
	o := merge(options)
	o.flags ^= transpose
	return named("MxV", multiply(ctx, coreOf(w), coreOf(u), a, o))
}

func multiply(ctx context.Context, w, u *operand, a *Matrix, o Option) error {
	if err := a.hold(); err != nil {
		return err
	}
	defer a.leave()
	from, to := a.rows, a.cols
	if o.has(transpose) {
		from, to = to, from
	}
	if err := w.fits("the output", to, w.width); err != nil {
		return err
	}
	if err := u.fits("the input", from, w.width); err != nil {
		return err
	}
	if err := o.checkWrite(to, w.width); err != nil {
		return err
	}
	if err := checkDirection(o.direction); err != nil {
		return err
	}
	if o.numbers != nil {
		return multiplyNumbers(ctx, w, u, a, o)
	}
	impl, err := a.readyFor(ctx)
	if err != nil {
		return err
	}
	return w.multiplyBits(ctx, u, impl, nil, o)
}

// readyFor returns the backend's form of a, unless ctx has ended.
func (a *Matrix) readyFor(ctx context.Context) (backend.Matrix, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return a.loaded(ctx)
}

// multiplyBits runs a checked product over one of the semirings of bits.
func (o *operand) multiplyBits(ctx context.Context, u *operand, m backend.Matrix, values backend.Values, how Option) (err error) {
	p := backend.Product{
		Write: how.write(), Out: o.impl, In: u.impl,
		Transposed: how.has(transpose), Semiring: how.semiring, Values: values, Direction: how.direction,
	}
	if how.needsWidening(o) {
		err = how.withWrite(o, func(write backend.Write) (err error) {
			p.Write = write
			o.kernel, err = m.Multiply(ctx, p)
			return err
		})
	} else {
		o.kernel, err = m.Multiply(ctx, p)
	}
	runtime.KeepAlive(u)
	runtime.KeepAlive(how.mask)
	return err
}

// multiplyNumbers is the rest of multiply, for a product that writes numbers too.
func multiplyNumbers(ctx context.Context, w, u *operand, a *Matrix, o Option) error {
	defer runtime.KeepAlive(o.numbers)
	y, x := o.numbers.y, o.numbers.x
	if !o.has(sumsNumbers) {
		x = term{scalar: Const(1)}
	}
	if err := y.fits("the output of numbers", w.space, w.width); err != nil {
		return err
	}
	input, err := x.check("the input of numbers", u.space, u.width, y.typ)
	if err != nil {
		return err
	}
	impl, err := a.readyFor(ctx)
	if err != nil {
		return err
	}
	if !o.has(sumsNumbers) {
		if values := y.values(); values != nil {
			return w.multiplyBits(ctx, u, impl, values, o)
		}
	} else if calculator := w.space.calculator; calculator != nil && y.hosted == nil && !x.hosted() {
		w.kernel, err = calculator.MultiplyNumbers(ctx, impl, backend.NumberProduct{
			Write: o.write(), Out: w.impl, In: u.impl, Transposed: o.has(transpose), Direction: o.direction,
			Sum: o.numbers.sum, Y: y.impl, X: input,
		})
		runtime.KeepAlive(u)
		runtime.KeepAlive(o.mask)
		if !declined(err) {
			return err
		}
	}
	edges := a.host
	if o.has(transpose) {
		edges = edges.Transpose()
	}
	return hostProduct{w: w, u: u, how: o}.run(ctx, impl, edges, x.source(input, y.typ))
}

// named puts the operation's name before an error.
func named(operation string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("semiring.%s: %w", operation, err)
}
