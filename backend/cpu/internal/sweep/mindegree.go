package sweep

import (
	"math/bits"
	"slices"
)

const (
	none = -1
	// maxFront is more vertices than any front that is worth its cubic work.
	maxFront = 1 << 14
)

// node is a vertex of the quotient graph. It starts as a variable, and is either
// merged into another or eliminated, when it becomes an element: the clique of
// its neighbours, kept as a list.
type node struct {
	start, length int32 // its list, in quotient.lists
	elements      int32 // a variable's list has this many elements, then variables
	weight        int32 // the vertices that a variable stands for; otherwise 0
	degree        int32 // the weight of its neighbours, or a bound on it
	touched       int32 // the last pivot next to it
	outside       int32 // the weight of an element's variables not next to that pivot
	parent        int32 // what absorbed an element, or what a variable merged into
	pinned        bool  // it may not be a pivot yet
}

// pivot is one step of the elimination.
type pivot struct {
	vertex         int32
	size, boundary int32 // vertices eliminated together, and their neighbours
}

// queue holds the variables of one degree, oldest first, so that neighbours of a
// pivot wait their turn and the tree stays shallow.
type queue struct {
	entries []queued
	head    int
}

// queued is stale once its vertex has been touched again.
type queued struct{ vertex, touched int32 }

type hashed struct {
	vertex, next int32
	hash         uint32
}

// quotient runs the approximate minimum degree ordering of Amestoy, Davis and Duff.
type quotient struct {
	nodes   []node
	lists   []int32
	queues  []queue
	lowest  int // no queue below it has an entry
	left    int32
	scanned int // list entries read

	hashes  []hashed
	buckets []int32
	marks   []uint32
	mark    uint32
}

func (q *quotient) list(x *node) []int32 { return q.lists[x.start : x.start+x.length] }

func (q *quotient) enqueue(v int32) {
	if q.nodes[v].pinned {
		return
	}
	// Ends get no precedence over the middle, so that a path is halved in each round.
	degree := int(min(max(q.nodes[v].degree, 2), maxFront))
	for degree >= len(q.queues) {
		q.queues = append(q.queues, queue{})
	}
	u := &q.queues[degree]
	u.entries = append(u.entries, queued{v, q.nodes[v].touched})
	q.lowest = min(q.lowest, degree)
}

// next returns the oldest variable of least degree, or none if that is above limit.
func (q *quotient) next(limit int) int32 {
	for ; q.lowest <= limit && q.lowest < len(q.queues); q.lowest++ {
		u := &q.queues[q.lowest]
		for u.head < len(u.entries) {
			e := u.entries[u.head]
			u.head++
			if x := &q.nodes[e.vertex]; x.touched == e.touched && x.weight > 0 {
				return e.vertex
			}
		}
		u.entries, u.head = u.entries[:0], 0
	}
	return none
}

func (q *quotient) eliminate(p int32) pivot {
	e := &q.nodes[p]
	size := e.weight
	q.formElement(p)
	clique := q.list(e)
	q.measureElements(p, clique)
	q.hashes = q.hashes[:0]
	for _, v := range clique {
		// One with no other neighbour goes with p, but not along a path.
		if x, hash := &q.nodes[v], q.relink(p, v); x.length == 1 && len(clique) != 2 {
			size, e.degree = size+x.weight, e.degree-x.weight
			x.weight, x.parent = 0, p
		} else {
			q.hashes = append(q.hashes, hashed{vertex: v, hash: hash})
		}
	}
	q.mergeTwins()
	q.left -= size
	e.length = 0
	for _, v := range clique {
		if x := &q.nodes[v]; x.weight > 0 {
			x.degree = min(x.degree+e.degree, q.left) - x.weight
			q.enqueue(v)
			clique[e.length] = v
			e.length++
		}
	}
	return pivot{p, size, e.degree}
}

// formElement lists the variables next to p, and absorbs its elements.
func (q *quotient) formElement(p int32) {
	e := &q.nodes[p]
	old, start := q.list(e), len(q.lists)
	e.weight, e.degree = 0, 0
	variables := old[e.elements:]
	for k := 0; ; k++ {
		for _, v := range variables {
			if x := &q.nodes[v]; x.weight > 0 && x.touched != p {
				x.touched = p
				e.degree += x.weight
				q.lists = append(q.lists, v)
			}
		}
		if k == int(e.elements) {
			break
		}
		variables = nil
		if absorbed := &q.nodes[old[k]]; absorbed.parent == none {
			absorbed.parent, variables = p, q.list(absorbed)
		}
	}
	e.start, e.length = int32(start), int32(len(q.lists)-start)
}

// measureElements sets outside for each element that meets the clique of p.
func (q *quotient) measureElements(p int32, clique []int32) {
	for _, v := range clique {
		x := &q.nodes[v]
		for _, other := range q.lists[x.start : x.start+x.elements] {
			e := &q.nodes[other]
			if e.touched != p {
				e.touched, e.outside = p, e.degree
			}
			e.outside -= x.weight
		}
	}
}

// relink replaces what element p covers in the list of v, and sets the degree of
// v outside p. It returns a hash of the list.
func (q *quotient) relink(p, v int32) uint32 {
	x := &q.nodes[v]
	list, kept, degree, hash := q.list(x), 0, 0, uint32(0)
	q.scanned += len(list)
	for _, other := range list[:x.elements] {
		switch e := &q.nodes[other]; {
		case e.parent != none:
		case e.outside == 0:
			e.parent = p
		default:
			list[kept] = other
			kept, degree, hash = kept+1, degree+int(e.outside), hash+uint32(other)
		}
	}
	elements := kept
	for _, w := range list[x.elements:] {
		if y := &q.nodes[w]; y.weight > 0 && y.touched != p {
			list[kept] = w
			kept, degree, hash = kept+1, degree+int(y.weight), hash+uint32(w)
		}
	}
	list[kept], list[elements] = list[elements], p // there is room: p or one of its elements has gone
	x.elements, x.length, x.degree = int32(elements+1), int32(kept+1), int32(min(int(x.degree), degree))
	return hash
}

// mergeTwins merges the relinked variables whose lists are equal.
func (q *quotient) mergeTwins() {
	shift := bits.LeadingZeros32(uint32(len(q.hashes)) | 1)
	q.buckets = filled(q.buckets, 1<<(32-shift), none)
	for k := range q.hashes {
		h := &q.hashes[k]
		bucket := &q.buckets[h.hash*0x9e3779b1>>shift]
		other := *bucket
		for other != none && (q.hashes[other].hash != h.hash || !q.sameList(h.vertex, q.hashes[other].vertex)) {
			other = q.hashes[other].next
		}
		if other == none {
			h.next, *bucket = *bucket, int32(k)
			continue
		}
		x, twin := &q.nodes[h.vertex], q.hashes[other].vertex
		q.nodes[twin].weight += x.weight
		x.weight, x.parent = 0, twin
	}
}

func (q *quotient) sameList(v, w int32) bool {
	a, b := q.list(&q.nodes[v]), q.list(&q.nodes[w])
	if q.mark++; q.mark == 0 {
		clear(q.marks)
		q.mark++
	}
	for _, x := range a {
		q.marks[x] = q.mark
	}
	q.scanned += len(a)
	return len(a) == len(b) && !slices.ContainsFunc(b, func(x int32) bool { return q.marks[x] != q.mark })
}

// filled returns n copies of value, in the memory of s if they fit.
func filled[T any](s []T, n int, value T) []T {
	s = slices.Grow(s[:0], n)[:n]
	for k := range s {
		s[k] = value
	}
	return s
}
