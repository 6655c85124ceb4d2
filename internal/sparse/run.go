// Package sparse computes the matrix operations of package semiring on the
// host, for every backend. Its callers have checked shapes and indices.
package sparse

import (
	"context"
	"fmt"
	"sync/atomic"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/matrix"
)

// rowGrain is the number of rows in one task. It is small because one row of a
// product can cost as much as all the rest.
const rowGrain = 256

// Run is one operation, which may take several kernels. All that they allocate
// counts against its budget.
type Run struct {
	ctx     context.Context
	workers int
	budget  int64
	used    float64
}

// NewRun starts an operation on some goroutines, within a budget of bytes.
func NewRun(ctx context.Context, workers int, budget int64) *Run {
	return &Run{ctx: ctx, workers: max(workers, 1), budget: memory.Budget(budget)}
}

func (r *Run) room() float64 { return float64(r.budget) - r.used }

func (r *Run) reserve(what string, bytes float64) error {
	if err := memory.Check(what, r.used+bytes, r.budget); err != nil {
		return err
	}
	r.used += bytes
	return nil
}

// scratch gives each worker an array of n elements of size bytes. If memory is
// short, it leaves the run fewer workers.
func scratch[T memory.Number](r *Run, rows, n, size int) ([][]T, error) {
	bytes := float64(n) * float64(size)
	r.workers = max(1, min(r.workers, rows/rowGrain+1, int(min(r.room()/4/(bytes+1), 1<<20))))
	if err := r.reserve("the work space", float64(r.workers)*bytes); err != nil {
		return nil, err
	}
	arrays := make([][]T, r.workers)
	for worker := range arrays {
		arrays[worker] = memory.Make[T](n)
	}
	return arrays, nil
}

func (r *Run) eachRange(rows int, do func(worker, lo, hi int)) error {
	return parallel.Ranges(r.ctx, r.workers, rows, rowGrain, do)
}

// csr is a matrix's arrays, where a kernel can index them with no call.
type csr struct {
	offsets []int64
	indices []uint32
}

func view(m *matrix.Matrix) (c csr) {
	c.offsets, c.indices = m.CSR()
	return c
}

func (c csr) row(i int) []uint32 { return c.indices[c.offsets[i]:c.offsets[i+1]] }

func (c csr) degree(i uint32) int64 { return c.offsets[i+1] - c.offsets[i] }

func describe(rows, cols int, atLeast float64) string {
	return fmt.Sprintf("a %d×%d result with %.0f or more entries", rows, cols, atLeast)
}

// layOut sizes each row of a result, and allocates it only if it fits, at
// entryBytes for each entry. It stops counting as soon as it does not.
func (r *Run) layOut(rows, cols int, entryBytes float64, size func(worker, i int) int) (csr, error) {
	if err := r.reserve(describe(rows, cols, 0), 8*float64(rows+1)); err != nil {
		return csr{}, err
	}
	offsets, limit := memory.Make[int64](rows+1), r.room()/entryBytes
	var total atomic.Int64
	err := r.eachRange(rows, func(worker, lo, hi int) {
		var sum int64
		for i, before := lo, total.Load(); i < hi && float64(before+sum) <= limit; i++ {
			offsets[i+1] = int64(size(worker, i))
			sum += offsets[i+1]
		}
		total.Add(sum)
	})
	if count := float64(total.Load()); err == nil {
		err = r.reserve(describe(rows, cols, count), entryBytes*count)
	}
	if err != nil {
		return csr{}, err
	}
	for i := range rows {
		offsets[i+1] += offsets[i]
	}
	return csr{offsets, memory.Make[uint32](int(total.Load()))}, nil
}

// build returns the matrix whose rows fill writes, in rising order, into room
// of the length that size gave.
func (r *Run) build(rows, cols int, size func(worker, i int) int, fill func(worker, i int, row []uint32)) (*matrix.Matrix, error) {
	c, err := r.layOut(rows, cols, 4, size)
	if err != nil {
		return nil, err
	}
	return r.finish(c, cols, fill)
}

func (r *Run) finish(c csr, cols int, fill func(worker, i int, row []uint32)) (*matrix.Matrix, error) {
	rows := len(c.offsets) - 1
	err := r.eachRange(rows, func(worker, lo, hi int) {
		for i := lo; i < hi; i++ {
			if row := c.row(i); len(row) > 0 {
				fill(worker, i, row)
			}
		}
	})
	if err != nil {
		return nil, err
	}
	return matrix.FromCSR(rows, cols, c.offsets, c.indices)
}

// bit is 1 for true. The compiler makes it without a branch.
func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}
