package semiring

import (
	"cmp"
	"fmt"
	"slices"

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
	mask *operand
	// These are behind pointers, so that a vector's step copies four words.
	numbers  *numberOperands
	matrices *matrixOperands
	settings
}

type settings struct {
	flags     optionFlags
	semiring  backend.Semiring
	direction Direction
}

type matrixOperands struct {
	mask, old *Matrix
	hints     []LoadOption
}

// numberOperands are what a product writes and reads beside its bits.
type numberOperands struct {
	y   *array
	x   term
	sum Arithmetic
}

type optionFlags uint16

const (
	hasMask optionFlags = 1 << iota
	hasSemiring
	hasDirection
	hasOld
	matrixMask
	hasHints
	complement
	replace
	accumulate
	transpose
	sumsNumbers
	witness
	repeated // one of the first four was given twice
)

// Masker is what can be a mask: a [*Vector], [*Batch] or [*Matrix] of the
// output's shape. A vector can also mask a batch, and then applies to each lane.
type Masker interface{ asMask() Option }

func (v *Vector) asMask() Option { return Option{mask: v.core()}.with(hasMask) }
func (b *Batch) asMask() Option  { return Option{mask: b.core()}.with(hasMask) }

func (a *Matrix) asMask() Option {
	return Option{matrices: &matrixOperands{mask: a}}.with(hasMask | matrixMask)
}

// Mask writes only the bits that are set in m, and keeps the rest of w.
func Mask(m Masker) Option {
	if m == nil {
		return Option{mask: &noOperand}.with(hasMask)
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
			all.semiring, all.numbers = o.semiring, o.numbers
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
	return &matrixOperands{cmp.Or(m.mask, other.mask), cmp.Or(m.old, other.old), slices.Concat(other.hints, m.hints)}
}

var errRepeated = fmt.Errorf("%w: more than one mask, semiring, direction or Onto", ErrArgument)

func checkDirection(d Direction) error {
	if d > Pull {
		return fmt.Errorf("%w: unknown direction %d", ErrArgument, d)
	}
	return nil
}
