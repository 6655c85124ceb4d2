package semiring

import (
	"fmt"
	"runtime"

	"github.com/boolblas/boolblas/backend"
)

// Reduce combines by [Plus], [Min] or [Max] the numbers of x, in all lanes, that
// the mask allows. With none, the result is zero, or the type's greatest or least
// value. The only options are [Mask] and [Not]. A sum has the type of x, and is
// added as for [PlusFirst].
func Reduce(operator Arithmetic, x Array, options ...Option) (Scalar, error) {
	a := arrayOf(x)
	var result Scalar
	err := a.reduceEach(operator, merge(options), func(byLane []backend.Word) error {
		result = Scalar{a.typ, byLane[0]}
		for _, lane := range byLane[1:] {
			result.bits = operator.Apply(a.typ, result.bits, lane)
		}
		return nil
	})
	return result, named("Reduce", err)
}

// ReduceLanes folds the lanes of x into w, which has one lane and the type of x:
// w(i) becomes the sum, least or greatest of itself and the numbers of x at index
// i that the mask allows. The mask is one for x, and the only option.
func ReduceLanes(w Array, operator Arithmetic, x Array, options ...Option) error {
	return named("ReduceLanes", arrayOf(x).reduceLanes(arrayOf(w), operator, merge(options)))
}

// reduceEach shows use the reduction of each lane.
func (a *array) reduceEach(operator Arithmetic, o Option, use func(byLane []backend.Word) error) error {
	if err := a.hold(); err != nil {
		return err
	}
	defer a.leave()
	b := takeBuffers()
	defer b.release()
	b.words = zeroed(b.words, a.width)
	if identity := operator.Identity(a.typ); identity != 0 {
		fill(b.words, identity)
	}
	if err := a.reduce(backend.Reduction{Operator: operator, ByLane: b.words}, a.hosted != nil, o); err != nil {
		return err
	}
	return use(b.words)
}

func (a *array) reduceLanes(w *array, operator Arithmetic, o Option) error {
	if err := a.hold(); err != nil {
		return err
	}
	defer a.leave()
	defer runtime.KeepAlive(w)
	out, err := term{array: w}.check("the output", a.space, 1, a.typ)
	if err != nil {
		return err
	}
	return a.reduce(backend.Reduction{Operator: operator, ByIndex: out.Numbers}, a.hosted != nil || w.hosted != nil, o)
}

// reduce completes r and runs it.
func (a *array) reduce(r backend.Reduction, hosted bool, o Option) (err error) {
	if r.Operator > Max {
		return fmt.Errorf("%w: only Plus, Min and Max reduce", ErrArgument)
	}
	if r.Region, err = o.region(a); err != nil {
		return err
	}
	defer runtime.KeepAlive(o.mask)
	r.X = a.impl
	if calculator := a.space.calculator; calculator != nil && !hosted {
		if err := calculator.Reduce(r); !declined(err) {
			return err
		}
	}
	return a.reduceOnHost(r, o)
}
