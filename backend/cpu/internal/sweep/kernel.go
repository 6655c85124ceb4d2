package sweep

import (
	"math"
	"unsafe"
)

// lane holds one search's distance to one vertex. All ones means unreached, and
// other values leave the top bit clear, so that as a signed number it is -1.
type lane interface{ uint16 | uint32 }

// A step computes one row. It is the offset in bytes of that row, a number of
// terms that is at least 1, and for each term the offset of a row and a length.
const stepHeader = 2

// rowStats describes one row, with its lanes taken as signed.
type rowStats = struct {
	sum               int64
	missing, farthest int32  // with rowDetail: the unreached lanes, and the maximum
	nearest           uint32 // with rowDetail: the unsigned minimum
}

// What relax does with each row, beyond storing it and finding its sum.
const (
	rowDetail    = 1 << iota
	columnSums   // add it to columnSumRow, which leaves nonsense in an unreached lane
	columnDetail // instead, count it in all three column rows
	// weighted, for 16-bit lanes, counts a lane once for each source in its class.
	// With rowDetail, sum loses the offsets of the unreached lanes, farthest gains
	// the greatest offset, and nearest is not found.
	weighted
)

// laneKernels work on rows of one lane width.
type laneKernels[T lane] struct {
	// relax runs one step for each of stats, and returns the words that it read.
	// Each row is the minimum over the terms of their row plus their length.
	relax func(rows []T, steps []uint32, stats []rowStats, flags uint32) int
	// drain adds a row to sums, and clears it.
	drain func(sums []uint64, row []T)
	// makeKeys, for 16-bit lanes, finds the least of the gates' rows in nearestRow.
	// It lists each lane's distances less that in keys, and hashes them in hashRow.
	makeKeys func(keys, rows []T, gates []uint32)
	// spreadKeys, for 16-bit lanes, copies keys back into the gates' rows.
	spreadKeys func(keys, rows []T, gates []uint32)
	// sumLimbs, which may be nil, sums each limb of the table over the lanes from
	// nearest to farthest. It is fast when those are close.
	sumLimbs func(sums *[4]int32, row []T, table []int16, nearest, farthest int)
}

type kernels struct {
	rowBytes int
	lower    lowerFunc
	narrow   laneKernels[uint16]
	wide     laneKernels[uint32]
}

// goKernels returns the portable twins.
func goKernels(rowBytes int) kernels {
	return kernels{rowBytes, lowerGo, goLaneKernels[uint16](rowBytes), goLaneKernels[uint32](rowBytes)}
}

func goLaneKernels[T lane](rowBytes int) laneKernels[T] {
	return laneKernels[T]{
		relax: func(rows []T, steps []uint32, stats []rowStats, flags uint32) int {
			return relaxGo(rowBytes/laneBytes[T](), rows, steps, stats, flags)
		},
		drain:      drainGo[T],
		makeKeys:   func(keys, rows []T, gates []uint32) { makeKeysGo(rowBytes/laneBytes[T](), keys, rows, gates) },
		spreadKeys: func(keys, rows []T, gates []uint32) { spreadKeysGo(rowBytes/laneBytes[T](), keys, rows, gates) },
	}
}

func laneBytes[T lane]() int { return int(unsafe.Sizeof(T(0))) }

// signed returns a distance, or -1.
func signed[T lane](x T) int32 { return int32(x+1) - 1 }

const (
	maxLanes   = 512
	goRowBytes = 512
)

// relaxGo is the linear sweep of PHAST, by Delling, Goldberg, Nowatzyk and Werneck.
func relaxGo[T lane](lanes int, rows []T, steps []uint32, stats []rowStats, flags uint32) (read int) {
	var buffer [maxLanes]T
	row := buffer[:lanes]
	for k := range stats {
		terms := steps[read+stepHeader:][:2*steps[read+1]]
		filled(row, lanes, ^T(0))
		for t := 0; t < len(terms); t += 2 {
			length := uint64(T(terms[t+1]))
			for i, x := range rows[int(terms[t])/laneBytes[T]():][:len(row)] {
				row[i] = T(min(uint64(row[i]), uint64(x)+length))
			}
		}
		copy(rows[int(steps[read])/laneBytes[T]():], row)
		read += stepHeader + len(terms)
		if flags&weighted != 0 {
			weigh(&stats[k], rows, row, flags)
			continue
		}
		describe(&stats[k], row, flags)
		addColumns(rows, row, flags)
	}
	return read
}

func describe[T lane](s *rowStats, row []T, flags uint32) {
	var sum int64
	for _, x := range row {
		sum += int64(signed(x))
	}
	if s.sum = sum; flags&rowDetail == 0 {
		return
	}
	missing, farthest, nearest := int32(0), int32(-1), uint32(math.MaxUint32)
	for _, x := range row {
		missing, farthest, nearest = missing-signed(x)>>31, max(farthest, signed(x)), min(nearest, uint32(x))
	}
	s.missing, s.farthest, s.nearest = missing, farthest, nearest
}

func weigh[T lane](s *rowStats, rows, row []T, flags uint32) {
	fixed := func(k int) []T { return rows[k*len(row):][:len(row)] }
	counts, sum := fixed(countRow), int32(0)
	for i, x := range row {
		sum += int32(counts[i]) * signed(x)
	}
	if flags&rowDetail != 0 {
		low, high, offset := fixed(offsetLowRow), fixed(offsetHighRow), fixed(offsetFarthestRow)
		s.missing, s.farthest = 0, -1
		for i, x := range row {
			if x == ^T(0) {
				s.missing, sum = s.missing+int32(counts[i]), sum-int32(high[i])<<15-int32(low[i])
			} else {
				s.farthest = max(s.farthest, int32(x+offset[i]))
			}
		}
	}
	s.sum = int64(sum)
}

func addColumns[T lane](rows, row []T, flags uint32) {
	lanes := len(row)
	sums := rows[columnSumRow*lanes:][:lanes]
	if flags&columnSums != 0 {
		for i, x := range row {
			sums[i] += x
		}
	} else if flags&columnDetail != 0 {
		missing, farthest := rows[columnMissingRow*lanes:][:lanes], rows[columnFarthestRow*lanes:][:lanes]
		for i, x := range row {
			sums[i] += T(max(signed(x), 0))
			missing[i] -= T(signed(x) >> 31)
			farthest[i] = T(max(signed(farthest[i]), signed(x)))
		}
	}
}

func drainGo[T lane](sums []uint64, row []T) {
	for i, x := range row {
		sums[i] += uint64(x)
	}
	clear(row)
}

const (
	// keyGroup is how many gates makeKeys turns at once.
	keyGroup   = 8
	hashFactor = 0x6a4d
)

func makeKeysGo[T lane](lanes int, keys, rows []T, gates []uint32) {
	nearest, hashes := filled(rows[nearestRow*lanes:], lanes, ^T(0)), filled(rows[hashRow*lanes:], lanes, 0)
	for _, gate := range gates {
		for i, x := range rows[int(gate)/laneBytes[T]():][:lanes] {
			nearest[i] = min(nearest[i], x)
		}
	}
	for g, gate := range gates {
		for i, x := range rows[int(gate)/laneBytes[T]():][:lanes] {
			x = (x - nearest[i]) | T(signed(x)>>31)
			keys[i*len(gates)+g], hashes[i] = x, hashes[i]*hashFactor+x
		}
	}
}

func spreadKeysGo[T lane](lanes int, keys, rows []T, gates []uint32) {
	for i := range lanes {
		for g, x := range keys[i*len(gates):][:len(gates)] {
			rows[int(gates[g])/laneBytes[T]()+i] = x
		}
	}
}

// term is a row, by its offset in elements, and a length to add to it.
type term = struct{ offset, length uint32 }

// lowerFunc lowers each element of dst to the least of the terms there, which are
// rows of src that do not overlap dst. It needs a term and lowerWidth elements.
type lowerFunc func(dst, src []uint32, terms []term)

const lowerWidth = 8

// apply is f for any sizes.
func (f lowerFunc) apply(dst, src []uint32, terms []term) {
	if len(dst) < lowerWidth || len(terms) == 0 {
		f = lowerGo
	}
	f(dst, src, terms)
}

func lowerGo(dst, src []uint32, terms []term) {
	for _, t := range terms {
		for i, x := range src[t.offset:][:len(dst)] {
			dst[i] = min(dst[i], x+t.length)
		}
	}
}
