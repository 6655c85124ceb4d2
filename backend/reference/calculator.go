package reference

import (
	"context"
	"slices"

	"github.com/boolblas/boolblas/backend"
)

// foreign reports whether a backend that embeds this one has wrapped a vector.
func foreign(vectors ...backend.Vector) bool {
	return slices.ContainsFunc(vectors, func(v backend.Vector) bool {
		_, own := v.(*bitTable)
		return v != nil && !own
	})
}

// narrowed turns a place in a table of some width into the place that stands
// for it in a table of the same width or of one lane.
func narrowed(at, width, narrowWidth int) int { return at / (width / narrowWidth) }

func covers(mask backend.Vector, complement bool, at, width int) bool {
	if mask == nil {
		return true
	}
	bits := mask.(*bitTable)
	return bits.bits[narrowed(at, width, bits.width)] != complement
}

// valueOf returns a term's number at a place, as type t.
func valueOf(term backend.Term, t backend.Type, at, width int) backend.Word {
	if term.Numbers == nil {
		return term.Constant
	}
	table := term.Numbers.(*numberTable)
	return t.Convert(table.typ, table.words[narrowed(at, width, table.width)])
}

// Compute implements [backend.Calculator].
func (Backend) Compute(c backend.Computation) error {
	if foreign(c.Mask) {
		return backend.ErrSkip
	}
	out := c.Out.(*numberTable)
	for at := range out.words {
		if covers(c.Mask, c.Complement, at, out.width) {
			x, y := valueOf(c.X, out.typ, at, out.width), valueOf(c.Y, out.typ, at, out.width)
			out.words[at] = c.Operator.Apply(out.typ, x, y)
		}
	}
	return nil
}

// Compare implements [backend.Calculator].
func (Backend) Compare(c backend.Comparison) error {
	if foreign(c.Out, c.Mask) {
		return backend.ErrSkip
	}
	out := c.Out.(*bitTable)
	for at, old := range out.bits {
		holds := c.Relation.Holds(c.Type, valueOf(c.X, c.Type, at, out.width), valueOf(c.Y, c.Type, at, out.width))
		out.bits[at] = written(c.Write, covers(c.Mask, c.Complement, at, out.width), old, holds, old || holds)
	}
	return nil
}

// Reduce implements [backend.Calculator].
func (Backend) Reduce(r backend.Reduction) error {
	if foreign(r.Mask) {
		return backend.ErrSkip
	}
	x := r.X.(*numberTable)
	for at, term := range x.words {
		if !covers(r.Mask, r.Complement, at, x.width) {
			continue
		}
		sums, k := r.ByLane, at%x.width
		if r.ByIndex != nil {
			sums, k = r.ByIndex.(*numberTable).words, at/x.width
		}
		sums[k] = r.Operator.Apply(x.typ, sums[k], term)
	}
	return nil
}

// MultiplyNumbers implements [backend.Calculator].
func (Backend) MultiplyNumbers(ctx context.Context, m backend.Matrix, p backend.NumberProduct) (backend.Kernel, error) {
	l, own := m.(loaded)
	if !own || foreign(p.Out, p.In, p.Mask) {
		return "", backend.ErrSkip
	}
	out, y := p.Out.(*bitTable), p.Y.(*numberTable)
	hit := make([]bool, len(out.bits))
	sums := slices.Repeat([]backend.Word{p.Sum.Identity(y.typ)}, len(out.bits))
	err := l.eachTerm(ctx, p.In.(*bitTable), p.Transposed, func(from, to int) {
		hit[to] = true
		sums[to] = p.Sum.Apply(y.typ, sums[to], valueOf(p.X, y.typ, from, out.width))
	})
	if err != nil {
		return "", err
	}
	for at, old := range out.bits {
		allowed := covers(p.Mask, p.Complement, at, out.width)
		if allowed && hit[at] {
			y.words[at] = written(p.Write, true, y.words[at], sums[at], p.Sum.Apply(y.typ, y.words[at], sums[at]))
		}
		out.bits[at] = written(p.Write, allowed, old, hit[at], old || hit[at])
	}
	return "push", nil
}
