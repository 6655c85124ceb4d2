//go:build !noasm

package kernel

import "github.com/boolblas/boolblas/backend/cpu/internal/isa"

var sets = [...]Set{
	isa.Go: portable,
	isa.AVX2: {
		expandAVX2, selectAVX2, filterAVX2, markScalar, claimScalar, sumAVX2, visitAVX2, spreadAVX2, followAVX2, probeAVX2, scanAVX2,
		listAVX2, paintAVX2, gatherBitsAVX2, translateAVX2, gatherAVX2, widenAVX2, findParentsScalar,
	},
	isa.AVX512: {
		expandAVX512, selectAVX512, filterAVX2, markScalar, claimScalar, sumAVX2, visitAVX512, spreadAVX512, followAVX2, probeAVX512, scanAVX2,
		listAVX512, paintAVX512, gatherBitsAVX2, translateAVX2, gatherAVX2, widenAVX2, findParentsScalar,
	},
}

// For returns the kernels of an available instruction set.
func For(set isa.Set) *Set { return &sets[set] }

// setBitPlaces lists the set bits of each byte: AVX2 has no compress.
var setBitPlaces = func() (table [256][8]uint8) { //nolint:unused // the assembly reads it
	for b := range table {
		places := table[b][:0]
		for bit := range uint8(8) {
			if b>>bit&1 != 0 {
				places = append(places, bit)
			}
		}
	}
	return table
}()
