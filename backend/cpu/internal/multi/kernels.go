package multi

import (
	"math/bits"
	"unsafe"

	"github.com/boolblas/boolblas/internal/memory"
)

const (
	// width is the number of searches in a batch: the lanes of a line.
	width     = 512
	lineBytes = width / 8
)

// line has a bit for each lane, and fills a cache line.
type line = [width / 64]uint64

var allLanes = line{1<<64 - 1, 1<<64 - 1, 1<<64 - 1, 1<<64 - 1, 1<<64 - 1, 1<<64 - 1, 1<<64 - 1, 1<<64 - 1}

func makeLines(n int) []line {
	words := memory.Make[uint64](n * len(line{}))
	return unsafe.Slice((*line)(unsafe.Pointer(unsafe.SliceData(words))), n)
}

func setLane(l *line, lane int) { l[lane/64] |= 1 << (lane % 64) }

func clearLane(l *line, lane int) { l[lane/64] &^= 1 << (lane % 64) }

func hasLane(l *line, lane int) bool { return l[lane/64]>>(lane%64)&1 != 0 }

// orInto is dst |= src. It is written out because the compiler does not unroll loops.
func orInto(dst, src *line) {
	dst[0] |= src[0]
	dst[1] |= src[1]
	dst[2] |= src[2]
	dst[3] |= src[3]
	dst[4] |= src[4]
	dst[5] |= src[5]
	dst[6] |= src[6]
	dst[7] |= src[7]
}

// kernels are the inner loops for one instruction set. Each has a twin in Go, below, which
// defines it and runs where there is no assembly. The assembly checks no bounds.
type kernels struct {
	pull func(offsets []int64, indices []uint32, seen, next []line, pending, found []uint32,
		fresh []line, live, grew *line) (count, kept int, keptArcs int64)
	push       func(offsets []int64, indices []uint32, seen, next []line, active []uint32, closed []uint8, touched []uint32) int
	settle     func(seen, next []line, closed []uint8, touched []uint32, fresh []line, grew *line) int
	weigh      func(fresh, weights []line, counts []uint32)
	countLanes func(fresh []line, counts *[8]line)
	scatter    func(plane []line, places []uint32, fresh []line)
	transpose  func(block *[64]line)
	expand     func(levels []int32, planes [][]line, lane int, delay uint8)
	pullBand   pullBandKernel
	tallyBand  tallyBandKernel
}

var twins = kernels{
	pullGo, pushGo, settleGo, weighGo, countLanesGo, scatterGo, transposeGo, expandGo,
	pullBandGo, pullThenTally(pullBandGo, tallyGo),
}

// pullGo is the bottom-up step of MS-BFS. For each pending vertex, which must have an
// arc, it sets next to seen plus the live lanes that the vertex's neighbours have seen.
//
// It lists the count vertices that gain lanes in found, and their gains in fresh. It adds
// all gains to grew. The kept vertices that still lack a live lane move to the front of
// pending, and keptArcs counts the arcs into them.
func pullGo(offsets []int64, indices []uint32, seen, next []line, pending, found []uint32,
	fresh []line, live, grew *line,
) (count, kept int, keptArcs int64) {
	for _, v := range pending {
		old, row := &seen[v], indices[offsets[v]:offsets[v+1]]
		gain, full := &fresh[count], true
		var some uint64
		// Half a line at a time stays in registers. Dead lanes count as seen, so that a
		// finished vertex has all bits. Masking h spares the bounds checks.
		for h := 0; h < len(line{}); h += 4 {
			h &= 4
			has := [4]uint64{old[h] | ^live[h], old[h+1] | ^live[h+1], old[h+2] | ^live[h+2], old[h+3] | ^live[h+3]}
			a, b, c, d := gatherHalf(seen, row, h, &has)
			full = full && a&b&c&d == 1<<64-1
			a, b, c, d = a^has[0], b^has[1], c^has[2], d^has[3]
			gain[h], gain[h+1], gain[h+2], gain[h+3] = a, b, c, d
			now := &next[v]
			now[h], now[h+1], now[h+2], now[h+3] = old[h]|a, old[h+1]|b, old[h+2]|c, old[h+3]|d
			some |= a | b | c | d
		}
		if some != 0 {
			orInto(grew, gain)
			found[count] = v
			count++
		}
		if !full {
			pending[kept] = v
			kept++
			keptArcs += int64(len(row))
		}
	}
	return count, kept, keptArcs
}

// gatherHalf ORs has with words h to h+3 of each line in row. It stops once all bits are set.
func gatherHalf(seen []line, row []uint32, h int, has *[4]uint64) (a, b, c, d uint64) {
	a, b, c, d = has[0], has[1], has[2], has[3]
	h &= 4
	for _, u := range row {
		l := &seen[u]
		a, b, c, d = a|l[h], b|l[h+1], c|l[h+2], d|l[h+3]
		if a&b&c&d == 1<<64-1 {
			break
		}
	}
	return a, b, c, d
}

// pushGo is the first half of the top-down step of MS-BFS. For each arc from an active vertex
// u to v, it adds seen[u] to next[v]. If v is not closed, it closes v and lists it in touched,
// which needs one spare element. It returns the length of that list.
func pushGo(offsets []int64, indices []uint32, seen, next []line, active []uint32, closed []uint8, touched []uint32) (count int) {
	for _, u := range active {
		lanes := &seen[u]
		for _, v := range indices[offsets[u]:offsets[u+1]] {
			touched[count] = v
			count += int(closed[v] ^ 1)
			closed[v] = 1
			orInto(&next[v], lanes)
		}
	}
	return count
}

// settleGo is the second half. It opens each touched vertex again, and adds its next to its
// seen. The count vertices that gain lanes move to the front of touched. It lists their gains
// in fresh, and adds all gains to grew.
func settleGo(seen, next []line, closed []uint8, touched []uint32, fresh []line, grew *line) (count int) {
	for _, v := range touched {
		closed[v] = 0
		old, now, gain := &seen[v], &next[v], &fresh[count]
		var some uint64
		for w := range gain {
			gain[w] = now[w] &^ old[w]
			old[w] |= gain[w]
			some |= gain[w]
		}
		if some != 0 {
			orInto(grew, gain)
			touched[count] = v
			count++
		}
	}
	return count
}

// weighGo sets counts[i] to the total weight of the lanes of fresh[i]. The
// weights are in binary: one or more lines, the most significant first.
func weighGo(fresh, weights []line, counts []uint32) {
	for i := range fresh {
		l, sum := &fresh[i], 0
		for p := range weights {
			w := &weights[p]
			sum = 2*sum + bits.OnesCount64(l[0]&w[0]) + bits.OnesCount64(l[1]&w[1]) +
				bits.OnesCount64(l[2]&w[2]) + bits.OnesCount64(l[3]&w[3]) +
				bits.OnesCount64(l[4]&w[4]) + bits.OnesCount64(l[5]&w[5]) +
				bits.OnesCount64(l[6]&w[6]) + bits.OnesCount64(l[7]&w[7])
		}
		counts[i] = uint32(sum)
	}
}

const lowBitOfEachByte = 0x0101010101010101

// countLanesGo counts each lane over at most 255 lines: byte j of counts[b] is
// for lane 8j+b.
func countLanesGo(fresh []line, counts *[8]line) {
	for w := range len(line{}) {
		var c0, c1, c2, c3, c4, c5, c6, c7 uint64
		for i := range fresh {
			x := fresh[i][w]
			c0, c1, c2, c3 = c0+x&lowBitOfEachByte, c1+x>>1&lowBitOfEachByte, c2+x>>2&lowBitOfEachByte, c3+x>>3&lowBitOfEachByte
			c4, c5, c6, c7 = c4+x>>4&lowBitOfEachByte, c5+x>>5&lowBitOfEachByte, c6+x>>6&lowBitOfEachByte, c7+x>>7&lowBitOfEachByte
		}
		counts[0][w], counts[1][w], counts[2][w], counts[3][w] = c0, c1, c2, c3
		counts[4][w], counts[5][w], counts[6][w], counts[7][w] = c4, c5, c6, c7
	}
}

// scatterGo adds the lanes of fresh[i] to plane[places[i]].
func scatterGo(plane []line, places []uint32, fresh []line) {
	for i, v := range places {
		orInto(&plane[v], &fresh[i])
	}
}

// transposeGo transposes eight 64×64 bit matrices, one in each word of the lines.
func transposeGo(block *[64]line) {
	for apart := uint(32); apart > 0; apart /= 2 {
		// Mask has the low half of each run of 2·apart bits, and r visits the rows whose bit
		// apart is clear. Each pair of rows swaps the squares that lie off the diagonal.
		mask := uint64(1<<64-1) / (1<<apart + 1)
		for r := uint(0); r < 64; r = (r + apart + 1) &^ apart {
			upper, lower := &block[r], &block[r+apart]
			for w := range upper {
				change := (upper[w]>>(apart%64) ^ lower[w]) & mask
				lower[w] ^= change
				upper[w] ^= change << (apart % 64)
			}
		}
	}
}

// expandGo writes the levels of one lane from 1 to 8 transposed planes, the least significant
// first: see levelSink. In each plane, the line at first+lane has a bit for each vertex of the
// block that starts at first. A vertex's level is its code less delay and 1, but at least -1.
// The lines that it reads are left empty. The length of levels is a multiple of width.
func expandGo(levels []int32, planes [][]line, lane int, delay uint8) {
	var levelOf [256]int32
	for code := range levelOf {
		levelOf[code] = int32(max(code-int(delay), 0) - 1)
	}
	for first := 0; first < len(levels); first += width {
		var codes [8]line // laid out as for countLanes
		for p, plane := range planes {
			for w, x := range &plane[first+lane] {
				for b := range codes {
					codes[b][w] |= x >> b & lowBitOfEachByte << (p % 8)
				}
			}
			plane[first+lane] = line{}
		}
		for w := range len(line{}) {
			out := (*[64]int32)(levels[first+64*w:])
			for b := range codes {
				c := codes[b][w]
				out[b], out[b+8], out[b+16], out[b+24] = levelOf[uint8(c)], levelOf[uint8(c>>8)], levelOf[uint8(c>>16)], levelOf[uint8(c>>24)]
				out[b+32], out[b+40], out[b+48], out[b+56] = levelOf[uint8(c>>32)], levelOf[uint8(c>>40)], levelOf[uint8(c>>48)], levelOf[c>>56]
			}
		}
	}
}
