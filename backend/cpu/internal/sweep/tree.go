package sweep

import "slices"

// tree is the elimination tree, or a forest with a tree for each weak component.
// Each edge of the graph joins a place to one of its ancestors.
type tree struct {
	place  []uint32 // of each vertex
	vertex []uint32 // at each place
	parent []int32  // of each place, or none
	depth  []int32  // of each place; a root has 0
	height int      // the most places on a path from a root
	roots  []uint32 // the first place of each component, and then the number of places
}

// componentAt returns the range of places of the component that holds place.
func (t *tree) componentAt(place uint32) (lo, hi uint32) {
	k, _ := slices.BinarySearch(t.roots, place+1)
	return t.roots[k-1], t.roots[k]
}

// front is the places that are eliminated together, which form a chain in the tree,
// and their boundary. Its members are the boundary and then its own places, so they
// are in rising order.
//
// Fronts are numbered in preorder too. The first child of front k is k+1, and each
// further child is at the end of the one before.
type front struct {
	first, size int32 // its own places
	end         int32 // the first front after its subtree
	parent      int32 // a front, or none
	boundary    []uint32
	// shortcuts holds, for each direction, the rows of its own places in the triangle
	// of lengths that eliminate computes. It is dropped once the arcs are chosen.
	shortcuts []uint32
}

// members returns the number of f's members.
func (f *front) members() int { return len(f.boundary) + int(f.size) }

// placeOf returns the place of member i.
func (f *front) placeOf(i int) uint32 {
	if i < len(f.boundary) {
		return f.boundary[i]
	}
	return uint32(int(f.first) + i - len(f.boundary))
}

// newTree builds the tree from what orderVertices returns. The fronts have no
// boundaries yet.
func newTree(pivots []pivot, nodes []node) (*tree, []front) {
	n := len(nodes)
	pivotOf := pivotsOfVertices(pivots, nodes)
	parents := filled[int32](nil, len(pivots), none)
	for k, p := range pivots {
		if parent := nodes[p.vertex].parent; parent != none {
			parents[k] = pivotOf[parent]
		}
	}
	fronts, frontOf := layOut(pivots, parents)
	t := &tree{place: make([]uint32, n), vertex: make([]uint32, n), parent: make([]int32, n), depth: make([]int32, n)}
	for v, k := range pivotOf {
		f := &fronts[frontOf[k]]
		place := uint32(f.first + f.size)
		t.place[v], t.vertex[place] = place, uint32(v)
		f.size++
	}
	for k := range fronts {
		t.link(fronts, &fronts[k])
	}
	t.roots = append(t.roots, uint32(n))
	return t, fronts
}

// pivotsOfVertices returns the index of the pivot that eliminates each vertex.
func pivotsOfVertices(pivots []pivot, nodes []node) []int32 {
	pivotOf := filled[int32](nil, len(nodes), none)
	for k, p := range pivots {
		pivotOf[p.vertex] = int32(k)
	}
	for v := range int32(len(nodes)) {
		known := v
		for pivotOf[known] == none {
			known = nodes[known].parent
		}
		for w := v; pivotOf[w] == none; w = nodes[w].parent {
			pivotOf[w] = pivotOf[known]
		}
	}
	return pivotOf
}

// link hangs the chain of f's places below the last place of its parent.
func (t *tree) link(fronts []front, f *front) {
	above, depth := int32(none), int32(0)
	if f.parent == none {
		t.roots = append(t.roots, uint32(f.first))
	} else {
		above = fronts[f.parent].first + fronts[f.parent].size - 1
		depth = t.depth[above] + 1
	}
	for place := f.first; place < f.first+f.size; place++ {
		t.parent[place], t.depth[place] = above, depth
		above = place
		depth++
	}
	t.height = max(t.height, int(depth))
}

// extent is a size or a position, counted both in places and in fronts.
type extent struct{ places, fronts int32 }

func (e extent) plus(f extent) extent  { return extent{e.places + f.places, e.fronts + f.fronts} }
func (e extent) minus(f extent) extent { return extent{e.places - f.places, e.fronts - f.fronts} }

// layOut gives each pivot a front, in preorder, and leaves the fronts' sizes at 0.
// The parent of a pivot is a later pivot.
//
// The largest child comes last. A front's memory is given up when its last child
// starts, so only a logarithmic number of fronts hold any at one time.
func layOut(pivots []pivot, parents []int32) (fronts []front, frontOf []int32) {
	type subtree struct {
		largest    int32  // a child
		size, next extent // next is where its next child starts
	}
	subtrees := filled(nil, len(pivots), subtree{largest: none})
	for k, p := range pivots {
		s := &subtrees[k]
		s.size = s.size.plus(extent{p.size, 1})
		if parents[k] == none {
			continue
		}
		up := &subtrees[parents[k]]
		up.size = up.size.plus(s.size)
		if up.largest == none || subtrees[up.largest].size.places < s.size.places {
			up.largest = int32(k)
		}
	}
	fronts, frontOf = make([]front, len(pivots)), make([]int32, len(pivots))
	var nextRoot extent
	for k := len(pivots) - 1; k >= 0; k-- {
		s := &subtrees[k]
		start, parent := nextRoot, int32(none)
		if parents[k] == none {
			nextRoot = nextRoot.plus(s.size)
		} else {
			up := &subtrees[parents[k]]
			parent = frontOf[parents[k]]
			if up.largest == int32(k) {
				start = extent{fronts[parent].first, parent}.plus(up.size).minus(s.size)
			} else {
				start = up.next
				up.next = up.next.plus(s.size)
			}
		}
		s.next = start.plus(extent{pivots[k].size, 1})
		frontOf[k] = start.fronts
		fronts[start.fronts] = front{first: start.places, end: start.fronts + s.size.fronts, parent: parent}
	}
	return fronts, frontOf
}
