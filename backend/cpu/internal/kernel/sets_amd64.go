//go:build !noasm

package kernel

import "github.com/boolblas/boolblas/backend/cpu/internal/isa"

var sets = [...]Set{isa.Go: portable, isa.AVX2: avx2, isa.AVX512: avx512()}

var avx2 = Set{
	Expand: expandAVX2, Select: selectAVX2, Filter: filterAVX2, Mark: markScalar, Claim: claimScalar,
	Sum: sumAVX2, Visit: visitAVX2, Spread: spreadAVX2, Follow: followAVX2,
	Probe: probeAVX2, Scan: scanAVX2,
	Count: countAVX2, CountListed: countListedScalar, Weigh: weighAVX2, Unite: uniteScalar, combine: combineAVX2,
	List: listAVX2, Paint: paintAVX2, GatherBits: gatherBitsAVX2, Translate: translateAVX2,
	gather: gatherAVX2, widen: widenAVX2, findParents: findParentsScalar,
}

// avx512 keeps the kernels of AVX2 that gain nothing from wider vectors or from masks.
func avx512() Set {
	s := avx2
	s.Expand, s.Select = expandAVX512, selectAVX512
	s.Visit, s.Spread, s.Probe = visitAVX512, spreadAVX512, probeAVX512
	s.Count, s.Weigh, s.combine = countAVX512, weighAVX512, combineAVX512
	s.List, s.Paint = listAVX512, paintAVX512
	return s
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
