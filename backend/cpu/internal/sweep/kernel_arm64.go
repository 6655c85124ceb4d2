//go:build !noasm

package sweep

import "github.com/boolblas/boolblas/backend/cpu/internal/isa"

// kernelsFor returns the kernels of a tier. A row is as many registers as can be spared.
func kernelsFor(set isa.Set) kernels {
	if set != isa.NEON {
		return portableKernels()
	}
	return kernels{
		rowBytes: 24 * 16, minPlus: minPlusNEON,
		narrow: laneKernels[uint16]{
			relax: relax16NEON, drain: drain16NEON, makeKeys: makeKeysNEON, spreadKeys: spreadKeysNEON,
			convolve: convolveNEON, lookUp: lookUpNEON,
		},
		wide: laneKernels[uint32]{relax: relax32NEON, drain: drain32NEON},
	}
}

//go:noescape
func relax16NEON(rows []uint16, steps []uint32, stats []rowStats, flags uint32) int

//go:noescape
func relax32NEON(rows, steps []uint32, stats []rowStats, flags uint32) int

//go:noescape
func drain16NEON(sums []uint64, row []uint16)

//go:noescape
func drain32NEON(sums []uint64, row []uint32)

//go:noescape
func makeKeysNEON(keys, rows []uint16, gates []uint32)

//go:noescape
func spreadKeysNEON(keys, rows []uint16, gates []uint32)

//go:noescape
func convolveNEON(sums [][2]uint64, values [][2]uint32, bins []bin)

//go:noescape
func lookUpNEON(sums [][2]uint64, distances []uint16, table [][2]uint64)

//go:noescape
func minPlusNEON(dst, src []uint32, terms []term)
