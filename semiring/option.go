package semiring

import (
	"cmp"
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
	mask     *operand
	values   *Values
	matrices *matrixOperands // behind a pointer, so that a vector's step copies four words
	settings
}

type settings struct {
	flags     optionFlags
	semiring  backend.Semiring
	direction Direction
}

type matrixOperands struct{ mask, old *Matrix }

type optionFlags uint16

const (
	hasMask optionFlags = 1 << iota
	hasSemiring
	hasDirection
	hasOld
	matrixMask
	complement
	replace
	accumulate
	transpose
	repeated // one of the first four was given twice
)

// Masker is what can be a mask: a [*Vector], [*Batch] or [*Matrix] of the
// output's shape.
type Masker interface{ asMask() Option }

func (v *Vector) asMask() Option { return Option{mask: v.core()}.with(hasMask) }
func (b *Batch) asMask() Option  { return Option{mask: b.core()}.with(hasMask) }

func (a *Matrix) asMask() Option {
	return Option{matrices: &matrixOperands{mask: a}}.with(hasMask | matrixMask)
}

// Mask writes only the bits that are set in m, and keeps the rest of w.
func Mask(m Masker) Option {
	if m == nil {
		return Option{}.with(hasMask)
	}
	return m.asMask()
}

// Not writes only the bits that are not set in m: the complemented mask.
func Not(m Masker) Option { return Mask(m).with(complement) }

// Replace clears the bits of w that the mask does not allow.
func Replace() Option { return Option{}.with(replace) }

// Accumulate adds t to w, with the semiring's sum in a product and with ∨
// elsewhere.
func Accumulate() Option { return Option{}.with(accumulate) }

// Onto gives a matrix operation the old content of its output: what
// [Accumulate] adds to, and what stays where the mask does not allow a write.
// The result is a new matrix over the spaces of c, which does not change.
// Without Onto, the output starts empty.
func Onto(c *Matrix) Option { return Option{matrices: &matrixOperands{old: c}}.with(hasOld) }

// Transposed makes a product with a vector or batch use the transpose of its
// matrix. For an operation on matrices, see [Matrix.Transpose].
func Transposed() Option { return Option{}.with(transpose) }

// Force makes a product push or pull.
func Force(d Direction) Option { return Option{settings: settings{flags: hasDirection, direction: d}} }

// XorAnd computes a product over GF(2), where the sum is ⊕, in place of ∨.
func XorAnd() Option { return over(backend.XorAnd, nil) }

// PlusAnd makes a product also count the terms of each sum. Counts are written
// as w is, with 0 for an absent entry and + to accumulate, modulo 2³². That
// takes time in proportion to their length.
func PlusAnd(counts *Values) Option { return over(backend.PlusAnd, counts) }

// AnyParent makes a product also record where each bit came from: if t has bit
// j and the mask allows it, parents[j] becomes some input index with an edge to
// j. Other parents stay, so the steps of a search add up to its tree.
func AnyParent(parents *Values) Option { return over(backend.AnyParent, parents) }

func over(s backend.Semiring, values *Values) Option {
	return Option{values: values, settings: settings{flags: hasSemiring, semiring: s}}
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
		if all.has(o.flags & (hasMask | hasSemiring | hasDirection | hasOld)) {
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
		if o.matrices != nil {
			all.matrices = o.matrices.and(all.matrices)
		}
	}
	return all
}

func (m *matrixOperands) and(other *matrixOperands) *matrixOperands {
	if other == nil {
		return m
	}
	return &matrixOperands{cmp.Or(m.mask, other.mask), cmp.Or(m.old, other.old)}
}

var errRepeated = fmt.Errorf("%w: more than one mask, semiring, direction or Onto", ErrArgument)

// write checks the options that say how to write into w, and fills in dst.
func (o Option) write(w *operand, dst *backend.Write) error {
	if o.has(repeated) {
		return errRepeated
	}
	if o.has(hasOld | matrixMask) {
		return fmt.Errorf("%w: Onto and a matrix as the mask apply only where the result is a matrix", ErrArgument)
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
