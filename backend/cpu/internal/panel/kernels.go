package panel

import "math/bits"

// line has a bit for each lane of a full panel.
type line = [maxStride]uint64

// kernels are the inner loops for one instruction set and size of line. Each is
// described at its Go twin. The assembly checks no bounds.
//
// A kernel's mask allows vertex v the lanes of line v&pick of mask, each word
// XORed with flip.
type kernels struct {
	stride int
	push   func(targets, owners []uint32, in, table []uint64, marks []uint8, touched []uint32) int
	pull   func(offsets []int64, indices, vertices []uint32, in, mask []uint64, pick, flip uint64,
		live *line, table []uint64, lanes *line) (n, count int)
	sift func(vertices, places []uint32, in, mask []uint64, pick, flip uint64,
		kept []uint32, packed []uint64, lanes *line) (n, count int)
	unite, subtract updateKernel
	expand          func(spans []span, indices, targets, owners []uint32)
	reach           func(targets, owners []uint32, in, mask []uint64, pick, flip uint64, terms []term) int
	address         func(terms []term, sums []uint64, targets, sources []uint32, how *addressing)
}

type updateKernel func(vertices, places []uint32, in, table []uint64, listed []uint32) (n, count int)

// words is a line as an array. The compiler makes a twin for each length.
type words interface {
	[1]uint64 | [2]uint64 | [4]uint64 | [8]uint64
}

// twins has the Go kernels for lines of 1, 2, 4 and 8 words.
var twins = [...]kernels{twinsOf[[1]uint64](), twinsOf[[2]uint64](), twinsOf[[4]uint64](), twinsOf[[8]uint64]()}

func twinsOf[L words]() kernels {
	var l L
	return kernels{len(l), pushGo[L], pullGo[L], siftGo[L], uniteGo[L], subtractGo[L], expandGo, reachGo[L], addressGo[L]}
}

// nonZero is 1 if word has a bit, and otherwise 0.
func nonZero(word uint64) int { return int((word | -word) >> 63) }

// pushGo is the top-down step of MS-BFS (Then et al., "The More the Merrier",
// 2014) on a list of arcs: line targets[k] of table gains line owners[k] of in.
// It marks each target, and lists in touched the n that were not marked. Touched
// needs one spare element, and owners is overwritten.
//
// The listing is a loop of its own. A processor has a load that often meets a recent
// store, as that of a mark does, wait for the addresses of all earlier stores. In one
// loop, each arc would so wait for the last one's mark.
func pushGo[L words](targets, owners []uint32, in, table []uint64, marks []uint8, touched []uint32) (n int) {
	var l L
	for k, v := range targets {
		sum := table[int(v)*len(l):][:len(l)]
		for j, word := range in[int(owners[k])*len(l):][:len(l)] {
			sum[j] |= word
		}
		owners[k], marks[v] = uint32(marks[v]), 1
	}
	for k, v := range targets {
		touched[n] = v
		n += int(owners[k] ^ 1)
	}
	return n
}

// pullGo is the bottom-up step of MS-BFS. The line of each vertex in table, which
// is empty, gets the allowed lanes of its neighbours in the table in. A row is
// left once it has given each allowed lane of live. The n vertices that get a lane
// move to the front of the list. They get count bits, which lanes gains too.
func pullGo[L words](offsets []int64, indices, vertices []uint32, in, mask []uint64, pick, flip uint64,
	live *line, table []uint64, lanes *line,
) (n, count int) {
	var l L
	for _, v := range vertices {
		row := indices[offsets[v]:offsets[v+1]]
		allowed, out := mask[int(uint64(v)&pick)*len(l):][:len(l)], table[int(v)*len(l):][:len(l)]
		if len(l) < 4 {
			for j := range out {
				out[j] = gatherWord(row, in[j:], len(l), (allowed[j]^flip)&live[j])
			}
		} else {
			for j := 0; j < len(l); j += 4 {
				want := (*[4]uint64)(out[j:])
				for i := range want {
					want[i] = (allowed[j+i] ^ flip) & live[j+i]
				}
				gatherFour(row, in[j:], len(l), want)
			}
		}
		var some uint64
		for j, word := range out {
			lanes[j] |= word
			some |= word
			count += bits.OnesCount64(word)
		}
		vertices[n] = v
		n += nonZero(some)
	}
	return n, count
}

// gatherWord returns the bits of want that the first word of some line in row has.
func gatherWord(row []uint32, in []uint64, stride int, want uint64) uint64 {
	lacks := want
	for _, u := range row {
		if lacks == 0 {
			break
		}
		lacks &^= in[int(u)*stride]
	}
	return want &^ lacks
}

// gatherFour is gatherWord for as many words as stay in registers.
func gatherFour(row []uint32, in []uint64, stride int, want *[4]uint64) {
	a, b, c, d := want[0], want[1], want[2], want[3]
	for _, u := range row {
		if a|b|c|d == 0 {
			break
		}
		has := (*[4]uint64)(in[int(u)*stride:])
		a, b, c, d = a&^has[0], b&^has[1], c&^has[2], d&^has[3]
	}
	*want = [4]uint64{want[0] &^ a, want[1] &^ b, want[2] &^ c, want[3] &^ d}
}

// siftGo masks line places[k] of in, which belongs to vertices[k]. The n lines
// that are not then empty go to packed, and their vertices to kept. They hold
// count bits, which lanes gains too. Kept may be vertices.
func siftGo[L words](vertices, places []uint32, in, mask []uint64, pick, flip uint64,
	kept []uint32, packed []uint64, lanes *line,
) (n, count int) {
	var l L
	for k, v := range vertices {
		allowed, out := mask[int(uint64(v)&pick)*len(l):][:len(l)], packed[n*len(l):][:len(l)]
		var some uint64
		for j, word := range in[int(places[k])*len(l):][:len(l)] {
			word &= allowed[j] ^ flip
			out[j] = word
			lanes[j] |= word
			some |= word
			count += bits.OnesCount64(word)
		}
		kept[n] = v
		n += nonZero(some)
	}
	return n, count
}

// uniteGo adds line places[k] of in to line vertices[k] of table, which gains
// count bits in all. It lists the n vertices whose lines were empty.
func uniteGo[L words](vertices, places []uint32, in, table []uint64, listed []uint32) (n, count int) {
	var l L
	for k, v := range vertices {
		home := table[int(v)*len(l):][:len(l)]
		var some uint64
		for j, word := range in[int(places[k])*len(l):][:len(l)] {
			some |= home[j]
			count += bits.OnesCount64(word &^ home[j])
			home[j] |= word
		}
		listed[n] = v
		n += 1 - nonZero(some)
	}
	return n, count
}

// subtractGo takes line places[k] of in from line vertices[k] of table, which
// loses count bits in all. It lists the n vertices whose lines are now empty.
func subtractGo[L words](vertices, places []uint32, in, table []uint64, listed []uint32) (n, count int) {
	var l L
	for k, v := range vertices {
		home := table[int(v)*len(l):][:len(l)]
		var some uint64
		for j, word := range in[int(places[k])*len(l):][:len(l)] {
			count += bits.OnesCount64(word & home[j])
			home[j] &^= word
			some |= home[j]
		}
		listed[n] = v
		n += 1 - nonZero(some)
	}
	return n, count
}

// span is a part of a row of the matrix, and the line that it belongs to.
type span = struct {
	first         int64
	length, owner uint32
}

// expandSlack is the number of spare elements that expand needs in its outputs.
const expandSlack = 8

// expandGo lists the arcs of the spans, so that no later loop branches on a degree.
func expandGo(spans []span, indices, targets, owners []uint32) {
	n := 0
	for _, s := range spans {
		for _, v := range indices[s.first:][:s.length] {
			targets[n], owners[n] = v, s.owner
			n++
		}
	}
}

// reachGo makes a term of each arc along which a lane moves, and returns their number. It
// reads only the first word of each line: line owners[k] of in, and that of targets[k] in
// the mask. A term's to and from are those two numbers, and its old is not set.
func reachGo[L words](targets, owners []uint32, in, mask []uint64, pick, flip uint64, terms []term) (n int) {
	var l L
	for k, v := range targets {
		t := &terms[n]
		t.to, t.from = int(v), int(owners[k])
		t.lanes = in[t.from*len(l)] & (mask[int(uint64(v)&pick)*len(l)] ^ flip)
		n += nonZero(t.lanes)
	}
	return n
}

// addressing tells where the numbers of a vertex v start: at v·pitch + first. The lanes
// of kept count as having a sum from the start.
type addressing = struct {
	toPitch, toFirst, fromPitch, fromFirst int
	kept                                   uint64
}

// addressGo readies the terms from reachGo for a carry, and adds their lanes to the first
// word of their lines in sums. Targets and sources, unless empty, have the vertex of each
// to and from.
func addressGo[L words](terms []term, sums []uint64, targets, sources []uint32, how *addressing) {
	var l L
	for k := range terms {
		t := &terms[k]
		sum := &sums[t.to*len(l)]
		t.old = (*sum | how.kept) & t.lanes
		*sum |= t.lanes
		if len(targets) > 0 {
			t.to = int(targets[t.to])
		}
		if len(sources) > 0 {
			t.from = int(sources[t.from])
		}
		t.to, t.from = t.to*how.toPitch+how.toFirst, t.from*how.fromPitch+how.fromFirst
	}
}
