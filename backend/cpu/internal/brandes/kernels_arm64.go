//go:build !noasm

package brandes

import "github.com/boolblas/boolblas/backend/cpu/internal/isa"

// kernelsFor keeps the twins of the kernels that gather, compress or divide.
func kernelsFor(set isa.Set) kernels {
	k := twins
	if set == isa.NEON {
		k.spread, k.collect = spreadNEON, collectNEON
	}
	return k
}

// spreadNEON does without had.
//
//go:noescape
func spreadNEON(to []uint32, tags []uint16, carried, counts []line, next, had []uint8, found []uint32) (n int)

//go:noescape
func collectNEON(to []uint32, tags []uint16, counts, below []line)
