package reference

import (
	"context"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/matrix"
)

type loaded struct{ m *matrix.Matrix }

func (loaded) Close() error { return nil }

// eachTerm visits each edge from a bit of in, as a pair of places in tables.
func (l loaded) eachTerm(ctx context.Context, in *bitTable, transposed bool, visit func(from, to int)) error {
	a := l.m
	if transposed {
		a = a.Transpose()
	}
	for at, set := range in.bits {
		if !set {
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		for _, j := range a.Row(uint32(at / in.width)) {
			visit(at, int(j)*in.width+at%in.width)
		}
	}
	return nil
}

func (l loaded) Multiply(ctx context.Context, p backend.Product) (backend.Kernel, error) {
	in, out := p.In.(*bitTable), p.Out.(*bitTable)
	terms, parent := make([]uint32, len(out.bits)), make([]uint32, len(out.bits))
	err := l.eachTerm(ctx, in, p.Transposed, func(from, to int) {
		terms[to]++
		parent[to] = uint32(from / in.width)
	})
	if err != nil {
		return "", err
	}
	values, _ := p.Values.(*numberTable)
	for at, n := range terms {
		allowed := allows(p.Write, at)
		switch {
		case p.Semiring == backend.PlusAnd:
			count := uint32(values.words[at])
			values.words[at] = backend.Word(written(p.Write, allowed, count, n, count+n))
		case p.Semiring == backend.AnyParent && allowed && n > 0:
			values.words[at] = backend.Word(parent[at])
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
