package sweep

import "math"

// twins returns the plain Go definitions of the kernels, for rows of any size.
func twins(rowBytes int) kernels {
	return kernels{rowBytes, minPlusGo, laneTwins[uint16](rowBytes), laneTwins[uint32](rowBytes)}
}

func laneTwins[T lane](rowBytes int) laneKernels[T] {
	lanes := rowBytes / laneBytes[T]()
	return laneKernels[T]{
		relax: func(rows []T, steps []uint32, stats []rowStats, flags uint32) int {
			return relaxGo(lanes, rows, steps, stats, flags)
		},
		drain:      drainGo[T],
		makeKeys:   func(keys, rows []T, gates []uint32) { makeKeysGo(lanes, keys, rows, gates) },
		spreadKeys: func(keys, rows []T, gates []uint32) { spreadKeysGo(lanes, keys, rows, gates) },
		convolve:   convolveGo,
		lookUp:     lookUpGo[T],
	}
}

// rowAt returns the row at an offset in bytes.
func rowAt[T lane](rows []T, offset uint32, lanes int) []T {
	return rows[int(offset)/laneBytes[T]():][:lanes]
}

// fixedRow returns one of the rows with a fixed use.
func fixedRow[T lane](rows []T, k, lanes int) []T { return rows[k*lanes:][:lanes] }

// relaxGo is the linear sweep of PHAST, by Delling, Goldberg, Nowatzyk and Werneck.
func relaxGo[T lane](lanes int, rows []T, steps []uint32, stats []rowStats, flags uint32) (read int) {
	var buffer [maxLanes]T // a step may write a row that it reads
	row := buffer[:lanes]
	for k := range stats {
		step := steps[read:]
		terms := step[stepHeader:][:termWords*step[stepTerms]]
		read += stepHeader + len(terms)
		fill(row, unreached[T]())
		for ; len(terms) > 0; terms = terms[termWords:] {
			length := uint64(T(terms[1]))
			for i, x := range rowAt(rows, terms[0], len(row)) {
				row[i] = T(min(uint64(row[i]), uint64(x)+length))
			}
		}
		if flags&clipped != 0 {
			clip(row, fixedRow(rows, limitRow, lanes))
		}
		copy(rowAt(rows, step[stepRow], lanes), row)
		if flags&weighted != 0 {
			weigh(&stats[k], rows, row, flags)
		} else {
			describe(&stats[k], row, flags)
			addColumns(rows, row, flags)
		}
	}
	return read
}

func clip[T lane](row, limits []T) {
	for i, limit := range limits {
		if row[i] > limit {
			row[i] = unreached[T]()
		}
	}
}

// isUnreached returns 1 or 0.
func isUnreached[T lane](x T) int32 { return -(signed(x) >> 31) }

func describe[T lane](s *rowStats, row []T, flags uint32) {
	var sum int64
	for _, x := range row {
		sum += int64(signed(x))
	}
	s.sum = sum
	if flags&rowDetail == 0 {
		return
	}
	missing, farthest, nearest := int32(0), int32(-1), uint32(math.MaxUint32)
	for _, x := range row {
		missing += isUnreached(x)
		farthest = max(farthest, signed(x))
		nearest = min(nearest, uint32(x))
	}
	s.missing, s.farthest, s.nearest = missing, farthest, nearest
}

// weigh is describe for a row of classes.
func weigh[T lane](s *rowStats, rows, row []T, flags uint32) {
	lanes := len(row)
	counts := fixedRow(rows, countRow, lanes)
	var sum int32
	for i, x := range row {
		sum += int32(counts[i]) * signed(x)
	}
	if flags&rowDetail != 0 {
		low, high := fixedRow(rows, offsetLowRow, lanes), fixedRow(rows, offsetHighRow, lanes)
		offsets := fixedRow(rows, offsetFarthestRow, lanes)
		missing, farthest := int32(0), int32(-1)
		for i, x := range row {
			if x == unreached[T]() {
				missing += int32(counts[i])
				sum -= int32(high[i])<<15 + int32(low[i])
			} else {
				farthest = max(farthest, int32(x+offsets[i]))
			}
		}
		s.missing, s.farthest = missing, farthest
	}
	s.sum = int64(sum)
}

func addColumns[T lane](rows, row []T, flags uint32) {
	lanes := len(row)
	sums := fixedRow(rows, columnSumRow, lanes)
	if flags&columnSums != 0 {
		for i, x := range row {
			sums[i] += x
		}
	} else if flags&columnDetail != 0 {
		missing, farthest := fixedRow(rows, columnMissingRow, lanes), fixedRow(rows, columnFarthestRow, lanes)
		for i, x := range row {
			sums[i] += T(max(signed(x), 0))
			missing[i] += T(isUnreached(x))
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

func makeKeysGo[T lane](lanes int, keys, rows []T, gates []uint32) {
	nearest, farthest := fixedRow(rows, nearestRow, lanes), fixedRow(rows, farthestRow, lanes)
	hashes := fixedRow(rows, hashRow, lanes)
	for i := range lanes {
		key := keys[i*len(gates):][:len(gates)]
		least, greatest := uint32(unreached[T]()), int32(-1)
		for g, gate := range gates {
			x := rows[int(gate)/laneBytes[T]()+i]
			key[g] = x
			least = min(least, uint32(x))
			greatest = max(greatest, signed(x))
		}
		var hash T
		for g, x := range key {
			x = (x - T(least)) | T(-isUnreached(x))
			key[g] = x
			hash = hash*hashFactor + x
		}
		nearest[i], farthest[i], hashes[i] = T(least), T(greatest), hash
	}
}

func spreadKeysGo[T lane](lanes int, keys, rows []T, gates []uint32) {
	for i := range lanes {
		for g, x := range keys[i*len(gates):][:len(gates)] {
			rows[int(gates[g])/laneBytes[T]()+i] = x
		}
	}
}

func convolveGo(sums [][2]uint64, values [][2]uint32, bins []bin) {
	for x := 0; x < len(sums); x += 2 { // two at a time stay in registers
		var low0, high0, low1, high1 uint64
		for _, b := range bins {
			v, count := (*[2][2]uint32)(values[x+int(offsetOf(b)):]), uint64(countOf(b))
			low0 += count * uint64(v[0][0])
			high0 += count * uint64(v[0][1])
			low1 += count * uint64(v[1][0])
			high1 += count * uint64(v[1][1])
		}
		sums[x], sums[x+1] = [2]uint64{low0, high0}, [2]uint64{low1, high1}
	}
}

func lookUpGo[T lane](sums [][2]uint64, distances []T, table [][2]uint64) {
	for k, x := range distances[:len(sums)] {
		value := &table[x+1]
		sums[k][0] += value[0]
		sums[k][1] += value[1]
	}
}

func minPlusGo(dst, src []uint32, terms []term) {
	for _, t := range terms {
		for i, x := range src[t.offset:][:len(dst)] {
			dst[i] = min(dst[i], x+t.length)
		}
	}
}
