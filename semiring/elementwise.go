package semiring

import (
	"fmt"

	"github.com/boolblas/boolblas/backend"
)

// Copy computes w = u.
func Copy(w, u Operand, options ...Option) error {
	return named("Copy", combine(backend.Or, coreOf(w), coreOf(u), coreOf(u), merge(options)))
}

// Or computes w = u ∨ v.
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
	if err := u.fits("the first input", w.space, w.width); err != nil {
		return err
	}
	if err := v.fits("the second input", w.space, w.width); err != nil {
		return err
	}
	if err := o.checkElementwise(w); err != nil {
		return err
	}
	return w.combine(operator, u, v, o)
}
