package semiring

import (
	"fmt"
	"runtime"

	"github.com/boolblas/boolblas/backend"
)

// Or computes w = u ∨ v. With u and v the same, it is a masked copy.
func Or(w, u, v Operand, options ...Option) error {
	return named("Or", combine(backend.Or, coreOf(w), coreOf(u), coreOf(v), merge(options)))
}

// And computes w = u ∧ v.
func And(w, u, v Operand, options ...Option) error {
	return named("And", combine(backend.And, coreOf(w), coreOf(u), coreOf(v), merge(options)))
}

// AndNot computes w = u ∧ ¬v.
func AndNot(w, u, v Operand, options ...Option) error {
	return named("AndNot", combine(backend.AndNot, coreOf(w), coreOf(u), coreOf(v), merge(options)))
}

// Xor computes w = u ⊕ v.
func Xor(w, u, v Operand, options ...Option) error {
	return named("Xor", combine(backend.Xor, coreOf(w), coreOf(u), coreOf(v), merge(options)))
}

func combine(operator backend.Operator, w, u, v *operand, o Option) error {
	if err := w.hold(); err != nil {
		return fmt.Errorf("the output: %w", err)
	}
	defer w.leave()
	if o.has(hasSemiring | hasDirection | transpose) {
		return fmt.Errorf("%w: a semiring, direction or transpose applies only to a product", ErrArgument)
	}
	if err := u.fits("the first input", w.space, w.width); err != nil {
		return err
	}
	if err := v.fits("the second input", w.space, w.width); err != nil {
		return err
	}
	c := backend.Combination{Operator: operator, A: u.impl, B: v.impl}
	if err := o.write(w, &c.Write); err != nil {
		return err
	}
	err := w.impl.Combine(c)
	runtime.KeepAlive(u)
	runtime.KeepAlive(v)
	runtime.KeepAlive(o.mask)
	return err
}
