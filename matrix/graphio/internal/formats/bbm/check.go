package bbm

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"sync/atomic"

	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/bvss"
	"github.com/boolblas/boolblas/matrix/graphio/internal/build"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/naming"
)

// graph trusts nothing: right checksums show only that the writer meant it.
func (a *contents) graph(ctx context.Context) (g *build.Graph, err error) {
	n := len(a.offsets) - 1
	if n < 0 {
		return nil, errors.New("it has no matrix")
	}
	g = &build.Graph{Format: input.BBM}
	if g.Matrix, err = matrix.FromCSR(n, n, a.offsets, a.columns); err != nil {
		return nil, err
	}
	if offsets, _ := g.Matrix.CSR(); &offsets[0] != &a.offsets[0] { // FromCSR had to sort
		return nil, errors.New("a row's columns do not rise")
	}
	g.Names = a.names(n)
	if g.Names == nil {
		return nil, errors.New("it does not give each vertex a name of its own")
	}
	if a.order != nil {
		if len(a.order) != n {
			return nil, errors.New("its order is not as long as its matrix")
		}
		if g.Order, err = matrix.NewOrder(string(a.orderName), a.order); err != nil {
			return nil, err
		}
	}
	if a.slices.RealPtrs != nil {
		if g.Slices, err = bvss.FromArrays(n, n, g.Order, a.slices); err != nil {
			return nil, err
		}
		if !SameEntries(ctx, g.Matrix, g.Slices) {
			return nil, errors.New("its slice sets do not hold its matrix")
		}
	}
	return g, nil
}

// names returns nil if they are not valid.
func (a *contents) names(n int) *naming.Names {
	switch {
	case len(a.firstName) == 1 && (n == 0 || a.firstName[0] <= math.MaxUint64-uint64(n-1)):
		return naming.Consecutive(a.firstName[0], n)
	case a.nameIDs != nil && len(a.nameIDs) == n:
		for i := 1; i < n; i++ {
			if a.nameIDs[i] <= a.nameIDs[i-1] {
				return nil
			}
		}
		return naming.OfNumbers(a.nameIDs)
	case len(a.nameEnds) == n+1:
		if t := naming.TextTableOf(a.nameText, a.nameEnds); t != nil {
			return naming.OfText(t)
		}
	}
	return nil
}

// SameEntries is Freivalds' test: it compares xᵀAy for random x and y, in one
// pass over each form. The keys are new each time, so no file can aim at them.
// It is false once ctx ends.
func SameEntries(ctx context.Context, m *matrix.Matrix, b *bvss.Matrix) bool {
	const grain = 512 // slice sets
	x, y, a, order := rand.Uint64(), rand.Uint64(), b.Arrays(), b.Order()
	var difference atomic.Uint64
	err := parallel.Ranges(ctx, parallel.Workers(), len(a.RealPtrs)-1, grain, func(_, lo, hi int) {
		var sum uint64
		for i := uint32(lo * bvss.Sigma); int(i) < min(hi*bvss.Sigma, m.Rows()); i++ {
			var row uint64
			for _, j := range m.Row(i) {
				row += naming.Scramble(j, y)
			}
			sum += naming.Scramble(i, x) * row
		}
		for set := lo; set < hi; set++ {
			var weights [2][16]uint64 // the sum of x for each half of a mask
			for bit := range min(bvss.Sigma, m.Rows()-set*bvss.Sigma) {
				half, one, weight := &weights[bit/4], 1<<(bit%4), naming.Scramble(order.Old(uint32(set*bvss.Sigma+bit)), x)
				for below := range one {
					half[one+below] = half[below] + weight
				}
			}
			for p := a.Offsets[a.RealPtrs[set]]; p < a.Offsets[a.RealPtrs[set+1]]; p++ {
				sum -= (weights[0][a.Masks[p]&15] + weights[1][a.Masks[p]>>4]) * naming.Scramble(order.Old(a.RowIDs[p]), y)
			}
		}
		difference.Add(sum)
	})
	return err == nil && difference.Load() == 0
}
