package cpu

import (
	"math/bits"

	"github.com/boolblas/boolblas/backend/cpu/internal/kernel"
)

// ReadWords implements [backend.WordReader]. It moves the set bits or the clear
// ones if either are few, and otherwise gathers each bit.
func (w *bitVector) ReadWords(dst []uint64) error {
	toOld, n := w.space.Order.ToOld(), w.space.Len
	switch {
	case toOld == nil:
		copy(dst, w.bitmap)
	case w.count < n/8:
		for v := range w.all() {
			dst[toOld[v]/64] |= 1 << (toOld[v] % 64)
		}
	case n-w.count < n/8:
		fill(dst, ^uint64(0))
		for k, word := range w.bitmap {
			for word = ^word & below(n-64*k); word != 0; word &= word - 1 {
				i := toOld[64*k+bits.TrailingZeros64(word)]
				dst[i/64] ^= 1 << (i % 64)
			}
		}
		dst[len(dst)-1] &= below(n - 64*(len(dst)-1))
	default:
		gather := &bitGather{w.b.kernels, w.bitmap, w.space.Order.ToNew(), dst}
		if tasks := (len(dst) + blockWords - 1) / blockWords; w.b.threads > 1 && gatherCost*float64(n) >= w.b.costs.share {
			w.b.pool.run(gather, tasks)
		} else {
			for task := range tasks {
				gather.do(0, task)
			}
		}
	}
	return nil
}

// below returns a word with its n lowest bits set, or all.
func below(n int) uint64 { return 1<<uint(n) - 1 }

// bitGather sets bit i of dst to bit places[i] of bitmap.
type bitGather struct {
	kernels *kernel.Set
	bitmap  []uint64
	places  []uint32
	dst     []uint64
}

func (g *bitGather) do(_, task int) {
	lo := task * blockWords
	places := g.places[64*lo : min(64*lo+blockVertices, len(g.places))]
	whole := len(places) / 64
	g.kernels.GatherBits(g.dst[lo:lo+whole], g.bitmap, places)
	for i, v := range places[64*whole:] {
		g.dst[lo+whole] |= g.bitmap[v/64] >> (v % 64) & 1 << i
	}
}
