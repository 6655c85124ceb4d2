package sweep

import (
	"math/bits"
	"slices"
)

// quotientGraph runs the approximate minimum degree ordering of Amestoy, Davis and
// Duff, and uses their terms. It never stores the fill. A vertex starts as a
// variable. When it is eliminated, as a pivot, it becomes an element: a list of its
// neighbours, which stands for the clique among them. Variables with the same
// neighbours are merged, and are later eliminated together.
type quotientGraph struct {
	nodes   []node
	lists   []int32 // the lists of all nodes
	queues  []queue // by degree
	lowest  int     // no queue below it has an entry
	left    int32   // vertices not yet eliminated
	scanned int     // list entries read, for the budget

	// For finding variables with equal lists. A node is in the set at hand if its
	// element of marks equals mark.
	hashes  []hashedVariable
	buckets []int32
	marks   []uint32
	mark    uint32
}

// node is a variable, an element, or what is left of a merged variable.
type node struct {
	start, length int32 // its list, in quotientGraph.lists
	elements      int32 // a variable's list has this many elements, and then variables
	weight        int32 // the number of vertices that a variable stands for; otherwise 0
	degree        int32 // the weight of its neighbours, or an upper bound on it
	touched       int32 // the last pivot that was next to it
	outside       int32 // the weight of an element's variables that were not next to that pivot
	parent        int32 // what absorbed an element, or what a variable was merged into
	pinned        bool  // it may not be a pivot yet
}

// pivot is a group of vertices that are eliminated together. It becomes a front.
type pivot struct {
	vertex         int32
	size, boundary int32 // the number of vertices eliminated, and of their neighbours
}

// queue holds the variables of one degree, oldest first. The neighbours of a pivot
// thus wait their turn, which keeps the tree shallow.
type queue struct {
	entries []queueEntry
	head    int
}

// queueEntry is stale once its vertex has been touched by a later pivot.
type queueEntry struct{ vertex, touched int32 }

// hashedVariable is a link in a chain of quotientGraph.buckets.
type hashedVariable struct {
	vertex, next int32
	hash         uint32
}

func (q *quotientGraph) list(x *node) []int32 { return q.lists[x.start : x.start+x.length] }

func (q *quotientGraph) enqueue(v int32) {
	if q.nodes[v].pinned {
		return
	}
	// Degree 1 counts as 2. A path is then halved in each round, where eating it from
	// its ends would make a tall tree.
	degree := int(min(max(q.nodes[v].degree, 2), maxFront))
	for degree >= len(q.queues) {
		q.queues = append(q.queues, queue{})
	}
	u := &q.queues[degree]
	u.entries = append(u.entries, queueEntry{v, q.nodes[v].touched})
	q.lowest = min(q.lowest, degree)
}

// next returns the oldest variable of least degree, or none if that is above limit.
func (q *quotientGraph) next(limit int) int32 {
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

// eliminate turns variable p into an element, and updates its neighbours.
func (q *quotientGraph) eliminate(p int32) pivot {
	e := &q.nodes[p]
	size := e.weight
	q.formElement(p)
	clique := q.list(e)
	q.measureElements(p, clique)
	q.hashes = q.hashes[:0]
	for _, v := range clique {
		hash := q.relink(p, v)
		x := &q.nodes[v]
		// A variable whose only neighbour is now p is eliminated with it. That is not
		// done along a path, where it would make the tree taller.
		if x.length == 1 && len(clique) != 2 {
			size += x.weight
			e.degree -= x.weight
			x.weight, x.parent = 0, p
		} else {
			q.hashes = append(q.hashes, hashedVariable{vertex: v, hash: hash})
		}
	}
	q.mergeEqualVariables()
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

// formElement gives p a new list: the variables next to it, directly or through an
// element. It absorbs those elements.
func (q *quotientGraph) formElement(p int32) {
	e := &q.nodes[p]
	old, start := q.list(e), len(q.lists)
	e.weight, e.degree = 0, 0
	q.addVariables(p, old[e.elements:])
	for _, other := range old[:e.elements] {
		if absorbed := &q.nodes[other]; absorbed.parent == none {
			absorbed.parent = p
			q.addVariables(p, q.list(absorbed))
		}
	}
	e.start, e.length = int32(start), int32(len(q.lists)-start)
}

// addVariables adds to the new list of p those that it lacks.
func (q *quotientGraph) addVariables(p int32, variables []int32) {
	for _, v := range variables {
		if x := &q.nodes[v]; x.weight > 0 && x.touched != p {
			x.touched = p
			q.nodes[p].degree += x.weight
			q.lists = append(q.lists, v)
		}
	}
}

// measureElements sets outside for each element that meets the clique of p.
func (q *quotientGraph) measureElements(p int32, clique []int32) {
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

// relink puts element p in the list of v, in place of all that p covers. It sets the
// degree of v to what lies outside p, and returns a hash of the list.
func (q *quotientGraph) relink(p, v int32) (hash uint32) {
	x := &q.nodes[v]
	list := q.list(x)
	q.scanned += len(list)
	kept, degree := 0, 0
	for _, other := range list[:x.elements] {
		e := &q.nodes[other]
		switch {
		case e.parent != none: // it has been absorbed
		case e.outside == 0: // p covers it
			e.parent = p
		default:
			list[kept] = other
			kept++
			degree += int(e.outside)
			hash += uint32(other)
		}
	}
	elements := kept
	for _, w := range list[x.elements:] {
		if y := &q.nodes[w]; y.weight > 0 && y.touched != p {
			list[kept] = w
			kept++
			degree += int(y.weight)
			hash += uint32(w)
		}
	}
	// There is room for p, since the list has lost p or an element that p absorbed.
	list[kept] = list[elements]
	list[elements] = p
	x.elements, x.length = int32(elements+1), int32(kept+1)
	x.degree = int32(min(int(x.degree), degree))
	return hash
}

// mergeEqualVariables merges those variables in q.hashes whose lists are equal.
func (q *quotientGraph) mergeEqualVariables() {
	shift := bits.LeadingZeros32(uint32(len(q.hashes)) | 1)
	q.buckets = filled(q.buckets, 1<<(32-shift), none)
	for k := range q.hashes {
		h := &q.hashes[k]
		bucket := &q.buckets[h.hash*goldenRatio>>shift]
		other := *bucket
		for other != none && (q.hashes[other].hash != h.hash || !q.sameList(h.vertex, q.hashes[other].vertex)) {
			other = q.hashes[other].next
		}
		if other == none {
			h.next = *bucket
			*bucket = int32(k)
			continue
		}
		x, twin := &q.nodes[h.vertex], q.hashes[other].vertex
		q.nodes[twin].weight += x.weight
		x.weight, x.parent = 0, twin
	}
}

// sameList reports whether v and w list the same nodes, in any order.
func (q *quotientGraph) sameList(v, w int32) bool {
	a, b := q.list(&q.nodes[v]), q.list(&q.nodes[w])
	q.mark++
	if q.mark == 0 { // it has wrapped round
		clear(q.marks)
		q.mark++
	}
	for _, x := range a {
		q.marks[x] = q.mark
	}
	q.scanned += len(a)
	return len(a) == len(b) && !slices.ContainsFunc(b, func(x int32) bool { return q.marks[x] != q.mark })
}
