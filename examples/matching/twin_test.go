package main

import (
	"context"
	"slices"
	"testing"

	"github.com/boolblas/boolblas/examples/internal/twin"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

var pair = twin.Pair[[]uint32]{
	Ours: func(ctx context.Context, a *semiring.Matrix) func(twin.Query) ([]uint32, error) {
		f := newForest(a.Host())
		return func(twin.Query) ([]uint32, error) { return f.colOf, match(ctx, a, f) }
	},
	Plain: func(m *matrix.Matrix) func(twin.Query) []uint32 {
		f, seen := newForest(m), make([]bool, m.Cols())
		var roots []uint32
		return func(twin.Query) []uint32 {
			f.matchGreedily(m)
			roots = append(roots[:0], f.rows...)
			for again := true; again; again = len(f.matched) > 0 {
				roots = slices.DeleteFunc(roots, func(row uint32) bool { return !f.growing(row) })
				f.rows, f.matched = append(f.rows[:0], roots...), f.matched[:0]
				clear(seen)
				for head := 0; head < len(f.rows); head++ { //nolint:intrange // reach appends to the rows
					row := f.rows[head]
					if !f.growing(row) {
						continue
					}
					for _, col := range m.Row(row) {
						if !seen[col] {
							seen[col] = true
							f.reach(row, col)
							if f.rowOf[col] == row {
								break
							}
						}
					}
				}
			}
			return f.colOf
		}
	},
	Agree: func(m *matrix.Matrix, got, want []uint32) bool { return isMaximum(m, got) && isMaximum(m, want) },
}

// isMaximum reports whether colOf is a matching with no augmenting path. The twin
// shares the forest with the example, so their agreement would prove too little.
func isMaximum(m *matrix.Matrix, colOf []uint32) bool {
	rowOf, seen := slices.Repeat([]uint32{none}, m.Cols()), make([]bool, m.Cols())
	var queue []uint32
	for row, col := range colOf {
		switch {
		case col == none:
			queue = append(queue, uint32(row))
		case rowOf[col] != none || !m.Has(uint32(row), col):
			return false
		default:
			rowOf[col] = uint32(row)
		}
	}
	for head := 0; head < len(queue); head++ {
		for _, col := range m.Row(queue[head]) {
			if rowOf[col] == none {
				return false
			}
			if !seen[col] {
				seen[col] = true
				queue = append(queue, rowOf[col])
			}
		}
	}
	return true
}

func TestTwin(t *testing.T) { pair.Test(t) }

func BenchmarkTwin(b *testing.B) { pair.Benchmark(b) }
