package reference

import (
	"context"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/matrix"
)

type loaded struct{ m *matrix.Matrix }

func (loaded) Close() error { return nil }

func (l loaded) Multiply(ctx context.Context, p backend.Product) (backend.Kernel, error) {
	a := l.m
	if p.Transposed {
		a = a.Transpose()
	}
	in, out := p.In.(*bitTable), p.Out.(*bitTable)
	terms, parent := make([]uint32, len(out.bits)), make([]uint32, len(out.bits))
	for at, set := range in.bits {
		if !set {
			continue
		}
		if err := ctx.Err(); err != nil {
			return "", err
		}
		i, lane := uint32(at/in.width), at%in.width
		for _, j := range a.Row(i) {
			terms[int(j)*out.width+lane]++
			parent[int(j)*out.width+lane] = i
		}
	}
	values, _ := p.Values.(*valueTable)
	for at, n := range terms {
		allowed := allows(p.Write, at)
		switch {
		case p.Semiring == backend.PlusAnd:
			values.values[at] = written(p.Write, allowed, values.values[at], n, values.values[at]+n)
		case p.Semiring == backend.AnyParent && allowed && n > 0:
			values.values[at] = parent[at]
		}
		old := out.bits[at]
		if p.Semiring == backend.XorAnd {
			out.bits[at] = written(p.Write, allowed, old, n%2 == 1, old != (n%2 == 1))
		} else {
			out.bits[at] = written(p.Write, allowed, old, n > 0, old || n > 0)
		}
	}
	return "push", nil
}

func allows(w backend.Write, at int) bool {
	return w.Mask == nil || w.Mask.(*bitTable).bits[at] != w.Complement
}

// written is the GraphBLAS rule for one element of an output.
func written[T any](w backend.Write, allowed bool, old, result, sum T) (absent T) {
	switch {
	case allowed && w.Accumulate:
		return sum
	case allowed:
		return result
	case w.Replace:
		return absent
	}
	return old
}
