package reorder

import (
	"context"
	"slices"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/matrix"
)

// Degree returns the order named "degree": by falling sum of in- and
// out-degree, with ties in their old order. It takes linear time, and packs
// the vertices that most edges lead to into few cache lines.
func Degree(ctx context.Context, m *matrix.Matrix) (*matrix.Order, error) {
	if err := check(ctx, m); err != nil {
		return nil, err
	}
	degrees := outDegrees(m)
	if !m.Symmetric() {
		if err := addInDegrees(ctx, degrees, m); err != nil {
			return nil, err
		}
	}
	next := histogram(degrees)
	var place uint32
	for degree, n := range slices.Backward(next) {
		next[degree], place = place, place+n
	}
	toNew := degrees
	for v, degree := range degrees {
		toNew[v] = next[degree]
		next[degree]++
	}
	return matrix.NewOrder("degree", toNew)
}

func outDegrees(m *matrix.Matrix) []uint32 {
	offsets, _ := m.CSR()
	degrees := memory.Make[uint32](m.Rows())
	for v := range degrees {
		degrees[v] = uint32(offsets[v+1] - offsets[v])
	}
	return degrees
}

func addInDegrees(ctx context.Context, degrees []uint32, m *matrix.Matrix) error {
	_, indices := m.CSR()
	for targets := range slices.Chunk(indices, 16*pollEvery) {
		if err := ctx.Err(); err != nil {
			return err
		}
		for _, v := range targets {
			degrees[v]++
		}
	}
	return nil
}

// histogram returns the number of vertices of each degree, up to the highest.
func histogram(degrees []uint32) []uint32 {
	if len(degrees) == 0 {
		return nil
	}
	counts := make([]uint32, int(slices.Max(degrees))+1)
	for _, degree := range degrees {
		counts[degree]++
	}
	return counts
}
