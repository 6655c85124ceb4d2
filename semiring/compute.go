package semiring

import (
	"cmp"
	"fmt"
	"runtime"

	"github.com/boolblas/boolblas/backend"
)

// Arithmetic is a function of two numbers. Integers wrap around, as in Go.
// Floats follow IEEE 754, but Min and Max may give either operand if one is a
// NaN or both are zeros.
type Arithmetic = backend.Arithmetic

// The functions. Plus, Min and Max can also reduce.
const (
	Plus  = backend.Plus
	Min   = backend.Min
	Max   = backend.Max
	Minus = backend.Minus
	Times = backend.Times
	// DividedBy rounds integers towards zero. An integer divided by zero is zero.
	DividedBy = backend.DividedBy
)

// Relation compares two numbers. Only NotEqual holds for a NaN.
type Relation = backend.Relation

// The relations.
const (
	Equal    = backend.Equal
	NotEqual = backend.NotEqual
	Less     = backend.Less
	AtMost   = backend.AtMost
	Greater  = backend.Greater
	AtLeast  = backend.AtLeast
)

// Put computes w = x where the mask allows: a fill if x is a scalar, and
// otherwise a copy. The only options are [Mask] and [Not].
//
// Numbers of another type are converted. Integers wrap around, as in Go. A float
// becomes an integer by rounding towards zero and then to the nearest in range,
// and a NaN becomes 0.
func Put(w Array, x Term, options ...Option) error {
	return named("Put", arrayOf(w).compute(termOf(x), backend.First, term{}, merge(options)))
}

// Compute computes w = x operator y where the mask allows. All numbers have one
// type. The only options are [Mask] and [Not].
func Compute(w Array, x Term, operator Arithmetic, y Term, options ...Option) error {
	if operator > DividedBy {
		return named("Compute", fmt.Errorf("%w: unknown arithmetic %d", ErrArgument, operator))
	}
	return named("Compute", arrayOf(w).compute(termOf(x), operator, termOf(y), merge(options)))
}

func (a *array) compute(x term, operator Arithmetic, y term, o Option) error {
	if err := a.hold(); err != nil {
		return fmt.Errorf("the output: %w", err)
	}
	defer a.leave()
	region, err := o.region(a)
	if err != nil {
		return err
	}
	c := backend.Computation{Region: region, Out: a.impl, Operator: operator}
	from := a.typ
	if operator == backend.First && x.array != nil {
		from = x.array.typ
	}
	if c.X, err = x.check("the first term", a.space, a.width, from); err != nil {
		return err
	}
	if c.Y, err = y.check("the second term", a.space, a.width, a.typ); err != nil {
		return err
	}
	err = backend.ErrSkip
	if calculator := a.space.calculator; calculator != nil && a.hosted == nil && !x.hosted() && !y.hosted() {
		err = calculator.Compute(c)
	}
	if declined(err) {
		err = a.computeOnHost(x.source(c.X, from), operator, y.source(c.Y, a.typ), o)
	}
	runtime.KeepAlive(x.array)
	runtime.KeepAlive(y.array)
	runtime.KeepAlive(o.mask)
	return err
}

// region checks the options of an operation that reads or writes only numbers.
func (o Option) region(a *array) (backend.Region, error) {
	if o.has(replace | accumulate | hasSemiring | hasDirection | transpose) {
		return backend.Region{}, fmt.Errorf("%w: this operation takes only a mask, and keeps the numbers outside it", ErrArgument)
	}
	if err := o.checkWrite(a.space, a.width); err != nil {
		return backend.Region{}, err
	}
	write := o.write()
	return backend.Region{Mask: write.Mask, Complement: write.Complement}, nil
}

// Compare computes the bits w = x relation y. It takes the options of [Or], and
// compares only where the mask allows. At least one term is not a scalar, and
// all numbers have one type.
func Compare(w Operand, x Term, relation Relation, y Term, options ...Option) error {
	return named("Compare", compare(coreOf(w), termOf(x), relation, termOf(y), merge(options)))
}

func compare(w *operand, x term, relation Relation, y term, o Option) (err error) {
	if err := w.hold(); err != nil {
		return fmt.Errorf("the output: %w", err)
	}
	defer w.leave()
	numbers := cmp.Or(x.array, y.array)
	switch {
	case relation > AtLeast:
		return fmt.Errorf("%w: unknown relation %d", ErrArgument, relation)
	case numbers == nil:
		return fmt.Errorf("%w: both terms are scalars", ErrArgument)
	}
	if err := cmp.Or(numbers.usable(), o.checkElementwise(w)); err != nil {
		return err
	}
	c := backend.Comparison{Write: o.write(), Out: w.impl, Relation: relation, Type: numbers.typ}
	if c.X, err = x.check("the first term", w.space, w.width, c.Type); err != nil {
		return err
	}
	if c.Y, err = y.check("the second term", w.space, w.width, c.Type); err != nil {
		return err
	}
	err = backend.ErrSkip
	if calculator := w.space.calculator; calculator != nil && !x.hosted() && !y.hosted() {
		err = calculator.Compare(c)
	}
	if declined(err) {
		err = compareOnHost(w, x.source(c.X, c.Type), relation, y.source(c.Y, c.Type), o)
	}
	runtime.KeepAlive(x.array)
	runtime.KeepAlive(y.array)
	runtime.KeepAlive(o.mask)
	return err
}
