package brandes

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// width is the number of searches in a batch: the lanes of a line.
const width = 8

// line has a number for each lane, and fills a cache line.
type line = [width]float64

// vertex is what a batch reads and writes of a vertex, besides its line.
type vertex = struct{ targets, copies, sum, arrivals float64 }

// slack is the number of spare elements that the kernels need in each list, and in next.
const slack = 16

// kernels are the inner loops for one instruction set. Each is described at its Go
// twin. The assembly checks no bounds.
type kernels struct {
	expand  func(offsets []int64, indices, visited []uint32, lanes []uint8, ends, tags []uint32, enough int) (visits, arcs int)
	filter  func(ends, tags []uint32, seen, had []uint8, to []uint32, kept []uint16) int
	weigh   func(visited []uint32, counts []line, vertices []vertex, carried []line, most *line)
	spread  func(to []uint32, tags []uint16, carried, counts []line, next, had []uint8, found []uint32) int
	collect func(to []uint32, tags []uint16, counts, below []line)
	settle  func(visited []uint32, lanes []uint8, counts []line, vertices []vertex, below []line,
		weights *line, weightOf *[256]float64, reach *line)
	match func(candidates []signature, wanted *signature, prices []int32, shared []uint32) int
	list  func(next []uint8, visited []uint32)
	close func(visited []uint32, lanes, seen, next []uint8)
}

var twins = kernels{expandGo, filterGo, weighGo, spreadGo, collectGo, settleGo, matchGo, listGo, closeGo}

// expandGo lists the arcs of one visit after another, until it has enough. An arc's
// tag is 256 times the number of its visit, plus the visit's lanes.
func expandGo(offsets []int64, indices, visited []uint32, lanes []uint8, ends, tags []uint32, enough int) (visits, arcs int) {
	for ; visits < len(visited) && arcs < enough; visits++ {
		v, tag := visited[visits], uint32(visits)<<8|uint32(lanes[visits])
		for _, end := range indices[offsets[v]:offsets[v+1]] {
			ends[arcs], tags[arcs] = end, tag
			arcs++
		}
	}
	return visits, arcs
}

// filterGo takes from each arc the lanes that have seen its end. The n arcs that keep
// a lane are on shortest paths, and go to to and kept. The slack of ends and tags must
// be zero. The assembly gathers seen into had, which needs the slack too.
func filterGo(ends, tags []uint32, seen, _ []uint8, to []uint32, kept []uint16) (n int) {
	for k, v := range ends {
		tag := tags[k] &^ uint32(seen[v])
		to[n], kept[n] = v, uint16(tag)
		n += int(tag&0xff+0xff) >> 8
	}
	return n
}

// weighGo sets carried[k] to the paths that leave the k-th visit, and raises most to that.
func weighGo(visited []uint32, counts []line, vertices []vertex, carried []line, most *line) {
	for k, v := range visited {
		out, copies := &carried[k], vertices[v].copies
		for lane, paths := range &counts[v] {
			out[lane] = paths * copies
			if out[lane] > most[lane] {
				most[lane] = out[lane]
			}
		}
	}
}

// spreadGo is the forward step of Brandes's algorithm: the end of each arc gains what
// its visit carries, in the lanes of its tag. Next gains those lanes, and found lists
// the n ends that had none. Had is scratch for that: in one loop, each arc would wait for
// the last one's place in found.
func spreadGo(to []uint32, tags []uint16, carried, counts []line, next, had []uint8, found []uint32) (n int) {
	for k, v := range to {
		addLanes(&counts[v], &carried[tags[k]>>8], uint8(tags[k]))
		had[k] = next[v]
		next[v] |= uint8(tags[k])
	}
	for k, v := range to {
		found[n] = v
		n += 1 - (int(had[k])+0xff)>>8
	}
	return n
}

func addLanes(sum, more *line, lanes uint8) {
	for ; lanes != 0; lanes &= lanes - 1 {
		lane := bits.TrailingZeros8(lanes) % width
		sum[lane] += more[lane]
	}
}

// collectGo is the backward step: the line of each arc's visit in below, which starts
// empty, gains the shares of its end. The arcs of one visit are in a row.
func collectGo(to []uint32, tags []uint16, counts, below []line) {
	for k, v := range to {
		addLanes(&below[tags[k]>>8], &counts[v], uint8(tags[k]))
	}
}

// settleGo replaces the counts of each visit with its shares, feeds the sinks, and
// empties below. WeightOf has the total of weights for each set of lanes.
func settleGo(visited []uint32, lanes []uint8, counts []line, vertices []vertex, below []line,
	weights *line, weightOf *[256]float64, reach *line,
) {
	for k, v := range visited {
		x, home, dependency := &vertices[v], &counts[v], 0.0
		for rest := lanes[k]; rest != 0; rest &= rest - 1 {
			lane := bits.TrailingZeros8(rest) % width
			sum := below[k][lane] * x.copies
			dependency += sum * home[lane] * weights[lane]
			home[lane] = x.targets/home[lane] + sum
			reach[lane] += x.targets
		}
		x.sum += dependency
		x.arrivals += weightOf[lanes[k]]
		below[k] = line{}
	}
}

// listGo lists in visited the vertices that have a lane in next, in rising order. The
// slack of next must be zero.
func listGo(next []uint8, visited []uint32) {
	n := 0
	for v, lanes := range next {
		visited[n] = uint32(v)
		n += (int(lanes) + 0xff) >> 8
	}
}

// closeGo moves the lanes of the visited vertices from next to lanes, and adds them to seen.
func closeGo(visited []uint32, lanes, seen, next []uint8) {
	for k, v := range visited {
		lanes[k] = next[v]
		seen[v] |= next[v]
		next[v] = 0
	}
}

// matchGo adds to shared[k] a bit for each landmark where candidate k has the wanted
// distance. A candidate's cost is its price less twice its shared landmarks: the visits
// that it adds, less those that it spares. It returns the least of 65536·cost + k.
func matchGo(candidates []signature, wanted *signature, prices []int32, shared []uint32) int {
	const lowBits, gather = 0x7f7f7f7f7f7f7f7f, 0x0002040810204081
	least := math.MaxInt32
	for k := range candidates {
		for at := 0; at < landmarks; at += 8 {
			differ := binary.LittleEndian.Uint64(candidates[k][at:]) ^ binary.LittleEndian.Uint64(wanted[at:])
			equal := ^(differ&lowBits + lowBits | differ | lowBits) // the top bit of each zero byte
			shared[k] |= uint32(equal*gather>>56) << at
		}
		least = min(least, (int(prices[k])-2*bits.OnesCount32(shared[k]))<<16+k)
	}
	return least
}
