package bvss

import (
	"context"
	"math/rand/v2"
	"sync/atomic"
	"weak"

	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/matrix"
)

// Holds reports whether b has just the entries of m, renumbered by b's order. That
// takes one pass over each, or no time if b was built from m or last compared with
// it. It reports false once ctx has ended.
//
// It is Freivalds' test, which compares xᵀAy for random x and y. They are new at
// each call, so no file can be made to pass it.
func (b *Matrix) Holds(ctx context.Context, m *matrix.Matrix) bool {
	if m == nil || b.rows != m.Rows() || b.cols != m.Cols() || b.count != m.Count() {
		return false
	}
	if known := b.source.Load(); known != nil && known.Value() == m {
		return true
	}
	const grain = 512 // slice sets
	x, y := randomVector(rand.Uint64()), randomVector(rand.Uint64())
	var difference atomic.Uint64
	err := parallel.Ranges(ctx, parallel.Workers(), sliceSets(b.rows), grain, func(_, lo, hi int) {
		var sum uint64
		for i := uint32(lo * Sigma); int(i) < min(hi*Sigma, b.rows); i++ {
			var row uint64
			for _, j := range m.Row(i) {
				row += y.at(j)
			}
			sum += x.at(i) * row
		}
		for set := lo; set < hi; set++ {
			sum -= b.weigh(set, x, y)
		}
		difference.Add(sum)
	})
	if err != nil || difference.Load() != 0 {
		return false
	}
	b.remember(m)
	return true
}

// remember records that b holds m, without keeping m in memory.
func (b *Matrix) remember(m *matrix.Matrix) { b.source.Store(new(weak.Make(m))) }

// weigh returns one slice set's part of xᵀAy.
func (b *Matrix) weigh(set int, x, y randomVector) (sum uint64) {
	var weights [2][16]uint64 // for each half of a mask, the sum of x over its rows
	for bit := range min(Sigma, b.rows-set*Sigma) {
		half, one := &weights[bit/4], 1<<(bit%4)
		weight := x.at(b.order.Old(uint32(set*Sigma + bit)))
		for below := range one {
			half[one+below] = half[below] + weight
		}
	}
	a := &b.arrays
	for p := a.Offsets[a.RealPtrs[set]]; p < a.Offsets[a.RealPtrs[set+1]]; p++ {
		mask := a.Masks[p]
		sum += (weights[0][mask&15] + weights[1][mask>>4]) * y.at(b.order.Old(a.RowIDs[p]))
	}
	return sum
}

// randomVector is the key from which the elements of a vector are hashed.
type randomVector uint64

// at uses the output function of SplitMix64.
func (key randomVector) at(i uint32) uint64 {
	z := uint64(key) + uint64(i)*0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}
