package cuda

import (
	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend_cuda/internal/driver"
)

// foreign reports whether a backend that embeds this one has wrapped an operand.
func foreign(operands ...any) bool {
	for _, operand := range operands {
		switch operand.(type) {
		case nil, *bitmaps, *numbers, *loaded:
		default:
			return true
		}
	}
	return false
}

// termOf returns x for an operation of some width. A constant has type t.
func termOf(x backend.Term, t backend.Type, width uint32) termArg {
	if x.Numbers == nil {
		return termArg{kind: constant, constant: widened(t, x.Constant), typ: uint32(t)}
	}
	v := x.Numbers.(*numbers)
	term := termArg{kind: eachPlace, numbers: v.at, typ: uint32(v.typ)}
	if v.shape.width < width {
		term.kind = eachIndex
	}
	return term
}

// Compute implements [backend.Calculator].
func (b *Backend) Compute(c backend.Computation) error {
	if foreign(c.Mask, c.Out, c.X.Numbers, c.Y.Numbers) {
		return backend.ErrSkip
	}
	return b.do(func(s *driver.Session) { c.Out.(*numbers).compute(s, c) })
}

func (v *numbers) compute(s *driver.Session, c backend.Computation) {
	st := v.step(compute)
	st.operation, st.write = uint32(c.Operator), v.regionOf(c.Region)
	st.x, st.y = termOf(c.X, v.typ, v.shape.width), termOf(c.Y, v.typ, v.shape.width)
	v.b.steps.add(s, int64(v.shape.rows), st)
}

// Compare implements [backend.Calculator].
func (b *Backend) Compare(c backend.Comparison) error {
	if foreign(c.Mask, c.Out, c.X.Numbers, c.Y.Numbers) {
		return backend.ErrSkip
	}
	out := c.Out.(*bitmaps)
	st := step{
		kind: compare, operation: uint32(c.Relation), typ: uint32(c.Type), write: out.writeOf(c.Write),
		x: termOf(c.X, c.Type, out.shape.width), y: termOf(c.Y, c.Type, out.shape.width),
	}
	return b.do(func(s *driver.Session) { out.write(s, int64(out.shape.rows), st) })
}

// Reduce implements [backend.Calculator].
func (b *Backend) Reduce(r backend.Reduction) error {
	if foreign(r.Mask, r.X, r.ByIndex) {
		return backend.ErrSkip
	}
	x := r.X.(*numbers)
	region, term := x.regionOf(r.Region), termOf(backend.Term{Numbers: x}, x.typ, x.shape.width)
	return b.do(func(s *driver.Session) {
		if r.ByIndex == nil {
			x.reduceByLane(s, region, r.Operator, x.typ, term, r.ByLane)
			return
		}
		st := r.ByIndex.(*numbers).step(reduceByIndex)
		st.shape, st.operation, st.write, st.x = x.shape, uint32(r.Operator), region, term
		b.steps.add(s, warpsFor(int64(x.shape.n)), st)
	})
}

// reduceByLane takes the terms in a region of t's shape into a sum for each lane.
func (t *table) reduceByLane(s *driver.Session, region writeArg, operator backend.Arithmetic, typ backend.Type, x termArg, sums []backend.Word) {
	q := &t.b.steps
	partials := make([]uint64, len(sums))
	list := q.listRoom(s, int64(len(sums)))
	q.setWords(s, list, int64(len(sums)), 0)
	q.add(s, int64(t.shape.rows), step{
		kind: reduceByLane, operation: uint32(operator), typ: uint32(typ), shape: t.shape, write: region, x: x, list: list,
	})
	q.flush(s)
	driver.Download(s, partials, list)
	for lane, partial := range partials {
		if partial != 0 {
			sums[lane] = operator.Apply(typ, sums[lane], narrowed(typ, fromPartial(operator, typ, partial)))
		}
	}
}

// fromPartial is the function of that name in kernels/arithmetic.cuh.
func fromPartial(operator backend.Arithmetic, t backend.Type, partial uint64) uint64 {
	const signBit = 1 << 63
	if operator == backend.Plus {
		return partial
	}
	rank := partial
	if operator == backend.Min {
		rank = ^partial
	}
	switch {
	case t == backend.Uint32 || t == backend.Uint64:
		return rank
	case t == backend.Float64 && rank&signBit == 0:
		return ^rank
	}
	return rank ^ signBit
}
