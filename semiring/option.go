package semiring

import (
	"fmt"

	"github.com/boolblas/boolblas/backend"
)

// Direction is the way in which a product visits the matrix. Each gives the
// same result.
type Direction = backend.Direction

// The directions.
const (
	// Auto lets the backend choose at each step.
	Auto = backend.Auto
	// Push goes from the set bits of the input along their edges.
	Push = backend.Push
	// Pull goes from the bits that the mask allows back along their edges.
	Pull = backend.Pull
)

// Kernel names the code that ran a step, such as "push" or "pull". The names
// are the backend's own.
type Kernel = backend.Kernel

// Option says how an operation computes its result t and writes it to its
// output w. With none, w = t. An operation takes any number of options, and the
// common ones chain: Not(visited).Replace() is Not(visited), Replace().
//
// An Option is a plain value, and can be kept and reused.
type Option struct {
	mask      *operand
	values    *Values
	flags     optionFlags
	semiring  backend.Semiring
	direction Direction
}

type optionFlags uint16

const (
	hasMask optionFlags = 1 << iota
	hasSemiring
	hasDirection
	complement
	replace
	accumulate
	transpose
	repeated // one of the first three was given twice
)

// Masker is what can be a mask: an operand of the output's kind and shape.
type Masker interface{ asMask() Option }

func (v *Vector) asMask() Option { return Option{mask: v.core(), flags: hasMask} }
func (b *Batch) asMask() Option  { return Option{mask: b.core(), flags: hasMask} }

// Mask writes only the bits that are set in m, and keeps the rest of w.
func Mask(m Masker) Option {
	if m == nil {
		return Option{flags: hasMask}
	}
	return m.asMask()
}

// Not writes only the bits that are not set in m: the complemented mask.
func Not(m Masker) Option { return Mask(m).with(complement) }

// Replace clears the bits of w that the mask does not allow.
func Replace() Option { return Option{flags: replace} }

// Accumulate adds t to w, with the semiring's sum in a product and with ∨
// elsewhere.
func Accumulate() Option { return Option{flags: accumulate} }

// Transposed makes a product use the transpose of its matrix.
func Transposed() Option { return Option{flags: transpose} }

// Force makes a product push or pull.
func Force(d Direction) Option { return Option{flags: hasDirection, direction: d} }

// XorAnd computes a product over GF(2), where the sum is ⊕, in place of ∨.
func XorAnd() Option { return Option{flags: hasSemiring, semiring: backend.XorAnd} }

// PlusAnd makes a product also count the terms of each sum. Counts are written
// as w is, with 0 for an absent entry and + to accumulate, modulo 2³². That
// takes time in proportion to their length.
func PlusAnd(counts *Values) Option {
	return Option{flags: hasSemiring, semiring: backend.PlusAnd, values: counts}
}

// AnyParent makes a product also record where each bit came from: if t has bit
// j and the mask allows it, parents[j] becomes some input index with an edge to
// j. Other parents stay, so the steps of a search add up to its tree.
func AnyParent(parents *Values) Option {
	return Option{flags: hasSemiring, semiring: backend.AnyParent, values: parents}
}

// Replace adds [Replace] to o.
func (o Option) Replace() Option { return o.with(replace) }

// Accumulate adds [Accumulate] to o.
func (o Option) Accumulate() Option { return o.with(accumulate) }

// Transposed adds [Transposed] to o.
func (o Option) Transposed() Option { return o.with(transpose) }

func (o Option) with(f optionFlags) Option {
	o.flags |= f
	return o
}

func (o Option) has(f optionFlags) bool { return o.flags&f != 0 }

func merge(options []Option) (all Option) {
	if len(options) == 1 {
		return options[0]
	}
	for _, o := range options {
		if all.has(o.flags & (hasMask | hasSemiring | hasDirection)) {
			all.flags |= repeated
		}
		all.flags |= o.flags
		if o.has(hasMask) {
			all.mask = o.mask
		}
		if o.has(hasSemiring) {
			all.semiring, all.values = o.semiring, o.values
		}
		if o.has(hasDirection) {
			all.direction = o.direction
		}
	}
	return all
}

// write checks the options that say how to write into w, and fills in dst.
func (o Option) write(w *operand, dst *backend.Write) error {
	if o.has(repeated) {
		return fmt.Errorf("%w: more than one mask, semiring or direction", ErrArgument)
	}
	if o.has(hasMask) {
		if err := o.mask.fits("the mask", w.space, w.width); err != nil {
			return err
		}
		dst.Mask = o.mask.impl
	}
	dst.Complement, dst.Replace, dst.Accumulate = o.has(complement), o.has(replace), o.has(accumulate)
	return nil
}

func checkDirection(d Direction) error {
	if d > Pull {
		return fmt.Errorf("%w: unknown direction %d", ErrArgument, d)
	}
	return nil
}
