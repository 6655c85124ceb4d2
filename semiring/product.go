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
	p := backend.Product{Transposed: o.has(transpose), Semiring: o.semiring, Direction: o.direction}
	from, to := a.rows, a.cols
	if p.Transposed {
		from, to = to, from
	}
	width := 1
	if w != nil {
		width = w.width
	}
	if err := w.fits("the output", to, width); err != nil {
		return err
	}
	if err := u.fits("the input", from, width); err != nil {
		return err
	}
	if err := o.write(w, &p.Write); err != nil {
		return err
	}
	if p.Semiring == backend.PlusAnd || p.Semiring == backend.AnyParent {
		if err := o.values.fits(to, width); err != nil {
			return err
		}
		p.Values = o.values.impl
	}
	if err := checkDirection(p.Direction); err != nil {
		return err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	impl, err := a.loaded(ctx)
	if err != nil {
		return err
	}
	p.Out, p.In = w.impl, u.impl
	w.kernel, err = impl.Multiply(ctx, p)
	runtime.KeepAlive(u)
	runtime.KeepAlive(o.mask)
	runtime.KeepAlive(o.values)
	return err
}

// named puts the operation's name before an error.
func named(operation string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("semiring.%s: %w", operation, err)
}
