package gen

import (
	"context"
	"fmt"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/vector"
)

const rowGrain = 1 << 12

// Grid returns the lattice in which vertex y·width+x is joined to the vertices
// above, below and beside it. A height of 1 gives a path.
func Grid(ctx context.Context, width, height int) (*matrix.Matrix, error) {
	return grid(ctx, width, height, Options{})
}

func grid(ctx context.Context, width, height int, o Options) (*matrix.Matrix, error) {
	spec := fmt.Sprintf("grid:%dx%d", width, height)
	if width < 1 || height < 1 || width > vector.MaxLen/height {
		return nil, fmt.Errorf("%w: %s needs sides of at least 1 and at most %d vertices", matrix.ErrArgument, spec, vector.MaxLen)
	}
	n := width * height
	if err := memory.Check(spec, 24*float64(n)-8*(float64(width)+float64(height)), o.MaxMemory); err != nil {
		return nil, err
	}
	return fromRows(ctx, n, func(row []uint32, v int) []uint32 {
		if v >= width {
			row = append(row, uint32(v-width))
		}
		if v%width > 0 {
			row = append(row, uint32(v-1))
		}
		if v%width < width-1 {
			row = append(row, uint32(v+1))
		}
		if v < n-width {
			row = append(row, uint32(v+width))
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
