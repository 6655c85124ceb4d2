package semiring

import (
	"fmt"
	"runtime"
	"slices"

	"github.com/boolblas/boolblas/backend"
)

// checkWrite checks the options that say how to write over a space and width.
func (o Option) checkWrite(s *Space, width int) error {
	switch {
	case o.has(repeated):
		return errRepeated
	case o.has(hasOld | matrixMask | hasHints):
		return fmt.Errorf("%w: Onto, WithHints and a matrix as the mask apply only where the result is a matrix", ErrArgument)
	case o.has(hasMask):
		return o.mask.spans("the mask", s, width)
	}
	return nil
}

var errNotProduct = fmt.Errorf("%w: a semiring, direction or transpose applies only to a product", ErrArgument)

// checkElementwise checks the options of a write into w that is not a product.
func (o Option) checkElementwise(w *operand) error {
	if o.has(hasSemiring | hasDirection | transpose) {
		return errNotProduct
	}
	return o.checkWrite(w.space, w.width)
}

// write returns checked options in the backend's form.
func (o Option) write() backend.Write {
	w := backend.Write{Complement: o.has(complement), Replace: o.has(replace), Accumulate: o.has(accumulate)}
	if o.has(hasMask) {
		w.Mask = o.mask.impl
	}
	return w
}

// needsWidening reports whether the mask has one lane where w's backend needs all.
func (o Option) needsWidening(w *operand) bool {
	return o.has(hasMask) && o.mask.width != w.width && !accepts(w.impl, backend.NarrowMask)
}

// widened gives use the options with a mask that has all the lanes of w.
func (o Option) widened(w *operand, use func(Option) error) error {
	e, err := o.mask.entries()
	if err != nil {
		return err
	}
	e.Lanes = slices.Repeat(allLanes(w.width), len(e.Indices))
	wide := Option{settings: o.settings}
	return w.withTemporary(func(mask *operand) error {
		if err := mask.impl.Insert(e); err != nil {
			return err
		}
		wide.mask = mask
		return use(wide)
	})
}

// combine computes o = a operator b, on operands that are held and checked.
func (o *operand) combine(operator backend.Operator, a, b *operand, how Option) error {
	if how.needsWidening(o) {
		return how.widened(o, func(how Option) error { return o.combine(operator, a, b, how) })
	}
	err := o.impl.Combine(backend.Combination{Write: how.write(), Operator: operator, A: a.impl, B: b.impl})
	runtime.KeepAlive(a)
	runtime.KeepAlive(b)
	runtime.KeepAlive(how.mask)
	return err
}

// writeEntries writes a result that was computed on the host.
func (o *operand) writeEntries(result Entries, how Option) error {
	return o.withTemporary(func(t *operand) error {
		if err := t.impl.Insert(result); err != nil {
			return err
		}
		return o.combine(backend.Or, t, t, how)
	})
}
