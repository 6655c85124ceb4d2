package semiring

import (
	"context"
	"fmt"
	"runtime"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/matrix"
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
	impl := a.unheld()
	if impl == nil {
		if err := a.hold(); err != nil {
			return err
		}
		defer a.leave()
	}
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
	var input backend.Term
	var err error
	if o.numbers != nil {
		if input, err = o.checkNumbers(w, u); err != nil {
			return err
		}
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	if impl == nil {
		if impl, err = a.loaded(ctx); err != nil {
			return err
		}
	}
	if o.numbers != nil {
		return w.multiplyNumbers(ctx, u, a.host, impl, input, o)
	}
	return w.multiplyBits(ctx, u, impl, nil, o)
}

// unheld returns the backend's form of an open matrix if it needs no hold, and
// otherwise nil.
func (a *Matrix) unheld() backend.Matrix {
	if a == nil || a.closed.Load() {
		return nil
	}
	if impl := a.collected.Load(); impl != nil {
		return *impl
	}
	return nil
}

// multiplyBits runs a checked product over one of the semirings of bits.
func (o *operand) multiplyBits(ctx context.Context, u *operand, m backend.Matrix, values backend.Values, how Option) (err error) {
	if how.needsWidening(o) {
		return how.widened(o, func(how Option) error { return o.multiplyBits(ctx, u, m, values, how) })
	}
	o.kernel, err = m.Multiply(ctx, backend.Product{
		Write: how.write(), Out: o.impl, In: u.impl,
		Transposed: how.has(transpose), Semiring: how.semiring, Values: values, Direction: how.direction,
		Witness: how.has(witness),
	})
	runtime.KeepAlive(u)
	runtime.KeepAlive(how.mask)
	return err
}

// checkNumbers checks the numbers of a product from u into w, and returns their input.
func (o Option) checkNumbers(w, u *operand) (backend.Term, error) {
	y := o.numbers.y
	if err := y.fits("the output of numbers", w.space, w.width); err != nil {
		return backend.Term{}, err
	}
	return o.numbers.x.check("the input of numbers", u.space, u.width, y.typ)
}

// multiplyNumbers runs a checked product that writes numbers too.
func (o *operand) multiplyNumbers(ctx context.Context, u *operand, host *matrix.Matrix, m backend.Matrix, input backend.Term, how Option) (err error) {
	defer runtime.KeepAlive(how.numbers)
	y, x := how.numbers.y, how.numbers.x
	if !how.has(sumsNumbers) {
		if values := y.values(); values != nil {
			return o.multiplyBits(ctx, u, m, values, how)
		}
	} else if calculator := o.space.calculator; calculator != nil && y.hosted == nil && !x.hosted() {
		o.kernel, err = calculator.MultiplyNumbers(ctx, m, backend.NumberProduct{
			Write: how.write(), Out: o.impl, In: u.impl, Transposed: how.has(transpose), Direction: how.direction,
			Sum: how.numbers.sum, Y: y.impl, X: input,
		})
		runtime.KeepAlive(u)
		runtime.KeepAlive(how.mask)
		if !declined(err) {
			return err
		}
	}
	if how.has(transpose) {
		host = host.Transpose()
	}
	return hostProduct{w: o, u: u, how: how}.run(ctx, m, host, x.source(input, y.typ))
}

// named puts the operation's name before an error.
func named(operation string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("semiring.%s: %w", operation, err)
}
