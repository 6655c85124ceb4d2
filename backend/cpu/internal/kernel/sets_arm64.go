//go:build !noasm

package kernel

import (
	"math/bits"
	"unsafe"

	"github.com/boolblas/boolblas/backend/cpu/internal/isa"
	"github.com/boolblas/boolblas/matrix/bvss"
)

// neon keeps the twin of each kernel that is scalar, or mostly looks single elements up.
var neon = func() Set {
	s := portable
	s.Expand, s.Select = expandNEON, selectNEON
	s.Sum, s.Visit = sumNEON, visitNEON
	s.List, s.Paint = listNEON, paintNEON
	s.widen = func(levels []int32, depths []int16, places []uint32) {
		if len(places) > 0 {
			widenGo(levels, depths, places)
		} else {
			widenNEON(levels, depths)
		}
	}
	return s
}()

// For returns the kernels of an available instruction set.
func For(set isa.Set) *Set {
	if set == isa.NEON {
		return &neon
	}
	return &portable
}

// The assembly reads these.
//
//nolint:unused
const (
	selectRoom = bvss.Tau + Slack
	tileBytes  = unsafe.Sizeof(Tile{})
)

// NEON has no compress, so the assembly reads two tables. The first lists the set bits
// of each byte. The second has, for each four bits, the shuffle that moves the 32-bit
// elements of the set ones to the front.
var bitsOfByte, packFour = func() (lists [256][8]uint8, shuffles [16][16]uint8) { //nolint:unused
	for b := range lists {
		for k, rest := 0, uint8(b); rest != 0; k, rest = k+1, rest&(rest-1) {
			lists[b][k] = uint8(bits.TrailingZeros8(rest))
		}
	}
	for b := range shuffles {
		for k := range uint8(16) {
			shuffles[b][k] = 4*lists[b][k/4] + k%4
		}
	}
	return lists, shuffles
}()

//go:noescape
func expandNEON(frontier []uint32, offsets []int64, indices, out, owners []uint32) (used, n int)

//go:noescape
func selectNEON(queue, virtualToReal []uint32, offsets []int64, targets []uint32, masks []uint8, frontier []uint64, out []uint32) (used, n int)

//go:noescape
func sumNEON(words []uint32, bitmap []uint64, tiles []Tile, halos []Halo, mask []uint64, flip uint64, perWord int) (kept, listed int)

//go:noescape
func visitNEON(words []uint32, bitmap []uint64, tiles []Tile, halos []Halo, visited []uint64, depths []int16, depth, perWord int) (kept, listed, count int)

//go:noescape
func listNEON(words []uint64, first int, out []uint32) (n int)

//go:noescape
func paintNEON(words []uint64, depths []int16, depth int)

// widenNEON takes a multiple of 16 levels.
//
//go:noescape
func widenNEON(levels []int32, depths []int16)
