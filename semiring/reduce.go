package semiring

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/boolblas/boolblas/backend"
)

// Count returns the number of entries: the reduction to a scalar with +. It is
// positive if that with ∨ is true, and odd if that with ⊕ is.
func (a *Matrix) Count() int64 {
	if a.Host() == nil {
		return 0
	}
	return a.host.Count()
}

// ReduceRows sums each row of a into w, which is over the rows. It is [MxV] with
// a full vector, and takes the same options: so w holds the rows that have an
// entry, [XorAnd] gives parities, [PlusAnd] out-degrees and [AnyParent] a
// neighbour.
func ReduceRows(ctx context.Context, w *Vector, a *Matrix, options ...Option) error {
	o := merge(options)
	o.flags ^= transpose
	return named("ReduceRows", reduce(ctx, w, a, o))
}

// ReduceCols is [ReduceRows] for the columns.
func ReduceCols(ctx context.Context, w *Vector, a *Matrix, options ...Option) error {
	return named("ReduceCols", reduce(ctx, w, a, merge(options)))
}

func reduce(ctx context.Context, w *Vector, a *Matrix, o Option) error {
	if err := a.hold(); err != nil {
		return err
	}
	defer a.leave()
	from := a.rows
	if o.has(transpose) {
		from = a.cols
	}
	full := from.full.Load()
	if full == nil {
		full = from.NewVector()
		if err := full.o.fill(Option{}); err != nil {
			return errors.Join(err, full.Close())
		}
		if full.o.lease.collected {
			from.full.Store(full)
		} else {
			defer full.Close()
		}
	}
	return multiply(ctx, w.core(), full.core(), a, o)
}

// Diagonal computes w(i) = A(i, i): the vertices with a loop. w has the length of
// the shorter side of a.
func Diagonal(w *Vector, a *Matrix, options ...Option) error {
	return named("Diagonal", writeFromHost(w.core(), merge(options), func(w *operand) (backend.Entries, error) {
		if err := a.hold(); err != nil {
			return backend.Entries{}, err
		}
		defer a.leave()
		var loops []uint32
		n := min(a.rows.Len(), a.cols.Len())
		for i := range uint32(n) {
			if a.host.Has(i, i) {
				loops = append(loops, i)
			}
		}
		return laneEntries(loops, 1, func(int) int { return 0 }), checkLen("the output", w, n)
	}))
}

// DiagonalMatrix returns the square matrix over the space of u that has (i, i)
// for each i in u. On the left of a product it keeps the rows in u, and on the
// right the columns.
func DiagonalMatrix(ctx context.Context, u *Vector) (*Matrix, error) {
	c, err := diagonalMatrix(ctx, u.core())
	return c, named("DiagonalMatrix", err)
}

func diagonalMatrix(ctx context.Context, u *operand) (*Matrix, error) {
	e, err := u.entries()
	if err != nil {
		return nil, fmt.Errorf("the input: %w", err)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	slices.Sort(e.Indices)
	s := u.space
	host, err := s.newRun(ctx, s.maxMemory).Diagonal(s.Len(), e.Indices)
	if err != nil {
		return nil, err
	}
	return newMatrix(host, s, s, backend.Layout{Hints: backend.Hints{MaxMemory: s.maxMemory}})
}
