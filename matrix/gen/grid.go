package gen

import (
	"context"
	"fmt"
	"strings"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/vector"
)

const (
	rowGrain = 1 << 12
	maxSides = 3
)

// Grid returns the lattice in which vertex y·width+x is joined to the vertices
// above, below and beside it. A height of 1 gives a path.
func Grid(ctx context.Context, width, height int) (*matrix.Matrix, error) {
	return grid(ctx, []int{width, height}, Options{})
}

// grid returns the lattice with the given sides. Numbers run fastest along the first.
func grid(ctx context.Context, sides []int, o Options) (*matrix.Matrix, error) {
	spec := "grid:" + strings.ReplaceAll(strings.Trim(fmt.Sprint(sides), "[]"), " ", "x")
	n, strides := 1, make([]int, len(sides))
	for axis, side := range sides {
		if side < 1 || side > vector.MaxLen/n {
			return nil, fmt.Errorf("%w: %s needs sides of at least 1 and at most %d vertices", matrix.ErrArgument, spec, vector.MaxLen)
		}
		strides[axis] = n
		n *= side
	}
	bytes := 8 * float64(n)
	for _, side := range sides {
		bytes += 8 * float64(n-n/side)
	}
	if err := memory.Check(spec, bytes, o.MaxMemory); err != nil {
		return nil, err
	}
	return fromRows(ctx, n, func(row []uint32, v int) []uint32 {
		var buffer [maxSides]int
		place, rest := buffer[:len(sides)], v
		for axis, side := range sides {
			place[axis], rest = rest%side, rest/side
		}
		for axis := len(sides) - 1; axis >= 0; axis-- {
			if place[axis] > 0 {
				row = append(row, uint32(v-strides[axis]))
			}
		}
		for axis, side := range sides {
			if place[axis] < side-1 {
				row = append(row, uint32(v+strides[axis]))
			}
		}
		return row
	})
}

// fromRows asks for each row twice, to measure and to store it, and so needs
// no memory beyond the matrix.
func fromRows(ctx context.Context, n int, appendRow func(row []uint32, v int) []uint32) (*matrix.Matrix, error) {
	eachRow := func(do func(v int, row []uint32)) error {
		return parallel.Ranges(ctx, parallel.Workers(), n, rowGrain, func(_, lo, hi int) {
			var row []uint32
			for v := lo; v < hi; v++ {
				row = appendRow(row[:0], v)
				do(v, row)
			}
		})
	}
	offsets := memory.Make[int64](n + 1)
	if err := eachRow(func(v int, row []uint32) { offsets[v+1] = int64(len(row)) }); err != nil {
		return nil, err
	}
	for v := range n {
		offsets[v+1] += offsets[v]
	}
	indices := memory.Make[uint32](int(offsets[n]))
	if err := eachRow(func(v int, row []uint32) { copy(indices[offsets[v]:], row) }); err != nil {
		return nil, err
	}
	return matrix.FromCSR(n, n, offsets, indices)
}
