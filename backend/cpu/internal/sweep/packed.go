package sweep

import (
	"math"
	"math/bits"
	"unsafe"
)

// portableKernels returns the kernels for a processor that has no assembly.
func portableKernels() kernels {
	k := twins(portableRowBytes)
	k.narrow.relax = relaxPacked
	return k
}

// A packed word holds four 16-bit lanes, which plain integer instructions work on at
// once. While a row is computed, its lanes have 15 bits, and all ones means unreached.
// The top bit of each lane is then free to catch a carry or a borrow.
const (
	packedOnes = 0x0001_0001_0001_0001
	packedTops = 0x8000 * packedOnes
	packedRest = 0x7fff * packedOnes

	packedWords = portableRowBytes / 8
	packedLanes = portableRowBytes / 2
)

type packedRow = [packedWords]uint64

// relaxPacked is relaxGo for 16-bit lanes, four at a time.
func relaxPacked(rows []uint16, steps []uint32, stats []rowStats, flags uint32) (read int) {
	packed := unsafe.Slice((*packedRow)(unsafe.Pointer(unsafe.SliceData(rows))), len(rows)/packedLanes)
	var least packedRow
	for k := range stats {
		step := steps[read:]
		terms := step[stepHeader:][:termWords*step[stepTerms]]
		read += stepHeader + len(terms)
		firstTerm(&least, &packed[terms[0]/portableRowBytes], uint64(uint16(terms[1]))*packedOnes)
		for terms = terms[termWords:]; len(terms) > 0; terms = terms[termWords:] {
			nextTerm(&least, &packed[terms[0]/portableRowBytes], uint64(uint16(terms[1]))*packedOnes)
		}
		if flags&clipped != 0 {
			clipPacked(&least, &packed[limitRow])
		}
		sum := storePacked(&packed[step[stepRow]/portableRowBytes], &least)
		row := rowAt(rows, step[stepRow], packedLanes)
		if flags&weighted != 0 {
			weigh(&stats[k], rows, row, flags)
			continue
		}
		stats[k].sum = sum
		if flags&rowDetail != 0 {
			describePacked(&stats[k], &least)
		}
		addColumns(rows, row, flags)
	}
	return read
}

// below turns each top bit of tops into the 15 bits below it.
func below(tops uint64) uint64 { return tops - tops>>15 }

// packedMin returns the lesser of each two lanes. Those of a have 15 bits, and those of
// b may have 16.
func packedMin(a, b uint64) uint64 {
	difference := (a | packedTops) - b&packedRest // keeps its top bit where a is not less
	return a - difference&below(difference&^b&packedTops)
}

func firstTerm(least, row *packedRow, length uint64) {
	for i := range row {
		sum := row[i]&packedRest + length
		least[i] = (sum | below(sum&packedTops)) & packedRest
	}
}

func nextTerm(least, row *packedRow, length uint64) {
	for i := 0; i < packedWords; i += 2 {
		least[i] = packedMin(least[i], row[i]&packedRest+length)
		least[i+1] = packedMin(least[i+1], row[i+1]&packedRest+length)
	}
}

func clipPacked(least, limits *packedRow) {
	for i := range least {
		within := (limits[i] | packedTops) - least[i]
		least[i] |= below(^within & packedTops)
	}
}

// storePacked gives the unreached lanes their top bit, and returns the signed sum.
func storePacked(row, least *packedRow) int64 {
	const evenLanes = 0x0000_7fff_0000_7fff
	var sums uint64 // two of 32 bits
	for i := range least {
		next := least[i] + packedOnes // an unreached lane carries into its top bit
		row[i] = least[i] | next&packedTops
		sums += next&evenLanes + next>>16&evenLanes
	}
	return int64(sums>>32+sums&math.MaxUint32) - packedLanes
}

func describePacked(s *rowStats, least *packedRow) {
	var missing uint64 // a count in each lane
	nearest, gap := uint64(packedRest), uint64(packedRest)
	for i := range least {
		next := least[i] + packedOnes
		missing += next & packedTops >> 15
		nearest = packedMin(nearest, least[i])
		gap = packedMin(gap, ^next&packedRest) // least for the greatest distance
	}
	for _, shift := range [...]int{16, 32} {
		missing += bits.RotateLeft64(missing, shift)
		nearest = packedMin(nearest, bits.RotateLeft64(nearest, shift))
		gap = packedMin(gap, bits.RotateLeft64(gap, shift))
	}
	s.missing, s.nearest = int32(uint16(missing)), uint32(uint16(nearest))
	s.farthest = math.MaxInt16 - 1 - int32(uint16(gap))
	if s.missing == packedLanes {
		s.nearest = math.MaxUint16
	}
}
