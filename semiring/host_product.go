package semiring

import (
	"context"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/matrix"
)

// hostProduct is a product with numbers that the backend does not compute. The
// backend still finds the bits, and the host follows the input's edges again.
type hostProduct struct {
	w, u *operand
	how  Option
}

// run takes the edges from the input to the output.
func (p hostProduct) run(ctx context.Context, m backend.Matrix, edges *matrix.Matrix, x *source) error {
	return p.w.withTemporary(func(t *operand) error {
		bits := p.how
		bits.semiring, bits.flags = backend.OrAnd, bits.flags&^accumulate|replace
		if err := t.multiplyBits(ctx, p.u, m, nil, bits); err != nil {
			return err
		}
		p.w.kernel = t.kernel
		sums, err := p.sums(ctx, t, edges, x)
		if err != nil {
			return err
		}
		if err := p.store(sums); err != nil {
			return err
		}
		return p.w.combine(backend.Or, t, t, p.how)
	})
}

// sums returns the result's number for each bit of t.
func (p hostProduct) sums(ctx context.Context, t *operand, edges *matrix.Matrix, x *source) ([]backend.Element, error) {
	sum, typ := p.how.numbers.sum, x.typ
	if p.how.semiring == backend.AnyParent {
		sum = Min
	}
	var sums []backend.Element
	where := map[[2]uint32]int{}
	err := t.withEntries(func(e Entries) {
		for j, lane := range places(e, t.width) {
			where[[2]uint32{j, lane}] = len(sums)
			sums = append(sums, backend.Element{Index: j, Lane: lane, Value: sum.Identity(typ)})
		}
	})
	if err != nil {
		return nil, err
	}
	err = eachChunk(p.u.space, p.u.width, Option{mask: p.u}.with(hasMask), func(inputs []backend.Element) error {
		terms, err := x.at(inputs)
		if err != nil {
			return err
		}
		for k, in := range inputs {
			if p.how.semiring == backend.AnyParent {
				terms[k].Value = backend.Word(in.Index)
			}
			for _, j := range edges.Row(in.Index) {
				if at, ok := where[[2]uint32{j, in.Lane}]; ok {
					sums[at].Value = sum.Apply(typ, sums[at].Value, terms[k].Value)
				}
			}
		}
		return ctx.Err()
	})
	return sums, err
}

func (p hostProduct) store(sums []backend.Element) error {
	y := p.how.numbers.y
	if p.how.semiring == backend.PlusAnd {
		if err := p.zeroCounts(y); err != nil {
			return err
		}
	}
	if p.how.has(accumulate) && p.how.semiring != backend.AnyParent {
		return accumulateOnHost(y.impl, y.typ, p.how.numbers.sum, sums)
	}
	return y.impl.Scatter(sums)
}

// zeroCounts zeroes the counts that the write does not keep or add to.
func (p hostProduct) zeroCounts(counts *array) error {
	inside := Option{mask: p.how.mask}.with(p.how.flags & (hasMask | complement))
	if !p.how.has(accumulate) {
		if err := counts.compute(term{}, backend.First, term{}, inside); err != nil {
			return err
		}
	}
	if !p.how.has(hasMask) || !p.how.has(replace) {
		return nil
	}
	outside := inside
	outside.flags ^= complement
	return counts.compute(term{}, backend.First, term{}, outside)
}
